"""Column generation: solves one master LP over all trains, seen or not."""

from collections.abc import Callable

import numpy as np

from vtmodel.solver.kernels.fleet import Array
from vtmodel.solver.master import PRIMAL, Duals, Master
from vtmodel.solver.pricer import Pricer
import os

SMOOTHING = float(os.environ.get("A", 0.6))
"""The weight of the best duals so far against the LP's, which swing widely."""
TOLERANCE = 5e-8


def generate(master: Master, pricer: Pricer, centre: Duals | None, enough: Callable[[float], bool]) -> float:
    """Add trains to a solved master until none helps, or until `enough`, which is told each bound, says so."""
    bound, budget = -np.inf, 500
    while True:
        for weight in (SMOOTHING, 0.0) if centre else (0.0,):
            duals = Duals(
                *(weight * c + (1 - weight) * d for c, d in zip(centre or master.duals, master.duals, strict=True))
            )
            paid, known = _lagrangian(master, duals)
            priced = pricer.price(duals, master.counts, known, budget)
            hope = paid + priced.least.sum()
            bound = max(bound, hope + priced.missed)
            if enough(bound) or bound >= master.value * (1 - TOLERANCE):
                return bound
            if centre is None or hope > _value(master, centre):
                centre = duals
            better = master.reduced(master.duals, priced.columns) < -TOLERANCE * master.scale
            if better.any():
                break
        else:
            if not priced.missed:
                return bound
            budget *= 8
            master.check_time()
            continue
        if len(master.counted) > 10 * master.vessels + 200:
            master.prune(4 * master.vessels)
        master.add(priced.columns.take(better).distinct())
        master.solve(PRIMAL)


def _lagrangian(master: Master, duals: Duals) -> tuple[float, Array]:
    """What the relaxed rows pay, and each leader's least reduced cost among the trains in hand."""
    counts, leader, outside = master.counts, master.columns.leader, master.problem.outside
    reduced = master.reduced(duals) + duals.leader[leader]
    known = np.full(outside + 1, np.inf)
    np.minimum.at(known, leader, reduced)
    limits = np.where(np.isfinite(counts.least), counts.least, counts.most)
    paid = duals.follower.sum() + limits @ duals.count + np.minimum(0, reduced[leader == outside]).sum()
    return float(paid), known[:-1]


def _value(master: Master, duals: Duals) -> float:
    paid, known = _lagrangian(master, duals)
    return paid + float(known.sum())
