"""Finds the counts that a fractional solution gets wrong: capacity cuts to add, and counts to branch on."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from vtmodel.solver.base.problem import Problem
from vtmodel.solver.branch_price.columns import Columns, Count
from vtmodel.solver.kernels.fleet import Array

WHOLE = 1e-5
CUTS_AT_ONCE = 6
OF_EACH_KIND = 4
GRADED_UP_TO = 16
"""Counts that depend on a train's load make pricing try every way to share its places, so only for short trains."""
EARLY_H = 1e-7
"""A backhaul's anchor is a sum, so a count begins this much before it: rounding must not decide which trains count."""


class Brancher:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.sets = _port_sets(problem)
        """[set, port], smaller sets first."""
        fleet = problem.fleet
        # A follower outside every train counts as a train of one.
        places = np.sort(np.append(fleet.leaders["places"], np.ones(len(problem.followers), int)))[::-1]
        self.places = np.append(0, np.cumsum(places))
        """[n]: the most followers that n trains can take."""
        self.graded = problem.longest <= GRADED_UP_TO
        self.loads = sorted({1, problem.longest // 2 + 1 if self.graded else 1})
        direct_h = fleet.nm[0, fleet.followers["port"]] / fleet.speeds["kn"].max()
        self.release_h = fleet.followers["ready_h"] + fleet.back * (direct_h - EARLY_H)
        """The earliest anchor of a train that carries each follower."""

        self.everyone = tuple(range(problem.outside + 1))
        by_port = defaultdict(list)
        for leader, port in enumerate(problem.fleet.leaders["port"]):
            by_port[port].append(leader)
        self.groups = [tuple(group) for group in by_port.values() if len(group) > 1]
        self.groups += [(leader,) for leader in self.everyone]
        """Leaders that can stand in for one another come first: a branch on one alone would only swap them."""
        self.in_group = np.zeros((len(self.groups), problem.outside + 1))
        for row, group in zip(self.in_group, self.groups, strict=True):
            row[list(group)] = 1

    def cuts(self, columns: Columns, weights: Array) -> list[Count]:
        """The followers for a set of ports that are released after some time need a whole number of trains as late.

        The last of those trains carries what the others cannot, so a smaller load counts only in part.
        """
        problem, loads, from_h = self.problem, self._set_loads(columns), np.array([-np.inf])
        if problem.timed:  # the first release after each train's anchor
            releases_h = np.unique(self.release_h)
            after = np.unique(np.searchsorted(releases_h, columns.anchor_h + 1e-6))
            from_h = np.append(from_h, _some(releases_h[after[after < len(releases_h)]]))
        waiting = np.zeros((len(problem.ports), len(from_h)), np.float32)
        np.add.at(waiting, problem.port_of[:-1], self.release_h[:, None] >= from_h)
        waiting = (self.sets @ waiting).astype(int)
        needed = np.searchsorted(self.places, waiting)
        last_load = np.where(self.graded & (needed > 0), waiting - self.places[needed - 1], 1)

        late, short = weights[:, None] * (columns.anchor_h[:, None] >= from_h), np.zeros(needed.shape)
        for load in np.unique(last_load):
            short = np.where(last_load == load, needed - np.minimum(1, loads / load).T @ late, short)
        when = short.round(5).argmax(axis=1)
        worst = np.argsort(-short.max(axis=1).round(5), kind="stable")[:CUTS_AT_ONCE]
        return [
            Count(self.everyone, self._ports(i), int(last_load[i, t]), True, float(from_h[t]), least=needed[i, t])
            for i, t in zip(worst, when[worst], strict=True)
            if short[i, t] > 0.02
        ]

    def divides(self, columns: Columns, weights: Array) -> bool:
        """Whether some follower is shared between leaders, so that there is something to branch on."""
        used = weights > 0
        return bool(_furthest_from_whole(self._carried(columns.take(used), weights[used])))

    def candidates(self, columns: Columns, weights: Array) -> list[tuple[Count, float]]:
        """Counts that are far from whole, with their values. None once each follower has one leader."""
        carried = self._carried(columns, weights)
        found = [(Count(self.groups[g], follower=f), carried[g, f]) for g, f in _furthest_from_whole(carried)]
        set_loads, port_loads = self._set_loads(columns), columns.loads(self.problem)
        for load in self.loads if found else ():
            trains = weights @ (set_loads >= load)
            for (i,) in _furthest_from_whole(trains, handicap=1 + 0.15 * self.sets.sum(axis=1)):
                found.append((Count(self.everyone, self._ports(i), load), trains[i]))
            trains = (self.in_group[:, columns.leader] * weights) @ (port_loads >= load)
            found += [(Count(self.groups[g], (p,), load), trains[g, p]) for g, p in _furthest_from_whole(trains)]
        if found and self.problem.timed:
            anchors_h = np.unique(columns.anchor_h[np.isfinite(columns.anchor_h)])
            from_h = _some(anchors_h) - self.problem.fleet.back * EARLY_H
            late = weights[:, None] * (columns.anchor_h[:, None] >= from_h)
            trains = (set_loads > 0).T @ late
            for i, t in _furthest_from_whole(
                trains, handicap=1 + 0.15 * self.sets.sum(axis=1, keepdims=True), each_row=True
            ):
                found.append((Count(self.everyone, self._ports(i), from_h=from_h[t]), trains[i, t]))
            trains = (self.in_group[:, columns.leader] * port_loads.any(axis=1)) @ late
            anywhere = tuple(range(1, len(self.problem.ports)))
            found += [
                (Count(self.groups[g], anywhere, from_h=from_h[t]), trains[g, t])
                for g, t in _furthest_from_whole(trains, each_row=True)
            ]
        return found[::-1]  # among equals, the broader kinds first

    def _carried(self, columns: Columns, weights: Array) -> Array:
        """[group, follower]"""
        carried = np.zeros((self.problem.outside + 1, len(self.problem.followers) + 1))
        np.add.at(carried, (columns.leader[:, None], columns.members), weights[:, None])
        return self.in_group @ carried[:, :-1]

    def _set_loads(self, columns: Columns) -> Array:
        """[column, set]"""
        return columns.loads(self.problem).astype(np.float32) @ self.sets.T.astype(np.float32)

    def _ports(self, index: int) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self.sets[index]).tolist())


def _some(times_h: Array) -> Array:
    return times_h[:: 1 + len(times_h) // 48]


def _furthest_from_whole(values: Array, handicap: Array | float = 1.0, each_row: bool = False) -> list[list[int]]:
    """The indices of a few values; with `each_row`, of no two in one row."""
    off = abs(values - values.round())
    if each_row:  # of equals in a row, the middle one
        ties = off >= off.max(axis=1, keepdims=True) - WHOLE
        off *= ties & (ties.cumsum(axis=1) == (ties.sum(axis=1, keepdims=True) + 1) // 2)
    order = np.argsort(-(off / handicap)[off > WHOLE].round(6), kind="stable")
    return np.argwhere(off > WHOLE)[order[:OF_EACH_KIND]].tolist()


def _port_sets(problem: Problem) -> Array:
    """Every set of a few ports; of many, each port's nearest ones and the ones beyond it."""
    nm, ports = problem.fleet.nm, np.unique(problem.port_of[:-1])
    sets: set[tuple[int, ...]] = set()
    if len(ports) <= 9:
        sets.update(s for size in range(1, len(ports) + 1) for s in combinations(ports.tolist(), size))
    else:
        largest = min(len(ports), max(1, 2000 // len(ports)))
        for port in ports:
            for apart in (nm[port, ports], (nm[0, port] + 1.01 * nm[port] - nm[0])[ports]):
                order = ports[np.argsort(apart, kind="stable")].tolist()
                sets.update(tuple(sorted(order[:size])) for size in range(1, largest + 1))
    table = np.zeros((len(sets), len(problem.ports)), bool)
    for row, members in zip(table, sorted(sets, key=lambda s: (len(s), s)), strict=True):
        row[list(members)] = True
    return table
