"""Turns a scenario's ports, river and closures into the kernels' arrays."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from vtmodel.scenario import Scenario
from vtmodel.solver.linked.kernels.model import LEG, LOCK, PORT, SPAN, Array, Waters

PERIODS = 4096
"""Into how many periods a calendar is cut, so that a kernel finds a span without a search."""
ANY_TRAIN = 1 << 30
"""The vessels per lockage of a lock that takes any train at once."""


class Chart:
    """The waters between some ports, of which the first is the hub, at some speeds."""

    def __init__(self, scenario: Scenario, ports: Sequence[str], speeds_kn: Sequence[float]) -> None:
        self.scenario, self.names = scenario, ports
        river_locks = [lock.name for lock in scenario.river_locks]
        self.closing = [place for place in (*ports, *river_locks) if place in scenario.calendars]
        self.ports = np.array([(scenario.port_named[port].call_time_h, self._calendar(port)) for port in ports], PORT)
        self.ports["call_h"][0] = 0.0
        self.legs = np.zeros((2, len(speeds_kn), len(ports), len(ports)), LEG)
        self.locks, lockage_h = self._lay_locks()
        way_h = self.legs["way_h"] = self._way_h(np.array(speeds_kn))
        self.legs["least_way_h"] = _shortest(way_h, np.zeros(len(ports)))
        self.legs["least_h"] = _shortest(way_h + lockage_h, self.ports["call_h"])

        port_kms = {scenario.river.km_of.get(port) for port in ports}
        odd_lock = any(lock.river_km in port_kms for lock in scenario.river_locks)
        odd_lock |= any(lock in self.closing for lock in river_locks) and not self._is_one_stream()
        shortcuts = self.legs["least_way_h"] < way_h - 1e-9
        shortcuts |= _shortest(way_h + lockage_h, np.zeros(len(ports))) < way_h + lockage_h - 1e-9
        self.has_shortcuts = shortcuts.any(axis=(0, 2, 3)) | odd_lock
        """For each speed, whether a train might reach a port sooner by calling at another on the way."""

    def waters(self, from_h: float, to_h: float) -> Waters:
        """With the closures of this period. Before and after it, everything is open."""
        periods_h = np.linspace(from_h, to_h, PERIODS, endpoint=False)
        spans: list[tuple[float, float]] = []
        first_span = np.zeros((len(self.closing), PERIODS), np.int32)
        for i, place in enumerate(self.closing):
            own = [span[:2] for span in self.scenario.calendars[place].spans(from_h, to_h)]
            first_span[i] = len(spans) + np.searchsorted([end_h for _, end_h in own], periods_h)
            spans += [*own, (math.inf, math.inf)]
        return Waters(
            self.ports, self.legs, self.locks, np.array(spans, SPAN), first_span, from_h, PERIODS / (to_h - from_h)
        )

    def longest_leg(self, vessels: int) -> tuple[float, int]:
        """The most hours and the most gates that a call and the leg after it can take, if nothing is closed."""
        locks = self.scenario.river_locks
        way_h = self.legs["way_h"]
        hours = way_h[np.isfinite(way_h)].max() + self.ports["call_h"].max()
        hours += sum(lock.passage_h * lock.lockages(vessels) for lock in locks)
        return float(hours), 2 + sum(lock.lockages(vessels) for lock in locks if lock.name in self.closing)

    def _is_one_stream(self) -> bool:
        """Whether every leg reaches a lock at the same time as any other from the same port in the same direction."""
        river, network = self.scenario.river, self.scenario.network
        km, rows = np.array([river.km_of[port] for port in self.names]), [network.index[port] for port in self.names]
        apart_km, nm = np.abs(km - km[:, None]), network.shortest_nm[np.ix_(rows, rows)]
        flows_one_way = not river.current_kn or not km.min() < river.km_of[river.flows_towards] < km.max()
        return flows_one_way and np.allclose(nm * apart_km.max(), apart_km * nm.max(), rtol=1e-9, atol=0)

    def _calendar(self, place: str) -> int:
        return self.closing.index(place) if place in self.closing else -1

    def _way_h(self, speeds_kn: Array) -> Array:
        network, river = self.scenario.network, self.scenario.river
        rows = [network.index[port] for port in self.names]
        nm = network.shortest_nm[np.ix_(rows, rows)]
        drift_kn = np.zeros_like(nm)
        if river.current_kn:
            drift_kn[:] = [[river.ground_speed_kn(start, end, 0.0) for end in self.names] for start in self.names]
        ground_kn = speeds_kn[:, None, None] + drift_kn
        way_h = np.divide(nm, ground_kn, out=np.full_like(ground_kn, np.inf), where=ground_kn > 0)
        return np.stack([way_h, way_h.transpose(0, 2, 1)])

    def _lay_locks(self) -> tuple[Array, Array]:
        """The locks of all legs, and the hours of one lockage at each lock of a leg."""
        locks: list[tuple[float, float, int, int]] = []
        lockage_h = np.zeros((2, 1, len(self.names), len(self.names)))
        pairs = product((0, 1), enumerate(self.names), enumerate(self.names)) if self.scenario.river_locks else ()
        for back, (i, nearer), (j, further) in pairs:
            passed = self.scenario.river.locks_between(*((further, nearer) if back else (nearer, further)))
            self.legs["first_lock"][back, :, i, j] = len(locks)
            for share, lock in reversed(passed) if back else passed:
                vessels = lock.vessels_per_lockage or ANY_TRAIN
                locks.append((1 - share if back else share, lock.passage_h, vessels, self._calendar(lock.name)))
                lockage_h[back, 0, i, j] += lock.passage_h
            self.legs["end_lock"][back, :, i, j] = len(locks)
        return np.array(locks, LOCK), lockage_h


def _shortest(hours: Array, call_h: Array) -> Array:
    """Floyd and Warshall's method over the last two axes. A way by another port takes that port's call time."""
    for via in range(1, len(call_h)):
        hours = np.minimum(hours, hours[..., via, None] + call_h[via] + hours[..., via, None, :])
    return hours
