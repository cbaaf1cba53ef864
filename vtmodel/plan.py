"""A plan holds decisions only. The evaluator works out its times and costs.

Leaders and followers are named by the keys of their voyages.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import TypeVar


@dataclass(frozen=True)
class Call:
    """A stop where followers are dropped (outbound) or collected (backhaul)."""

    port: str
    followers: tuple[str, ...]


@dataclass(frozen=True)
class Hint:
    """A timing that the solver found good for the whole plan. The evaluator tries it, and is not bound by it.

    A backhaul that has sailed is the exception: its hint keeps the times of collection that its orders gave.
    """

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

    def without(self, followers: Collection[str]) -> "Train":
        if not any(key in followers for key in self.followers):
            return self
        calls = (Call(call.port, tuple(key for key in call.followers if key not in followers)) for call in self.calls)
        # The best speed depends on who is in the train, but one that has sailed keeps the speed it had.
        return replace(self, calls=merged_calls(calls), speed_kn=None if self.sailed_h is None else self.speed_kn)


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

    def without(self, keys: Collection[str]) -> "Plan":
        """The plan with these voyages taken out. A leader takes its whole train with it."""
        return Plan(
            tuple(train.without(keys) for train in self.trains if train.leader not in keys),
            tuple(alone for alone in self.crewed if alone.follower not in keys),
        )

    def with_train(self, train: Train) -> "Plan":
        """The plan with this train in place of the one that has the same key, or else as one more."""
        if all(other.key != train.key for other in self.trains):
            return replace(self, trains=(*self.trains, train))
        return replace(self, trains=tuple(train if other.key == train.key else other for other in self.trains))

    def renamed(self, new_key: Callable[[str], str], new_port: Callable[[str], str] = str) -> "Plan":
        def renamed_train(train: Train) -> Train:
            calls = (Call(new_port(call.port), tuple(map(new_key, call.followers))) for call in train.calls)
            return replace(train, leader=new_key(train.leader), calls=tuple(calls))

        crewed = (replace(alone, follower=new_key(alone.follower)) for alone in self.crewed)
        return Plan(tuple(map(renamed_train, self.trains)), tuple(crewed))

    def shifted(self, hours: float) -> "Plan":
        """The same plan on a clock that counts this many hours more."""
        trains = tuple(_shifted(train, hours) for train in self.trains)
        return Plan(trains, tuple(_shifted(alone, hours) for alone in self.crewed))


def merged_calls(calls: Iterable[Call]) -> tuple[Call, ...]:
    """Without empty calls, and with neighbours at one port as one call, so that its call time is spent once."""
    merged: list[Call] = []
    for call in calls:
        if merged and merged[-1].port == call.port:
            merged[-1] = Call(call.port, merged[-1].followers + call.followers)
        elif call.followers:
            merged.append(call)
    return tuple(merged)


Decision = TypeVar("Decision", Train, Crewed)


def _shifted(decision: Decision, hours: float) -> Decision:
    sailed_h, hint = decision.sailed_h, decision.hint
    return replace(
        decision,
        sailed_h=None if sailed_h is None else sailed_h + hours,
        hint=hint and Hint(hint.speed_kn, hint.anchor_h + hours),
    )
