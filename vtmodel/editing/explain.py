"""Answers "Why this train?" for one follower."""

from dataclasses import dataclass

from vtmodel.editing.moves import Choice, price_moves
from vtmodel.evaluation.evaluator import evaluate
from vtmodel.evaluation.speeds import rate_factor
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule, TimedVoyage


@dataclass(frozen=True, kw_only=True)
class CostSplit:
    """A voyage's cost in three parts, which add up to it."""

    direct_h: float
    direct_cost: float
    """The shortest way, at the speed that the vessel keeps."""
    detour_h: float
    detour_cost: float
    """The further miles, and the calls made for others."""
    late_h: float
    lateness_cost: float


@dataclass(frozen=True, kw_only=True)
class Explanation:
    follower: str
    voyage: TimedVoyage | None
    """None, like `split`, for a follower that is not in the plan."""
    split: CostSplit | None
    choices: tuple[Choice, ...]
    """Its other choices: the cheapest first, the refused ones last."""


def explain_follower(scenario: Scenario, plan: Plan, follower: str, schedule: Schedule | None = None) -> Explanation:
    """What the follower's voyage costs, and what each other train would add to the plan's cost."""
    schedule = schedule or evaluate(scenario, plan)
    others = [choice for choice in price_moves(scenario, plan, follower, schedule) if not choice.current]
    others.sort(key=lambda choice: (not choice.allowed, choice.cost_change + choice.change_price))
    voyage = schedule.voyage_of.get(follower)
    split = split_cost(scenario, voyage) if voyage else None
    return Explanation(follower=follower, voyage=voyage, split=split, choices=tuple(others))


def split_cost(scenario: Scenario, voyage: TimedVoyage) -> CostSplit:
    """For any vessel's voyage, a leader's too."""
    vessel = scenario.leader_named.get(voyage.vessel) or scenario.follower_named[voyage.vessel]
    direct_h = scenario.network.distance_nm(voyage.origin, voyage.destination) / voyage.speed_kn
    detour_h = max(0.0, voyage.arrival_h - voyage.departure_h - direct_h)
    direct_cost = voyage.sailing_cost
    if detour_h > 1e-9:
        direct_cost = vessel.cost_per_h * direct_h * rate_factor(scenario.settings, voyage.speed_kn)
    return CostSplit(
        direct_h=direct_h,
        direct_cost=direct_cost,
        detour_h=detour_h if detour_h > 1e-9 else 0.0,
        detour_cost=voyage.sailing_cost - direct_cost,
        late_h=voyage.late_h,
        lateness_cost=voyage.penalty_cost,
    )
