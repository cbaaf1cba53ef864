"""Finds sets of followers that a fractional plan carries in fewer trains than they need."""

import numpy as np

from vtmodel.solver.linked.columns import LARGEST_CROWD, ROW, Columns
from vtmodel.solver.linked.kernels.model import Array, Model

MOST_CROWDS = 62
"""In one direction. Pricing has one bit for each."""
LEAST_LACK = 0.1
"""A crowd that lacks less of a train is not worth its row."""
MOST_SEEDS = 150


def short_crowds(model: Model, columns: Columns, weights: Array, known: Array, apart: bool = False) -> Array:
    """New rows, beside the `known` ones. Each grows from one follower by whoever adds the fewest trains.

    The new crowds overlap little. With `apart`, the same holds with the known ones, which keeps pricing quick.
    """
    voyages, found = model.voyages, []
    old = known["crowd"][known["most"] < 0]
    for back in (0, 1):
        own = (voyages["back"] == back) & (voyages["locked"] == 0)
        places = int(voyages["places"][own].max(initial=0))
        followers = model.leaders + np.flatnonzero(own[model.leaders :])
        if not 0 < places < min(len(followers), LARGEST_CROWD):
            continue
        cover = columns.cover()
        aboard = np.zeros((len(voyages), len(weights)), np.float32)
        aboard[cover.row, cover.column] = 1
        used = aboard[followers].any(axis=0)
        room = MOST_CROWDS - int((voyages["back"][old[:, 0]] == back).sum())
        taken = [set(crowd) - {-1} for crowd in old.tolist()] if apart else []
        for grown in _grow(aboard[followers][:, used], weights[used].astype(np.float32), places):
            crowd = set(followers[grown].tolist())
            if room > 0 and all(len(crowd & other) < 0.5 * min(len(crowd), len(other)) for other in taken):
                members = [*sorted(crowd), *[-1] * (LARGEST_CROWD - len(crowd))]
                found.append((-1, -1, 0.0, 0.0, members, -np.ceil(len(crowd) / places)))
                taken.append(crowd)
                room -= 1
    return np.array(found, ROW)


def _grow(aboard: Array, weights: Array, places: int) -> list[list[int]]:
    """`aboard` is [follower, train]. Returns crowds, those that lack most first."""
    split = np.flatnonzero(aboard.sum(axis=1) > 1)
    seeds = split[:: len(split) // MOST_SEEDS + 1]
    members, untouched = seeds[:, None], weights * (1 - aboard[seeds])
    lacking: list[tuple[float, list[int]]] = []
    for size in range(2, min(len(aboard), LARGEST_CROWD, 4 * places + 1) + 1):
        added = (untouched @ aboard.T).round(4)
        np.put_along_axis(added, members, np.inf, axis=1)
        members = np.column_stack([members, added.argmin(axis=1)])
        untouched *= 1 - aboard[members[:, -1]]
        if (size - 1) % places == 0:  # One follower fewer would save a train.
            lacks = (size - 1) // places + 1 - (weights.sum() - untouched.sum(axis=1))
            short = lacks > LEAST_LACK
            lacking += zip((0.02 * size - lacks[short]).round(3).tolist(), members[short].tolist(), strict=True)
    return [crowd for _, crowd in sorted(lacking)]
