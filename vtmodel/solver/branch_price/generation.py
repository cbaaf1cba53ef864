"""Column generation: solves one master LP over all trains, seen or not."""

from collections.abc import Callable

import numpy as np

from vtmodel.solver.branch_price.master import PRIMAL, Duals, Master
from vtmodel.solver.branch_price.pricer import Pricer
from vtmodel.solver.kernels.fleet import Array

SMOOTHING = 0.5
"""The weight of the best duals so far against the LP's, which swing widely."""
TOLERANCE = 5e-8


def generate(master: Master, pricer: Pricer, centre: Duals | None, enough: Callable[[float], bool]) -> None:
    """Add trains to a solved master until none helps, or until `enough`, which is told each bound, says so.

    Each bound is Lagrangian: it holds for any duals, so it owes nothing to the LP solver's tolerances.
    """
    budget, smooth = 2000, centre is not None
    while True:
        duals = master.duals
        if centre and smooth:
            duals = Duals(*(SMOOTHING * c + (1 - SMOOTHING) * d for c, d in zip(centre, duals, strict=True)))
        paid, known = _lagrangian(master, duals)
        priced = pricer.price(duals, master.counts, known, budget)
        bound = float(paid + priced.least.sum() + priced.missed)
        if enough(bound) or bound >= master.value * (1 - TOLERANCE):
            return
        if centre is None or paid + priced.least.sum() > _value(master, centre):
            centre = duals

        better = master.reduced(master.duals, priced.columns) < -TOLERANCE * master.scale
        if better.any():
            if len(master.counted) > 12 * master.vessels + 200:
                master.prune(6 * master.vessels)
            master.add(priced.columns.take(better).distinct())
            master.solve(PRIMAL)
        elif not smooth:
            if not priced.missed:
                return
            master.check_time()
            budget = min(8 * budget, 2**60)
        smooth = bool(better.any())


def _lagrangian(master: Master, duals: Duals) -> tuple[float, Array]:
    """What the relaxed rows pay, and each leader's least reduced cost among the trains in hand."""
    counts, leader, outside = master.counts, master.columns.leader, master.problem.outside
    reduced = master.reduced(duals) + duals.leader[leader]
    known = np.full(outside + 1, np.inf)
    np.minimum.at(known, leader, reduced)
    limits = np.where(np.isfinite(counts.least), counts.least, counts.most)
    paid = duals.follower.sum() + limits @ duals.counts + np.minimum(0, reduced[leader == outside]).sum()
    return float(paid), known[:-1]


def _value(master: Master, duals: Duals) -> float:
    paid, known = _lagrangian(master, duals)
    return paid + float(known.sum())
