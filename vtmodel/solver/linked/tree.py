"""Branch and price. The node of least bound comes first."""

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from vtmodel.solver.linked.branching import Split, choices, rounded
from vtmodel.solver.linked.generation import Generation
from vtmodel.solver.linked.master import DUAL
from vtmodel.solver.linked.plans import Draft
from vtmodel.solver.linked.relaxed import Branch, breaking, restricted

CLOSED = 2e-7
"""A node is closed when its bound is within this share of the best plan's cost."""
TRIALS = 10
"""How many splits are tried on the LP before one is chosen."""


class Node(NamedTuple):
    bound: float
    number: int
    branches: tuple[Branch, ...]


class Tree:
    """`try_plan` is given trains that may be no plan yet, and whether they are the node's best. It returns the least
    cost known."""

    def __init__(
        self,
        generation: Generation,
        cost: float,
        try_plan: Callable[[list[Draft], bool], float],
        on_bound: Callable[[float], None],
    ) -> None:
        self.generation, self.master = generation, generation.master
        self.cost, self.try_plan, self.on_bound = cost, try_plan, on_bound
        self.floor = math.inf
        """The least bound of the nodes that were left without being split."""
        self._numbers = count()
        self._open = [Node(-math.inf, next(self._numbers), ())]
        self._gains: dict[object, float] = {}

    @property
    def cutoff(self) -> float:
        least = min(self.cost, self.floor)
        return least - CLOSED * abs(least)

    def explore(self) -> None:
        """Until every node is closed."""
        while self._open:
            node = heapq.heappop(self._open)
            if node.bound < self.cutoff:
                self._visit(node)
            self._report(math.inf)

    def _report(self, bound: float) -> None:
        self.on_bound(min(bound, self.cutoff, *(node.bound for node in self._open[:1])))

    def _visit(self, node: Node) -> None:
        bound = node.bound
        for thorough in (False, True):
            found = self.generation.relax(
                node.branches, self.cutoff, lambda new: self._report(max(node.bound, new)), thorough
            )
            if (bound := max(bound, found)) >= self.cutoff:
                return
            columns, weights = self.generation.support()
            splits, is_plan, is_dead = choices(
                restricted(self.master.model, node.branches).model, columns, weights, self.generation.is_timed
            )
            self.cost = min(self.cost, self.try_plan(rounded(columns, weights).drafts(), is_plan))
            if bound >= self.cutoff or is_dead:
                return
            if splits:
                split = self._choose(splits)
                for branch in (split.left, split.right):
                    heapq.heappush(self._open, Node(bound, -next(self._numbers), (*node.branches, branch)))
                return
        self.floor = min(self.floor, bound)

    def _choose(self, splits: list[Split]) -> Split:
        """The split whose branches raise the LP most with the columns at hand."""
        master = self.master
        barred, value, room = master.barred, master.value, max(self.cutoff - master.value, 0.0)
        small = 1e-6 * master.scale
        splits.sort(key=lambda split: -split.promise)
        known = sorted(
            (one for one in splits if one.name in self._gains), key=lambda one: -self._gains[one.name] * one.promise
        )
        new = [one for one in splits if one.name not in self._gains]
        tried = known[: TRIALS // 2]
        tried += new[: TRIALS - len(tried)]
        # Where no split gains, it is better to settle who sails with whom than to cut time ever finer.
        best, best_score = next((one for one in splits if one.name[0] == "head"), tried[0]), 10 * small**2
        for split in tried if len(tried) > 1 else ():
            score = 1.0
            for branch in (split.right, split.left):
                master.bar(barred | breaking(master.columns, (branch,)))
                score *= min(master.optimise(DUAL) - value, room) + small
            self._gains[split.name] = math.sqrt(max(score, 0.0)) / max(split.promise, 1e-3)
            if score > best_score:
                best, best_score = split, score
        return best
