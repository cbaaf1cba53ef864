"""Random fleets, drawn as in the paper's section 3.1."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from vtmodel.i18n import tr
from vtmodel.scenario import Scenario, Settings
from vtmodel.studies.waterways import BOHAI, RIVER, Waterway
from vtmodel.voyages import Direction, Follower, Leader

__all__ = ["BOHAI", "RIVER", "Recipe", "Waterway", "generate"]


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How to draw a fleet. The defaults are the paper's. Raises ValueError, in words for the user."""

    leaders: int = 8
    followers: int = 32
    direction: Direction = Direction.OUTBOUND
    speed_kn: float = 15.0
    leader_cost_per_h: float = 500.0
    cost_ratio: float = 0.7
    """α: a follower's cost per hour over a conventional ship's."""
    penalty_ratio: float = 0.4
    """ρ: the penalty per hour over a conventional ship's cost per hour."""
    ready_span_h: float = 24.0
    """Ready times are uniform from zero to this."""
    slack: float = 1.3
    """Mean δ: the time from Ready to Due over the direct sailing time."""
    slack_spread: float = 0.3
    """Δ: each vessel's slack is uniform within this of the mean."""
    max_followers: int | None = None
    start: datetime | None = None
    """The clock time of hour zero. None keeps plain hours."""

    def __post_init__(self) -> None:
        for fault in self._faults():
            raise ValueError(fault)

    def _faults(self) -> Iterator[str]:
        if self.leaders < 1:
            yield tr("A fleet needs at least one leader.")
        if self.followers < 0 or (self.max_followers or 0) < 0:
            yield tr("A number of followers cannot be negative.")
        if not 0 < self.speed_kn < math.inf:
            yield tr("The speed must be above zero.")
        if not all(0 <= value < math.inf for value in (self.leader_cost_per_h, self.cost_ratio, self.penalty_ratio)):
            yield tr("The cost per hour, the cost ratio and the penalty ratio must be zero or more.")
        if not 0 <= self.ready_span_h < math.inf:
            yield tr("The span of the ready times must be zero or more.")
        if not 0 <= self.slack_spread <= self.slack < math.inf:
            yield tr("The slack spread must lie between zero and the slack, or a vessel is due before it is ready.")


def generate(recipe: Recipe, waterway: Waterway = BOHAI, *, seed: int = 0) -> Scenario:
    """Leaders L1, L2, … and followers F1, F2, …

    A vessel's random numbers depend only on the seed and its name. So recipes that share a seed share their draws,
    and a larger fleet contains the smaller one.
    """
    direct_nm = waterway.direct_nm(to_hub=recipe.direction == Direction.BACKHAUL)
    if not direct_nm:
        raise ValueError(tr("No port can be reached from the hub. Add a feeder port and its distance."))
    feeders = list(direct_nm)

    def voyage(name: str) -> dict[str, Any]:
        # Python promises that random() gives the same numbers in every version; choice() and uniform() may change.
        draw = random.Random(f"{seed}/{name}").random
        port = feeders[int(draw() * len(feeders))]
        ready_h = draw() * recipe.ready_span_h
        slack = recipe.slack + (2 * draw() - 1) * recipe.slack_spread
        window_h = slack * direct_nm[port] / recipe.speed_kn
        if recipe.start is not None:
            # Dates are shown to the minute. The window is rounded up so that rounding makes nobody late.
            ready_h, window_h = round(ready_h * 60) / 60, math.ceil(window_h * 60 - 1e-9) / 60
        return {"name": name, "port": port, "ready_h": ready_h, "due_h": ready_h + window_h}

    rate = recipe.leader_cost_per_h
    follower_rate, penalty = round(recipe.cost_ratio * rate, 9), round(recipe.penalty_ratio * rate, 9)
    return Scenario(
        ports=waterway.ports,
        hub=waterway.hub,
        distances_nm=waterway.distances_nm,
        leaders=tuple(
            Leader(**voyage(f"L{i + 1}"), cost_per_h=rate, penalty_per_h=penalty, max_followers=recipe.max_followers)
            for i in range(recipe.leaders)
        ),
        followers=tuple(
            Follower(**voyage(f"F{i + 1}"), cost_per_h=follower_rate, penalty_per_h=penalty)
            for i in range(recipe.followers)
        ),
        settings=Settings(direction=Direction(recipe.direction), speed_kn=recipe.speed_kn, start=recipe.start),
    )
