"""Prices one vessel's voyage, and the direct voyages of crewed followers and conventional ships."""

from collections.abc import Iterable
from statistics import fmean

from vtmodel.evaluation.speeds import rate_factor, speed_choices
from vtmodel.scenario import Scenario, Vessel
from vtmodel.schedule import Role, Voyage

SLACK_H = 1e-6
"""Two times this close are the same: sums of legs carry rounding."""


def priced_voyage(
    scenario: Scenario,
    vessel: Vessel,
    role: Role,
    leader: str | None,
    *,
    cost_per_h: float,
    speed_kn: float,
    departure_h: float,
    arrival_h: float,
    distance_nm: float,
) -> Voyage:
    """Hours under way are paid at the speed's rate, the rest (calls) at the plain rate."""
    under_way_h = distance_nm / speed_kn
    paid_h = arrival_h - departure_h + under_way_h * (rate_factor(scenario.settings, speed_kn) - 1)
    late_h = 0.0 if vessel.due_h is None else max(0.0, arrival_h - vessel.due_h)
    origin, destination = scenario.ends(vessel)
    return Voyage(
        vessel=vessel.name,
        role=role,
        leader=leader,
        origin=origin,
        destination=destination,
        speed_kn=speed_kn,
        departure_h=departure_h,
        arrival_h=arrival_h,
        late_h=late_h if late_h > SLACK_H else 0.0,
        sailing_cost=cost_per_h * paid_h,
        penalty_cost=vessel.penalty_per_h * late_h,
    )


def past_latest_h(vessel: Vessel, arrival_h: float) -> float:
    """By how much an arrival breaks the vessel's Latest; zero if it does not."""
    over_h = 0.0 if vessel.latest_h is None else arrival_h - vessel.latest_h
    return over_h if over_h > SLACK_H else 0.0


def direct_voyage(
    scenario: Scenario, vessel: Vessel, cost_per_h: float, departure_h: float, speed_kn: float | None = None
) -> Voyage:
    """The vessel alone and manned: at the given speed, else the cheapest that keeps Latest, else the fastest."""
    distance_nm = scenario.network.distance_nm(*scenario.ends(vessel))
    voyages = (
        priced_voyage(
            scenario,
            vessel,
            Role.CREWED,
            None,
            cost_per_h=cost_per_h,
            speed_kn=speed,
            departure_h=departure_h,
            arrival_h=departure_h + distance_nm / speed,
            distance_nm=distance_nm,
        )
        for speed in ([speed_kn] if speed_kn else speed_choices(scenario.settings, [vessel]))
    )
    return min(voyages, key=lambda voyage: (past_latest_h(vessel, voyage.arrival_h), round(voyage.cost, 7)))


def conventional_rate(scenario: Scenario) -> float:
    """The cost per hour of a ship in the all-conventional comparison."""
    if scenario.settings.conventional_cost_per_h is not None:
        return scenario.settings.conventional_cost_per_h
    rates = [leader.cost_per_h for leader in scenario.leaders]
    return fmean(rates or [follower.crewed_cost_per_h or 0.0 for follower in scenario.followers] or [0.0])


def conventional_cost(scenario: Scenario, vessels: Iterable[Vessel]) -> float:
    """TC0 of the paper's eq. 29: each ship leaves when ready and sails direct. A pure escort has no such voyage."""
    rate = conventional_rate(scenario)
    sailing = (vessel for vessel in vessels if vessel.port != scenario.hub)
    return sum((direct_voyage(scenario, vessel, rate, vessel.ready_h).cost for vessel in sailing), 0.0)
