"""The shortest ways through a distance table."""

from collections.abc import Sequence

import numpy as np

KM_PER_NM = 1.852


class Network:
    """A blank entry takes the opposite direction's value, else the way through other ports, else infinity."""

    def __init__(self, ports: Sequence[str], distances_nm: Sequence[Sequence[float | None]]) -> None:
        self.ports = tuple(ports)
        self.index = {name: i for i, name in enumerate(ports)}
        given = np.array(distances_nm, dtype=float).reshape(len(ports), len(ports))
        self.direct_nm = np.where(np.isnan(given), given.T, given)
        self.direct_nm[np.isnan(self.direct_nm)] = np.inf
        np.fill_diagonal(self.direct_nm, 0.0)

        self.shortest_nm = self.direct_nm.copy()
        self._next = np.tile(np.arange(len(ports)), (len(ports), 1))
        for via in range(len(ports)):
            through = self.shortest_nm[:, via, None] + self.shortest_nm[via]
            shorter = through < self.shortest_nm - 1e-9
            np.copyto(self.shortest_nm, through, where=shorter)
            np.copyto(self._next, self._next[:, via, None].copy(), where=shorter)

    def distance_nm(self, origin: str, destination: str) -> float:
        return float(self.shortest_nm[self.index[origin], self.index[destination]])

    def via(self, origin: str, destination: str) -> tuple[str, ...]:
        """The ports that the shortest way passes, without its two ends."""
        at, end, passed = self.index[origin], self.index[destination], []
        while (at := int(self._next[at, end])) != end:
            passed.append(self.ports[at])
        return tuple(passed)
