"""The comparison with conventional ships, each of which sails its own voyages in turn, manned and direct."""

import math
from collections.abc import Iterable, Iterator
from statistics import fmean

from vtmodel.evaluation.departures import Timing, cheapest
from vtmodel.evaluation.route import Route
from vtmodel.scenario import Scenario
from vtmodel.voyages import Follower, Voyage


def conventional_rate(scenario: Scenario) -> float:
    """The cost per hour of a conventional ship."""
    if scenario.settings.conventional_cost_per_h is not None:
        return scenario.settings.conventional_cost_per_h
    rates = [leader.cost_per_h for leader in scenario.leaders]
    return fmean(rates or [follower.crewed_cost_per_h or 0.0 for follower in scenario.followers] or [0.0])


def crewed_rate(scenario: Scenario, follower: Follower) -> float:
    """A follower without a rate of its own may not take a crew. A plan that gives it one is still priced."""
    return conventional_rate(scenario) if follower.crewed_cost_per_h is None else follower.crewed_cost_per_h


def conventional_voyages(scenario: Scenario) -> Iterator[tuple[Voyage, Timing]]:
    """Each voyage at its own least cost. Now does not hold it back, and a pure escort has no such voyage."""
    rate = conventional_rate(scenario)
    for ship in scenario.ships:
        arrival_h = -math.inf
        for voyage in ship.voyages:
            if voyage.port != scenario.hub:
                release_h = max(scenario.ready_h(voyage), arrival_h + scenario.turnaround_h(voyage))
                timing = cheapest(Route(scenario, voyage, cost_per_h=rate), [release_h])
                arrival_h = timing.arrival_h(0)
                yield voyage, timing


def conventional_cost(scenario: Scenario, voyages: Iterable[Voyage]) -> float:
    """What these voyages cost: TC0 of the paper's eq. 29."""
    keys = {voyage.key for voyage in voyages}
    return sum((timing.rank[1] for voyage, timing in conventional_voyages(scenario) if voyage.key in keys), 0.0)
