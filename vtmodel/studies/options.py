"""How a study is to be run."""

import math
from dataclasses import dataclass

from vtmodel.i18n import tr
from vtmodel.voyages import Direction

MAX_DRAWS = 1000


@dataclass(frozen=True, kw_only=True)
class Options:
    """Raises ValueError, in words for the user. `draws`, `seed` and `printed` concern random fleets only."""

    direction: Direction | None = None
    """None is outbound for random fleets, and a scenario's own direction."""
    draws: int = 10
    seed: int = 0
    time_limit_s: float = 30.0
    """For each solve."""
    printed: bool = False

    def __post_init__(self) -> None:
        if not 1 <= self.draws <= MAX_DRAWS:
            raise ValueError(tr("The number of draws must be between 1 and {most}.", most=MAX_DRAWS))
        if not 0 < self.time_limit_s < math.inf:
            raise ValueError(tr("The time limit must be above zero."))

    @property
    def seeds(self) -> range:
        """The generator's seed for each draw. Two study seeds share no draw."""
        return range(self.seed * MAX_DRAWS, self.seed * MAX_DRAWS + self.draws)


def direction_name(direction: Direction) -> str:
    return tr("Backhaul") if direction == Direction.BACKHAUL else tr("Outbound")
