"""Works through one node of the search tree: its bound, any plan that it suggests, and its two children."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from vtmodel.solver.branching import Brancher
from vtmodel.solver.columns import Columns, Count
from vtmodel.solver.generation import generate
from vtmodel.solver.kernels.fleet import Array
from vtmodel.solver.master import DUAL, Duals, Interrupted, Master
from vtmodel.solver.pricer import Pricer
import os

EARLY = float(os.environ.get("EARLY", 0.05))
KEEP = int(os.environ.get("KEEP", 4))
PROOF = 2e-7
"""A node is closed when its bound is within this share of the best plan. It is well inside the gap of a proof."""


@dataclass(frozen=True)
class Node:
    bound: float
    columns: Columns
    """They begin with the solitary ones."""
    branches: tuple[Count, ...] = ()
    cuts: tuple[Count, ...] = ()
    basis: Array | None = None
    centre: Duals | None = None


@dataclass
class Explored:
    bound: float
    children: list[Node] = field(default_factory=list)
    support: Columns | None = None
    """The trains that the LP uses, the heaviest first."""
    whole: Columns | None = None
    """A plan that the LP came upon."""
    interrupted: bool = False


class Explorer:
    """Each thread has one."""

    def __init__(self, master: Master, pricer: Pricer, brancher: Brancher) -> None:
        self.master, self.pricer, self.brancher = master, pricer, brancher

    def explore(self, node: Node, best: float, on_bound: Callable[[float], None] = lambda bound: None) -> Explored:
        self.best, self.on_bound, self.result = best, on_bound, Explored(node.bound)
        try:
            self._explore(node)
        except Interrupted:
            self.result.interrupted = True
        return self.result

    def _explore(self, node: Node) -> None:
        master, result = self.master, self.result
        slack_cost = 10 * master.scale
        while True:
            master.load(node.columns, node.cuts + node.branches, slack_cost, node.basis)
            master.solve(DUAL)
            generate(master, self.pricer, node.centre, self._enough)
            if self._closed():
                return
            weights, slack = master.weights()
            used = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights > 1e-7)]
            result.support = master.columns.take(used)
            if slack > 1e-7 and slack_cost < 1e4 * self.best:
                slack_cost *= 10
                node = self._handed_on(node, [])
            elif cuts := [cut for cut in self.brancher.cuts(result.support, weights[used]) if cut not in node.cuts]:
                node = self._handed_on(node, cuts)
            else:
                break

        candidates = self.brancher.candidates(result.support, weights[used])
        if not candidates:  # each leader has one set of followers, perhaps in several orders
            cheapest = result.support.take(np.argsort(result.support.cost, kind="stable"))
            result.whole = cheapest.take(np.unique(cheapest.leader, return_index=True)[1])
            return
        child, value = self._handed_on(node, []), master.value

        def worth(candidate: tuple[Count, float]) -> float:
            down, up = (max(1e-6 * master.scale, side - value) for side in master.probe(*candidate, self.best))
            return down * up

        count, at = max(candidates, key=worth)
        result.count = count
        sides = replace(count, least=float(np.ceil(at))), replace(count, most=float(np.floor(at)))
        basis = np.append(child.basis, True)
        result.children = [replace(child, branches=(*node.branches, side), basis=basis) for side in sides]

    def _closed(self) -> bool:
        return self.result.bound >= self.best * (1 - PROOF)

    def _enough(self, bound: float) -> bool:
        """Stop generating once the node is closed, or clearly cannot be and its bound is nearly final."""
        master, result = self.master, self.result
        if bound > result.bound:
            result.bound = bound
            self.on_bound(bound)
        weights, slack = master.weights()
        if slack > 1e-7:
            return self._closed()
        if (weights * (1 - weights)).max() < 1e-7:
            if master.value < self.best:
                result.whole = master.columns.take(weights > 0.5)
                self.best = float(result.whole.cost.sum())
            return self._closed()
        return self._closed() or master.value - result.bound < EARLY * (self.best - master.value)

    def _handed_on(self, node: Node, new_cuts: list[Count]) -> Node:
        """The node as the master now has it, less the trains and cuts that are far from mattering."""
        master = self.master
        kept, (columns, rows) = master.best(KEEP * master.vessels), master.basis()
        vessels, cuts, branches = np.split(rows, [master.vessels, master.vessels + len(node.cuts)])
        tight = tuple(cut for cut, loose in zip(node.cuts, cuts, strict=True) if not loose)
        basis = np.concatenate([columns[kept], vessels, cuts[~cuts], np.ones(len(new_cuts), bool), branches])
        return Node(self.result.bound, master.columns.take(kept), node.branches, (*tight, *new_cuts), basis)
