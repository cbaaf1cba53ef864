"""Answers "Why this train?" for one follower."""

from collections.abc import Iterable
from dataclasses import dataclass

from vtmodel.editing.moves import Choice
from vtmodel.evaluation.conventional import crewed_rate
from vtmodel.evaluation.costs import sailing_cost
from vtmodel.evaluation.route import Route
from vtmodel.scenario import Scenario
from vtmodel.schedule import TimedVoyage


@dataclass(frozen=True, kw_only=True)
class CostSplit:
    """A voyage's cost in four parts, which add up to it."""

    direct_h: float
    direct_cost: float
    """The shortest way, at the speed that the vessel keeps."""
    detour_h: float
    detour_cost: float
    """The further miles, the calls made for others, and the waits on the way."""
    late_h: float
    lateness_cost: float
    waiting_h: float
    waiting_cost: float
    """In port, from its Ready until it leaves."""


def other_choices(scenario: Scenario, choices: Iterable[Choice]) -> list[Choice]:
    """Without the follower's present place and the other direction: the cheapest first, the refused ones last."""

    def same_way(choice: Choice) -> bool:
        follower, leader = (scenario.voyage_named[key] for key in (choice.follower, choice.leader or choice.follower))
        return scenario.is_backhaul(follower) == scenario.is_backhaul(leader)

    others = (choice for choice in choices if not choice.current and same_way(choice))
    return sorted(others, key=lambda choice: (not choice.allowed, choice.cost_change + choice.change_price))


def split_cost(scenario: Scenario, voyage: TimedVoyage) -> CostSplit:
    """For any voyage, a leader's too."""
    planned = scenario.voyage_named[voyage.vessel]
    direct = Route(scenario, planned).at(voyage.speed_kn)
    direct_h = direct.unhindered().came_h[-1] - direct.unhindered().left_h[0]
    detour_h = max(0.0, voyage.arrival_h - voyage.departure_h - direct_h)
    direct_cost = voyage.sailing_cost
    if detour_h > 1e-9:
        rate = planned.cost_per_h if voyage.leader else crewed_rate(scenario, scenario.follower_named[voyage.vessel])
        direct_cost = sailing_cost(rate, direct_h, direct.under_way_h[-1], direct.factor)
    return CostSplit(
        direct_h=direct_h,
        direct_cost=direct_cost,
        detour_h=detour_h if detour_h > 1e-9 else 0.0,
        detour_cost=voyage.sailing_cost - direct_cost,
        late_h=voyage.late_h,
        lateness_cost=voyage.penalty_cost,
        waiting_h=0.0 if planned.ready_h is None else max(0.0, voyage.departure_h - planned.ready_h),
        waiting_cost=voyage.waiting_cost,
    )
