"""A plan holds decisions only. The evaluator works out its times and costs.

Leaders and followers are named by the keys of their voyages.
"""

from dataclasses import KW_ONLY, dataclass


@dataclass(frozen=True)
class Call:
    """A stop where followers are dropped (outbound) or collected (backhaul)."""

    port: str
    followers: tuple[str, ...]


@dataclass(frozen=True)
class Hint:
    """A timing that the solver found good for the whole plan. The evaluator tries it, and is not bound by it."""

    speed_kn: float
    anchor_h: float
    """The time at the hub: the departure outbound, the arrival in a backhaul."""


@dataclass(frozen=True)
class Train:
    """A leader and its calls, in sailing order."""

    leader: str
    calls: tuple[Call, ...] = ()
    _: KW_ONLY
    speed_kn: float | None = None
    """None takes the cheapest speed that the rules allow."""
    locked: bool = False
    """The solver keeps a locked train's members and calls."""
    sailed_h: float | None = None
    """When the train left, if it already has. Such a train is frozen."""
    hint: Hint | None = None

    @property
    def key(self) -> str:
        """A train is known by its leader's voyage, so one ship can lead many trains."""
        return self.leader

    @property
    def followers(self) -> tuple[str, ...]:
        return tuple(name for call in self.calls for name in call.followers)

    @property
    def fixed(self) -> bool:
        """Whether the solver must leave this train as it is."""
        return self.locked or self.sailed_h is not None


@dataclass(frozen=True)
class Crewed:
    """A follower that takes a crew and sails alone, direct."""

    follower: str
    _: KW_ONLY
    speed_kn: float | None = None
    sailed_h: float | None = None
    hint: Hint | None = None

    @property
    def key(self) -> str:
        return self.follower


@dataclass(frozen=True)
class Plan:
    """Who sails with whom. A voyage that appears nowhere is unserved."""

    trains: tuple[Train, ...] = ()
    crewed: tuple[Crewed, ...] = ()

    def escorts(self) -> dict[str, str | None]:
        """Each planned follower's leader; None for one that takes a crew."""
        leaders: dict[str, str | None] = {alone.follower: None for alone in self.crewed}
        leaders.update((name, train.leader) for train in self.trains for name in train.followers)
        return leaders
