"""How long a leg takes where the water flows and locks lie in the way."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class RiverLock:
    name: str
    river_km: float
    passage_h: float
    """For one lockage."""
    _: KW_ONLY
    vessels_per_lockage: int | None = None
    """None takes any train in one lockage."""

    def lockages(self, vessels: int) -> int:
        return math.ceil(vessels / (self.vessels_per_lockage or vessels))


class Step(NamedTuple):
    """A part of a leg: open water, or one lockage."""

    hours: float
    distance_nm: float = 0.0
    lock: str = ""


@dataclass(frozen=True)
class River:
    """With no current and no locks it is the open sea, and needs no kilometre marks."""

    km_of: Mapping[str, float]
    flows_towards: str
    current_kn: float = 0.0
    locks: Sequence[RiverLock] = ()

    def ground_speed_kn(self, origin: str, destination: str, speed_kn: float) -> float:
        """Zero or less where the speed cannot stem the current."""
        if not self.current_kn or origin == destination:
            return speed_kn
        mouth_km = self.km_of[self.flows_towards]
        downstream = abs(self.km_of[destination] - mouth_km) < abs(self.km_of[origin] - mouth_km)
        return speed_kn + self.current_kn if downstream else speed_kn - self.current_kn

    def locks_between(self, origin: str, destination: str) -> list[tuple[float, RiverLock]]:
        """The locks strictly between two ports in sailing order, each after the share of the leg that precedes it."""
        if not self.locks:
            return []
        start_km, end_km = self.km_of[origin], self.km_of[destination]
        passed = (lock for lock in self.locks if min(start_km, end_km) < lock.river_km < max(start_km, end_km))
        return sorted((((lock.river_km - start_km) / (end_km - start_km), lock) for lock in passed), key=lambda x: x[0])

    def steps(self, origin: str, destination: str, nm: float, ground_kn: float, vessels: int) -> Iterator[Step]:
        """A leg of `nm` for a train of so many vessels, leader included."""
        sailed_nm = 0.0
        for share, lock in self.locks_between(origin, destination):
            yield Step((share * nm - sailed_nm) / ground_kn, share * nm - sailed_nm)
            yield from [Step(lock.passage_h, lock=lock.name)] * lock.lockages(vessels)
            sailed_nm = share * nm
        yield Step((nm - sailed_nm) / ground_kn, nm - sailed_nm)
