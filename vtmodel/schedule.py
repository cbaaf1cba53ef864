"""What the evaluator makes of a plan: times, costs and broken rules."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property


class Rule(StrEnum):
    UNKNOWN = "unknown"
    TWICE = "twice"
    UNSERVED = "unserved"
    WRONG_PORT = "wrong_port"
    MAX_FOLLOWERS = "max_followers"
    LATEST = "latest"
    SPEED = "speed"
    PIN = "pin"
    NO_CREW = "no_crew"
    NOT_READY = "not_ready"


@dataclass(frozen=True)
class BrokenRule:
    rule: Rule
    vessel: str
    message: str


class Role(StrEnum):
    LEADER = "leader"
    FOLLOWER = "follower"
    CREWED = "crewed"


@dataclass(frozen=True, kw_only=True)
class Voyage:
    """One vessel's part in the plan."""

    vessel: str
    role: Role
    leader: str | None
    """The leader of its train (itself, for a leader); None when crewed."""
    origin: str
    destination: str
    speed_kn: float
    departure_h: float
    arrival_h: float
    late_h: float
    sailing_cost: float
    """For the hours under way and at calls."""
    penalty_cost: float

    @property
    def cost(self) -> float:
        return self.sailing_cost + self.penalty_cost


@dataclass(frozen=True, kw_only=True)
class TimedCall:
    port: str
    followers: tuple[str, ...]
    arrival_h: float
    departure_h: float
    time_h: float
    """When the followers arrive here (outbound) or leave with the train (backhaul)."""


@dataclass(frozen=True, kw_only=True)
class Leg:
    origin: str
    destination: str
    departure_h: float
    arrival_h: float
    distance_nm: float
    followers: tuple[str, ...]
    """Those in the train on this leg."""


@dataclass(frozen=True, kw_only=True)
class TimedTrain:
    leader: str
    speed_kn: float
    departure_h: float
    arrival_h: float
    calls: tuple[TimedCall, ...]
    legs: tuple[Leg, ...]
    """Empty for a pure escort that stays in."""
    voyages: tuple[Voyage, ...]
    """The leader's first."""
    broken_rules: tuple[BrokenRule, ...]

    @property
    def followers(self) -> tuple[str, ...]:
        return tuple(voyage.vessel for voyage in self.voyages[1:])

    @property
    def cost(self) -> float:
        return sum(voyage.cost for voyage in self.voyages)


@dataclass(frozen=True, kw_only=True)
class Schedule:
    trains: tuple[TimedTrain, ...]
    crewed: tuple[Voyage, ...]
    unserved: tuple[str, ...]
    broken_rules: tuple[BrokenRule, ...]
    conventional_cost: float
    """What the served vessels would cost, each sailing direct and manned."""
    change_cost: float
    """The price of the changes against earlier orders. It is no part of `total_cost`."""

    @cached_property
    def voyages(self) -> tuple[Voyage, ...]:
        return (*(voyage for train in self.trains for voyage in train.voyages), *self.crewed)

    @cached_property
    def voyage_of(self) -> dict[str, Voyage]:
        return {voyage.vessel: voyage for voyage in self.voyages}

    @property
    def sailable(self) -> bool:
        return not self.broken_rules

    @property
    def sailing_cost(self) -> float:
        return sum((voyage.sailing_cost for voyage in self.voyages), 0.0)

    @property
    def penalty_cost(self) -> float:
        return sum((voyage.penalty_cost for voyage in self.voyages), 0.0)

    @property
    def total_cost(self) -> float:
        return self.sailing_cost + self.penalty_cost

    @property
    def objective(self) -> float:
        """What the solver minimises."""
        return self.total_cost + self.change_cost

    @property
    def saving(self) -> float:
        """The paper's eq. 29. It can be negative."""
        return 1 - self.total_cost / self.conventional_cost if self.conventional_cost else 0.0

    @property
    def penalty_share(self) -> float:
        """The paper's eq. 30."""
        return self.penalty_cost / self.total_cost if self.total_cost else 0.0

    @property
    def late_vessels(self) -> tuple[str, ...]:
        return tuple(voyage.vessel for voyage in self.voyages if voyage.late_h > 0)
