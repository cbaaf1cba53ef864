"""The problem to be planned: ports, distances, vessels and settings."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import cached_property

from vtmodel.clock import Clock
from vtmodel.network import Network
from vtmodel.plan import Plan


class Direction(StrEnum):
    OUTBOUND = "outbound"
    BACKHAUL = "backhaul"


@dataclass(frozen=True)
class Port:
    name: str
    _: KW_ONLY
    code: str = ""
    latitude: float | None = None
    longitude: float | None = None
    river_km: float | None = None
    call_time_h: float = 0.0


@dataclass(frozen=True)
class Vessel:
    """What leaders and followers share. `port` is the feeder port: the destination outbound, the origin back."""

    name: str
    port: str
    _: KW_ONLY
    ready_h: float
    cost_per_h: float
    due_h: float | None = None
    penalty_per_h: float = 0.0
    latest_h: float | None = None
    max_speed_kn: float | None = None


@dataclass(frozen=True, kw_only=True)
class Leader(Vessel):
    """A manned ship. One whose port is the hub is a pure escort."""

    max_followers: int | None = None


@dataclass(frozen=True, kw_only=True)
class Follower(Vessel):
    """An autonomous ship."""

    crewed_cost_per_h: float | None = None
    pinned_to: str | None = None


@dataclass(frozen=True, kw_only=True)
class Settings:
    direction: Direction = Direction.OUTBOUND
    speed_kn: float = 15.0
    conventional_cost_per_h: float | None = None
    """None takes the mean of the leaders' rates."""
    currency: str = ""
    start: datetime | None = None
    """The clock time of hour zero; None where the input is in plain hours."""
    time_zone: str = ""
    other_speeds_kn: tuple[float, ...] = ()
    fuel_share: float = 0.5
    price_per_change: float = 0.0
    now_h: float | None = None
    """Nothing that has not yet sailed leaves before this."""


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Raises ValueError if it does not hold together. The workbook reader explains the same faults cell by cell."""

    ports: tuple[Port, ...]
    hub: str
    distances_nm: tuple[tuple[float | None, ...], ...]
    """Row = from, column = to, in the order of `ports`; None is a blank."""
    leaders: tuple[Leader, ...]
    followers: tuple[Follower, ...]
    settings: Settings = field(default_factory=Settings)
    orders: Plan | None = None
    """The plan that went out earlier. The price per change counts against it."""

    def __post_init__(self) -> None:
        for fault in self._faults():
            raise ValueError(fault)

    @property
    def backhaul(self) -> bool:
        return self.settings.direction == Direction.BACKHAUL

    @property
    def vessels(self) -> tuple[Vessel, ...]:
        return (*self.leaders, *self.followers)

    @property
    def clock(self) -> Clock:
        return Clock(self.settings.start, self.settings.time_zone)

    @cached_property
    def network(self) -> Network:
        return Network([port.name for port in self.ports], self.distances_nm)

    @cached_property
    def port_named(self) -> dict[str, Port]:
        return {port.name: port for port in self.ports}

    @cached_property
    def leader_named(self) -> dict[str, Leader]:
        return {leader.name: leader for leader in self.leaders}

    @cached_property
    def follower_named(self) -> dict[str, Follower]:
        return {follower.name: follower for follower in self.followers}

    def ends(self, vessel: Vessel) -> tuple[str, str]:
        """Where a vessel starts and where it finishes."""
        return (vessel.port, self.hub) if self.backhaul else (self.hub, vessel.port)

    def earliest_h(self, vessel: Vessel) -> float:
        """The first moment at which a vessel that has not yet sailed may leave."""
        now_h = self.settings.now_h
        return vessel.ready_h if now_h is None else max(vessel.ready_h, now_h)

    def _faults(self) -> Iterator[str]:
        for named in (self.ports, self.vessels):
            counts = Counter(item.name for item in named)
            yield from (f"the name {name!r} is used twice" for name, count in counts.items() if count > 1)
        if self.hub not in self.port_named:
            yield f"the hub {self.hub!r} is not among the ports"
        if [len(row) for row in self.distances_nm] != [len(self.ports)] * len(self.ports):
            yield "distances_nm needs one row and one column for each port"
        if not all(_is_amount(nm) for row in self.distances_nm for nm in row):
            yield "a distance must be zero or more, or None"
        yield from (f"{port.name}: negative call time" for port in self.ports if not _is_amount(port.call_time_h))
        yield from self._settings_faults()
        for vessel in self.vessels:
            yield from (f"{vessel.name}: {fault}" for fault in self._vessel_faults(vessel))

    def _settings_faults(self) -> Iterator[str]:
        settings = self.settings
        if settings.direction not in tuple(Direction):
            yield "direction must be 'outbound' or 'backhaul'"
        if not all(0 < speed < math.inf for speed in (settings.speed_kn, *settings.other_speeds_kn)):
            yield "speeds must be above zero"
        if not 0 <= settings.fuel_share <= 1:
            yield "fuel_share must be between 0 and 1"
        if not (_is_amount(settings.price_per_change) and _is_amount(settings.conventional_cost_per_h)):
            yield "prices must be zero or more"

    def _vessel_faults(self, vessel: Vessel) -> Iterator[str]:
        if vessel.port not in self.port_named:
            yield f"its port {vessel.port!r} is not among the ports"
        elif math.isinf(self.network.distance_nm(self.hub, vessel.port)):
            yield f"no distance leads to its port {vessel.port!r}"
        if not all(time is None or math.isfinite(time) for time in (vessel.ready_h, vessel.due_h, vessel.latest_h)):
            yield "times must be finite; use None for no deadline"
        if not (_is_amount(vessel.cost_per_h) and _is_amount(vessel.penalty_per_h)):
            yield "rates must be zero or more"
        if vessel.max_speed_kn is not None and not vessel.max_speed_kn > 0:
            yield "max_speed_kn must be above zero"
        if isinstance(vessel, Leader) and not _is_amount(vessel.max_followers):
            yield "max_followers must be zero or more"
        if isinstance(vessel, Follower):
            if vessel.port == self.hub:
                yield "a follower's port is never the hub"
            if not _is_amount(vessel.crewed_cost_per_h):
                yield "rates must be zero or more"
            if vessel.pinned_to is not None and vessel.pinned_to not in self.leader_named:
                yield f"it is pinned to {vessel.pinned_to!r}, which is not among the leaders"


def _is_amount(value: float | None) -> bool:
    return value is None or 0 <= value < math.inf
