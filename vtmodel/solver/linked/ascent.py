"""A first bound without an LP, by subgradient steps.

Each head picks its best train at the present prices. The running mean of these picks stands for the LP's solution, as
in the volume algorithm (Barahona and Anbil, 2000): the prices move towards whatever it lacks or breaks, and it shows
which rows to add. In a long plan this is far cheaper than the LP, which then starts from good prices and columns.
"""

from collections.abc import Callable

import numpy as np

from vtmodel.solver.linked.crowds import short_crowds
from vtmodel.solver.linked.generation import Generation, longer
from vtmodel.solver.linked.kernels.model import Array
from vtmodel.solver.linked.pricer import Duals
from vtmodel.solver.linked.relaxed import restricted

FIRST_STEP, LAST_STEP = 1.5, 0.02
"""As shares of what one voyage pays beyond sailing direct."""
FRESH_IN_MEAN, FRESH_IN_STEP = 0.1, 0.3
"""The share of the newest picks."""
RENEW_EVERY = 5
COLUMNS_KEPT = 5
"""For each voyage."""


def ascend(generation: Generation, direct: Array, cost: float, rounds: int, on_bound: Callable[[float], None]) -> None:
    """`direct` is each voyage's least cost, and `cost` that of a plan. The last prices are left as the centre."""
    master, node = generation.master, restricted(generation.master.model, ())
    followers = np.arange(master.voyages) >= master.model.leaders
    generation.centre = Duals(followers * direct * np.sqrt(cost / direct.sum()), np.zeros(0))
    seeds, mean = len(master.barred), np.zeros(0)
    for i, step in enumerate(np.geomspace(FIRST_STEP, LAST_STEP, rounds) * (cost - direct.sum()) / master.voyages, 1):
        duals = generation.centre
        priced = generation.price(node, duals)
        on_bound(priced.bound)
        if priced.bound >= cost * (1 - 1e-6):
            return
        master.add(priced.columns)
        picks, mean = _picks(generation, duals), longer(mean, len(master.barred))
        mean += (picks - mean) * max(FRESH_IN_MEAN, 1 / i)
        weights, cells = mean + FRESH_IN_STEP * (picks - mean), master.matrix
        sums = np.bincount(cells.row, cells.value * weights[cells.column], master.voyages + len(master.rows))
        lack, excess = followers * (1 - sums[: master.voyages]), sums[master.voyages :] - master.rows["most"]
        generation.centre = Duals(duals.voyage + step * lack, np.maximum(duals.row + step * excess, 0.0))
        if i % RENEW_EVERY == 0:
            mean = _renew(generation, mean, seeds, i / rounds)


def _picks(generation: Generation, duals: Duals) -> Array:
    """1 for each head's best column. A crew is picked only if it gains."""
    master, heads = generation.master, generation.master.columns.head
    values = master.values(duals)
    order = np.lexsort((values, heads))
    best = order[np.unique(heads[order], return_index=True)[1]]
    picks = np.zeros(len(heads))
    picks[best[(heads[best] < master.model.leaders) | (values[best] < 0)]] = 1.0
    return picks


def _renew(generation: Generation, mean: Array, seeds: int, share: float) -> Array:
    """Drops poor columns and rows without a price, and adds the rows that the mean breaks. Returns the mean.

    `share` tells how far the ascent has come. At first the mean is too rough for crowds, and at the end a new row could
    no longer find its price.
    """
    master, centre = generation.master, generation.centre
    excess = master.values(centre) - master.least_values(centre)[master.columns.head]
    excess[:seeds] = excess[mean > 0.01] = 0.0
    poor, idle = excess > np.sort(excess)[: COLUMNS_KEPT * master.voyages][-1], centre.row <= 0
    master.drop(poor, idle)
    mean = mean[~poor]
    if share < 0.85:
        support = master.columns.take(mean > 0.005), mean[mean > 0.005]
        master.add_rows(generation.broken_links(*support))
        if share > 0.3:
            master.add_rows(short_crowds(master.model, *support, master.rows, apart=True))
    generation.centre = Duals(centre.voyage, longer(centre.row[~idle], len(master.rows)))
    return mean
