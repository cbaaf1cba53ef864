"""Turns the timing of one train, or of one follower with a crew, into its part of a schedule."""

from collections.abc import Sequence

from vtmodel.evaluation.costs import fuel_t, late_h, sailing_cost, waiting_cost
from vtmodel.evaluation.departures import Timing
from vtmodel.evaluation.rules import broken_by
from vtmodel.evaluation.stretches import itinerary_of, last_ready
from vtmodel.evaluation.timetable import Sailing
from vtmodel.plan import Crewed, Train
from vtmodel.scenario import Scenario
from vtmodel.schedule import BrokenRule, Leg, Role, TimedCall, TimedTrain, TimedVoyage


def time_train(scenario: Scenario, train: Train) -> TimedTrain:
    """The train by itself, as if its ships had no other voyages. `evaluate` times a whole plan.

    Its voyages must be in the scenario, and each follower at its own port.
    """
    sailing = Sailing(scenario, train)
    return timed_train(scenario, sailing, sailing.cheapest(sailing.earliest_h), sailing.earliest_h)


def time_crewed(scenario: Scenario, alone: Crewed) -> tuple[TimedVoyage, list[BrokenRule]]:
    """As `time_train`, for a follower with a crew of its own."""
    sailing = Sailing(scenario, alone)
    timed = timed_train(scenario, sailing, sailing.cheapest(sailing.earliest_h), sailing.earliest_h)
    return timed.voyages[0], list(timed.broken_rules)


def timed_train(scenario: Scenario, sailing: Sailing, timing: Timing, releases_h: Sequence[float]) -> TimedTrain:
    route, (came_h, left_h) = sailing.route, timing.times
    calls = []
    for call, stop in zip(route.calls, route.stop_of_call, strict=True):
        time_h = left_h[stop] if route.backhaul else came_h[stop]
        calls.append(
            TimedCall(
                port=call.port,
                followers=call.followers,
                arrival_h=came_h[stop],
                departure_h=left_h[stop],
                time_h=time_h,
            )
        )
    keys = [voyage.key for voyage in sailing.voyages]
    legs = tuple(
        Leg(
            origin=route.ports[i],
            destination=route.ports[i + 1],
            departure_h=left_h[i],
            arrival_h=came_h[i + 1],
            distance_nm=scenario.network.distance_nm(route.ports[i], route.ports[i + 1]),
            followers=tuple(
                key for key, one in zip(keys[1:], route.members[1:], strict=True) if one.joins <= i < one.leaves
            ),
        )
        for i in range(route.end)
        if route.ports[i] != route.ports[i + 1]
    )
    return TimedTrain(
        leader=keys[0],
        speed_kn=timing.passage.speed_kn,
        departure_h=left_h[0],
        arrival_h=came_h[-1],
        calls=tuple(calls),
        legs=legs,
        voyages=_timed_voyages(scenario, sailing, timing, releases_h),
        broken_rules=tuple(broken_by(scenario, sailing, timing, releases_h)),
        held_by=keys[last_ready(timing, releases_h)[0]],
    )


def _timed_voyages(
    scenario: Scenario, sailing: Sailing, timing: Timing, releases_h: Sequence[float]
) -> tuple[TimedVoyage, ...]:
    route, passage = sailing.route, timing.passage
    leader = sailing.decision.key if isinstance(sailing.decision, Train) else None
    itinerary = itinerary_of(timing, releases_h, sailing.sailed)
    timed: list[TimedVoyage] = []
    for (voyage, cost_per_h, joins, leaves), release_h in zip(route.members, releases_h, strict=True):
        departure_h, arrival_h = timing.times.left_h[joins], timing.times.came_h[leaves]
        under_way_h = passage.under_way_h[leaves] - passage.under_way_h[joins]
        hours_late = 0.0 if route.stays_in else late_h(voyage, arrival_h)
        timed.append(
            TimedVoyage(
                vessel=voyage.key,
                name=voyage.name,
                label=voyage.label,
                role=Role.CREWED if leader is None else Role.FOLLOWER if timed else Role.LEADER,
                leader=leader,
                direction=scenario.direction_of(voyage),
                origin=route.ports[joins],
                destination=route.ports[leaves],
                speed_kn=passage.speed_kn,
                release_h=release_h,
                departure_h=departure_h,
                arrival_h=arrival_h,
                late_h=hours_late,
                sailing_cost=sailing_cost(cost_per_h, arrival_h - departure_h, under_way_h, passage.factor),
                penalty_cost=voyage.penalty_per_h * hours_late,
                waiting_cost=0.0 if route.stays_in else waiting_cost(voyage, departure_h),
                fuel_t=fuel_t(scenario.settings, voyage, passage.speed_kn, under_way_h),
                itinerary=itinerary,
            )
        )
    return tuple(timed)
