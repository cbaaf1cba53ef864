"""Finds the counts that a fractional solution gets wrong: capacity cuts to add, and counts to branch on."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from vtmodel.solver.columns import Columns, Count
from vtmodel.solver.kernels.fleet import Array
from vtmodel.solver.problem import Problem
import os

NS = eval(os.environ.get("NS", "(4,4,2,0,0)"))
WHOLE = 1e-5
CUTS_AT_ONCE = 6
GRADED_UP_TO = 16
"""Counts that depend on a train's load make pricing try every way to share its places, so only for short trains."""


class Brancher:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.sets = _port_sets(problem)
        """[set, port], smaller sets first."""
        followers = self.sets @ np.bincount(problem.port_of[:-1], minlength=len(problem.ports))
        places = np.cumsum(np.sort(np.append(problem.fleet.leaders["places"], np.ones(len(problem.followers))))[::-1])
        self.trains_needed = np.searchsorted(places, followers) + 1
        graded = problem.longest <= GRADED_UP_TO
        self.last_load = np.where(graded, followers - np.append(0, places)[self.trains_needed - 1], 1)
        """What the last of those trains carries if the others are full."""
        self.half_load = problem.longest // 2 + 1 if graded else 1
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

    def _loads(self, columns: Columns) -> Array:
        """[column, set]"""
        return columns.loads(self.problem).astype(np.float32) @ self.sets.T.astype(np.float32)

    def _ports(self, index: int) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self.sets[index]).tolist())

    def cuts(self, columns: Columns, weights: Array) -> list[Count]:
        """The followers for a set of ports need a whole number of trains, and a token load does not make one."""
        short = self.trains_needed - weights @ np.minimum(1, self._loads(columns) / self.last_load)
        worst = [i for i in np.argsort(-short.round(5), kind="stable")[:CUTS_AT_ONCE] if short[i] > 0.02]
        return [
            Count(self.everyone, self._ports(i), int(self.last_load[i]), True, least=float(self.trains_needed[i]))
            for i in worst
        ]

    def candidates(self, columns: Columns, weights: Array) -> list[tuple[Count, float]]:
        """Counts that are far from whole, with their values. None are left once each follower has one leader."""
        loads, by_group = self._loads(columns), self.in_group[:, columns.leader] * weights
        found, sizes = [], self.sets.sum(axis=1)
        for load, how_many in ((1, NS[0]), (self.half_load, NS[3])):
            values = weights @ (loads >= load)
            found += [
                (Count(self.everyone, self._ports(i), load), values[i]) for i in _fractional(values, sizes, how_many)
            ]

        for load, how_many in ((1, NS[1]), (self.half_load, NS[4])):
            values = by_group @ (columns.loads(self.problem) >= load)
            for i in _fractional(values.ravel(), np.ones(values.size), how_many):
                group, port = divmod(i, values.shape[1])
                found.append((Count(self.groups[group], (port,), load), values[group, port]))

        carries = np.zeros((len(weights), len(self.problem.followers) + 1))
        carries[np.arange(len(weights))[:, None], columns.members] = 1
        values = by_group @ carries[:, :-1]
        for i in _fractional(values.ravel(), np.ones(values.size), max(NS[2], 4 - len(found))):
            group, follower = divmod(i, values.shape[1])
            found.append((Count(self.groups[group], follower=follower), values[group, follower]))
        return found


def _fractional(values: Array, sizes: Array, how_many: int) -> list[int]:
    off = abs(values - values.round())
    order = np.argsort(-(off / (1 + 0.15 * sizes)).round(6), kind="stable")
    return [int(i) for i in order[:how_many] if off[i] > WHOLE]


def _port_sets(problem: Problem) -> Array:
    """Every set of a few ports; of many, each port's nearest ones and the ones beyond it."""
    nm, ports = problem.fleet.nm, np.unique(problem.port_of[:-1])
    sets: set[tuple[int, ...]] = set()
    if len(ports) <= 9:
        sets.update(s for size in range(1, len(ports) + 1) for s in combinations(ports.tolist(), size))
    else:
        for port in ports:
            for apart in (nm[port, ports], (nm[0, port] + 1.01 * nm[port] - nm[0])[ports]):
                order = ports[np.argsort(apart, kind="stable")].tolist()
                sets.update(tuple(sorted(order[:size])) for size in range(1, min(len(ports), 2000 // len(ports)) + 1))
    table = np.zeros((len(sets), len(problem.ports)), bool)
    for row, members in zip(table, sorted(sets, key=lambda s: (len(s), s)), strict=True):
        row[list(members)] = True
    return table
