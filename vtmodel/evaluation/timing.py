"""Times and prices one train."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise

from vtmodel.evaluation.costs import SLACK_H, past_latest_h, priced_voyage
from vtmodel.evaluation.speeds import speed_choices
from vtmodel.i18n import tr
from vtmodel.plan import Call, Train
from vtmodel.scenario import Scenario, Vessel
from vtmodel.schedule import BrokenRule, Leg, Role, Rule, TimedCall, TimedTrain, Voyage


def time_train(scenario: Scenario, train: Train) -> TimedTrain:
    """The train at its own speed, else at the cheapest that keeps every Latest, else at the fastest.

    Its vessels must be in the scenario and each follower at its own port; `evaluate` takes any plan.
    """
    members = [scenario.leader_named[train.leader], *(scenario.follower_named[name] for name in train.followers)]
    speeds = [train.speed_kn] if train.speed_kn else speed_choices(scenario.settings, members)

    def rank(timed: TimedTrain) -> tuple[float, float]:
        arrivals = zip(members, timed.voyages, strict=True)
        return sum(past_latest_h(vessel, voyage.arrival_h) for vessel, voyage in arrivals), round(timed.cost, 7)

    best = min((_sail(scenario, train, speed) for speed in speeds), key=rank)
    broken = [*_broken_by_train(scenario, train, members)]
    for vessel, voyage in zip(members, best.voyages, strict=True):
        if best.legs:
            broken += broken_by_voyage(scenario, vessel, voyage)
    return replace(best, broken_rules=tuple(broken))


def _sail(scenario: Scenario, train: Train, speed_kn: float) -> TimedTrain:
    leader = scenario.leader_named[train.leader]
    first, last = scenario.ends(leader)
    stops = [Call(first, ()), *train.calls, Call(last, ())]
    legs_nm = [scenario.network.distance_nm(a.port, b.port) for a, b in pairwise(stops)]
    sailed_nm = [0.0, *accumulate(legs_nm)]
    came_h, left_h = _times(scenario, train, stops, [nm / speed_kn for nm in legs_nm])
    end = len(stops) - 1

    def voyage(vessel: Vessel, role: Role, joins: int, leaves: int) -> Voyage:
        return priced_voyage(
            scenario,
            vessel,
            role,
            leader.name,
            cost_per_h=vessel.cost_per_h,
            speed_kn=speed_kn,
            departure_h=left_h[joins],
            arrival_h=came_h[leaves],
            distance_nm=sailed_nm[leaves] - sailed_nm[joins],
        )

    back = scenario.backhaul
    legs = tuple(
        Leg(
            origin=a.port,
            destination=b.port,
            departure_h=left_h[i],
            arrival_h=came_h[i + 1],
            distance_nm=legs_nm[i],
            followers=tuple(name for stop in (stops[: i + 1] if back else stops[i + 1 :]) for name in stop.followers),
        )
        for i, (a, b) in enumerate(pairwise(stops))
        if a.port != b.port
    )
    voyages = [voyage(leader, Role.LEADER, 0, end)]
    if not legs:
        voyages[0] = replace(voyages[0], late_h=0.0, penalty_cost=0.0)
    calls = []
    for i, call in enumerate(train.calls, 1):
        calls.append(
            TimedCall(
                port=call.port,
                followers=call.followers,
                arrival_h=came_h[i],
                departure_h=left_h[i],
                time_h=left_h[i] if back else came_h[i],
            )
        )
        joins, leaves = (i, end) if back else (0, i)
        voyages += (voyage(scenario.follower_named[name], Role.FOLLOWER, joins, leaves) for name in call.followers)
    return TimedTrain(
        leader=leader.name,
        speed_kn=speed_kn,
        departure_h=left_h[0],
        arrival_h=came_h[end],
        calls=tuple(calls),
        legs=legs,
        voyages=tuple(voyages),
        broken_rules=(),
    )


def _times(scenario: Scenario, train: Train, stops: list[Call], legs_h: list[float]) -> tuple[list[float], list[float]]:
    """When the train comes to each stop and when it leaves."""
    stays_h = [0.0, *(scenario.port_named[call.port].call_time_h for call in train.calls), 0.0]
    own, step = (0, 1) if scenario.backhaul else (len(stops) - 1, -1)
    at = own + step
    while 0 < at < len(stops) - 1 and stops[at].port == stops[own].port:
        stays_h[at] = 0.0  # the leader's own first or last port
        at += step

    leader = scenario.leader_named[train.leader]
    joiners = [[scenario.follower_named[name] for name in stop.followers] for stop in stops]
    start_h = train.sailed_h
    if start_h is None:
        # Waiting under way never pays, so in a backhaul the leader leaves late enough to find everyone ready.
        after_h = [0.0, *accumulate(leg + stay for leg, stay in zip(legs_h, stays_h[1:], strict=True))]
        start_h = scenario.earliest_h(leader)
        for followers, hours in zip(joiners, after_h, strict=True):
            for follower in followers:
                start_h = max(start_h, scenario.earliest_h(follower) - (hours if scenario.backhaul else 0.0))

    came_h, left_h = [start_h], [start_h]
    for i, leg_h in enumerate(legs_h, 1):
        came_h.append(left_h[-1] + leg_h)
        # Only a backhaul train that has already sailed can find a follower not yet ready; it waits.
        awaited_h = [follower.ready_h for follower in joiners[i]] if scenario.backhaul else []
        left_h.append(max([came_h[-1] + stays_h[i], *awaited_h]))
    return came_h, left_h


def _broken_by_train(scenario: Scenario, train: Train, members: list[Vessel]) -> Iterator[BrokenRule]:
    limit = scenario.leader_named[train.leader].max_followers
    if limit is not None and len(members) - 1 > limit:
        text = tr(
            "{leader} would lead {n}, but its limit is {limit}.", leader=train.leader, n=len(members) - 1, limit=limit
        )
        yield BrokenRule(Rule.MAX_FOLLOWERS, train.leader, text)
    for name in train.followers:
        yield from broken_pin(scenario, name, train.leader)
    if train.sailed_h is None:
        yield from broken_speed(scenario, members, train.speed_kn)


def broken_pin(scenario: Scenario, follower: str, leader: str | None) -> Iterator[BrokenRule]:
    pinned_to = scenario.follower_named[follower].pinned_to
    if pinned_to not in (None, leader):
        yield BrokenRule(Rule.PIN, follower, tr("{vessel} is pinned to {leader}.", vessel=follower, leader=pinned_to))


def broken_speed(scenario: Scenario, members: list[Vessel], speed_kn: float | None) -> Iterator[BrokenRule]:
    choices = speed_choices(scenario.settings, members)
    if speed_kn and speed_kn not in choices:
        name, listed = members[0].name, ", ".join(f"{speed:g}" for speed in choices)
        text = tr(
            "{vessel} cannot keep {speed:g} kn; it may keep {choices} kn.", vessel=name, speed=speed_kn, choices=listed
        )
        yield BrokenRule(Rule.SPEED, name, text)


def broken_by_voyage(scenario: Scenario, vessel: Vessel, voyage: Voyage) -> Iterator[BrokenRule]:
    if over_h := past_latest_h(vessel, voyage.arrival_h):
        text = tr(
            "{vessel} would reach {port} {hours:.1f} h after its Latest.",
            vessel=vessel.name,
            port=voyage.destination,
            hours=over_h,
        )
        yield BrokenRule(Rule.LATEST, vessel.name, text)
    if voyage.departure_h < vessel.ready_h - SLACK_H:
        text = tr(
            "{vessel} is not ready until {ready}, but sails at {departure}.",
            vessel=vessel.name,
            ready=scenario.clock.text(vessel.ready_h),
            departure=scenario.clock.text(voyage.departure_h),
        )
        yield BrokenRule(Rule.NOT_READY, vessel.name, text)
