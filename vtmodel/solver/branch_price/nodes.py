"""Works through one node of the search tree: its bound, any plan that it suggests, and its two children."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from vtmodel.solver.branch_price.branching import Brancher
from vtmodel.solver.branch_price.columns import Columns, Count
from vtmodel.solver.branch_price.generation import generate
from vtmodel.solver.branch_price.master import DUAL, Duals, Interrupted, Master
from vtmodel.solver.branch_price.pricer import Pricer
from vtmodel.solver.kernels.fleet import Array

PROOF = 2e-7
"""A node is closed when its bound is within this share of the best plan. It is well inside the gap of a proof."""
NEARLY = 0.3
"""A node branches once what its bound can still gain is under this share of what it would need to gain."""
KEPT_PER_VESSEL = 8
TRIAL_ROUNDS = 3
ZERO = 1e-7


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
    """None where the node is closed, or was interrupted."""
    support: Columns | None = None
    """The trains that the LP uses, the heaviest first."""
    whole: Columns | None = None
    """A plan that the LP came upon."""


class Explorer:
    """Each thread has one."""

    def __init__(self, master: Master, pricer: Pricer, brancher: Brancher) -> None:
        self.master, self.pricer, self.brancher = master, pricer, brancher

    def explore(self, node: Node, best: float, on_bound: Callable[[float], None] = lambda _bound: None) -> Explored:
        """`best` is the cost of the best plan so far."""
        self.best, self.on_bound, self.result = best, on_bound, Explored(node.bound)
        self.slack_cost = 10 * self.master.scale
        with suppress(Interrupted):
            self._explore(node)
        return self.result

    def _explore(self, node: Node) -> None:
        master, result = self.master, self.result
        while True:
            self._solve(node, self._enough)
            if self._closes(result.bound):
                return
            weights, slack = master.weights()
            used = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights > ZERO)]
            result.support, cuts = master.columns.take(used), []
            if slack > ZERO and self.slack_cost < 1e4 * self.best:
                self.slack_cost *= 10
            elif not (cuts := [c for c in self.brancher.cuts(result.support, weights[used]) if c not in node.cuts]):
                break
            node = self._handed_on(node, result.bound, cuts)

        candidates = self.brancher.candidates(result.support, weights[used])
        if candidates and slack <= ZERO:
            result.children = self._branch(self._handed_on(node, result.bound), candidates)
        else:  # each leader has one set of followers, perhaps in several orders
            cheapest = result.support.take(np.argsort(result.support.cost, kind="stable"))
            result.whole = cheapest.take(np.unique(cheapest.leader, return_index=True)[1])

    def _solve(self, node: Node, enough: Callable[[float], bool]) -> None:
        self.master.load(node.columns, node.cuts + node.branches, self.slack_cost, node.basis)
        self.master.solve(DUAL)
        generate(self.master, self.pricer, node.centre, enough)

    def _closes(self, bound: float) -> bool:
        return bound >= self.best * (1 - PROOF)

    def _enough(self, bound: float) -> bool:
        """Stop generating once the node is closed, or clearly cannot be and its bound is nearly final."""
        master, result = self.master, self.result
        if bound > result.bound:
            result.bound = bound
            self.on_bound(bound)
        weights, slack = master.weights()
        if slack <= ZERO and (weights * (1 - weights)).max() < ZERO and master.value < self.best:
            result.whole = master.columns.take(weights > 0.5)
            self.best = float(result.whole.cost.sum())
        nearly = slack <= ZERO and master.value - result.bound < NEARLY * (self.best - master.value)
        return self._closes(result.bound) or (nearly and self.brancher.divides(master.columns, weights))

    def _branch(self, parent: Node, candidates: list[tuple[Count, float]]) -> list[Node]:
        """Rank the candidates by the LP alone, then try the best of them with pricing. Early choices matter most."""
        value, floor = self.master.value, 1e-6 * self.master.scale

        def worth(sides: Iterable[float]) -> float:
            return math.prod(max(floor, min(side, self.best) - value) for side in sides)

        candidates.sort(key=lambda candidate: -worth(self.master.probe(candidate[0], candidate[1], self.best)))
        tries = 8 - len(parent.branches) // 3
        chosen, most = _children(parent, *candidates[0]), 0.0
        for count, at in candidates[:tries] if tries > 1 else ():
            children, values = _children(parent, count, at), [self.best, self.best]
            for side in (0, 1):
                children[side], values[side] = self._try(children[side])
                if worth(values) <= most:
                    break
            else:
                chosen, most = children, worth(values)
                if self._closes(min(values)):
                    break
        return chosen

    def _try(self, child: Node) -> tuple[Node, float]:
        """The child after a few rounds of pricing, and its LP's value then."""
        bounds = [child.bound]

        def enough(bound: float) -> bool:
            bounds.append(bound)
            return self._closes(bound) or len(bounds) > TRIAL_ROUNDS

        self._solve(child, enough)
        return self._handed_on(child, max(bounds)), self.master.value

    def _handed_on(self, node: Node, bound: float, new_cuts: Sequence[Count] = ()) -> Node:
        """The node as the master now has it, less the trains and cuts that are far from mattering."""
        master = self.master
        kept, (columns, rows) = master.best(KEPT_PER_VESSEL * master.vessels), master.basis()
        vessels, cuts, branches = np.split(rows, [master.vessels, master.vessels + len(node.cuts)])
        tight = tuple(cut for cut, loose in zip(node.cuts, cuts, strict=True) if not loose)
        basis = np.concatenate([columns[kept], vessels, cuts[~cuts], np.ones(len(new_cuts), bool), branches])
        return Node(bound, master.columns.take(kept), node.branches, (*tight, *new_cuts), basis)


def _children(parent: Node, count: Count, at: float) -> list[Node]:
    basis = None if parent.basis is None else np.append(parent.basis, True)
    sides = replace(count, least=math.ceil(at)), replace(count, most=math.floor(at))
    return [replace(parent, branches=(*parent.branches, side), basis=basis) for side in sides]
