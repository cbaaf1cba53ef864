"""Gives lines that run through the same water a lane each, side by side, as on a metro map. All in pixels."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

_SNAP_PX = 5.0


def side_by_side(lines: Sequence[np.ndarray]) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """For each line: its corners, moved onto those of its neighbours; each piece's lane; and how many share it.

    Lanes count from the middle of the bundle. Lines should lead away from the hub, as far as they can.
    """
    nodes, paths = _snapped(lines)
    from_hub = np.full(len(nodes), np.inf)
    for path in paths:
        np.minimum.at(from_hub, path, lengths(nodes[path]))

    users = defaultdict(list)
    for line, path in enumerate(paths):
        turns = _turns(nodes[path])
        turns_back = tuple(-turn for turn in reversed(turns))
        for piece, (a, b) in enumerate(pairwise(path)):
            # Sorted by the turns that they will take, lines leave a bundle without crossing it.
            if (from_hub[a], a) < (from_hub[b], b):
                users[a, b].append(((*turns[piece:], 0.0), line, piece, 1))
            else:
                users[b, a].append(((*turns_back[len(turns) - piece :], 0.0), line, piece, -1))

    lanes, counts = ([np.zeros(len(path) - 1) for path in paths] for _ in range(2))
    for bundle in users.values():
        for place, (_, line, piece, sense) in enumerate(sorted(bundle)):
            lanes[line][piece] = sense * (place - (len(bundle) - 1) / 2)
            counts[line][piece] = len(bundle)
    return [(nodes[path], lane, count) for path, lane, count in zip(paths, lanes, counts, strict=True)]


def _snapped(lines: Sequence[np.ndarray]) -> tuple[np.ndarray, list[list[int]]]:
    """Corners that lie close together become one node, and a line that passes close to a node goes through it."""
    found: list[tuple[float, float]] = []
    squares: dict[tuple[int, int], list[int]] = defaultdict(list)

    @cache
    def node_at(x: float, y: float) -> int:
        column, row = int(x // _SNAP_PX), int(y // _SNAP_PX)
        near = (node for i in (-1, 0, 1) for j in (-1, 0, 1) for node in squares[column + i, row + j])
        apart, node = min(((math.dist(found[node], (x, y)), node) for node in near), default=(math.inf, 0))
        if apart <= _SNAP_PX:
            return node
        squares[column, row].append(len(found))
        found.append((x, y))
        return len(found) - 1

    corners = [[node_at(x, y) for x, y in line.tolist()] for line in lines]
    nodes = np.array(found)

    @cache
    def passed(a: int, b: int) -> list[int]:
        step, others = nodes[b] - nodes[a], nodes - nodes[a]
        length = math.hypot(*step)
        along, across = others @ step / length, others @ (step[1], -step[0]) / length
        near = np.flatnonzero((np.abs(across) < 0.8 * _SNAP_PX) & (along > 2) & (along < length - 2))
        return near[np.argsort(along[near])].tolist()

    paths = []
    for line in corners:
        path = line[:1]
        for a, b in pairwise(line):
            for node in (*passed(a, b), b) if a != b else ():
                if len(path) > 1 and node == path[-2]:
                    path.pop()  # a spur into a harbour and out again, too short to show
                elif node != path[-1]:
                    path.append(node)
        paths.append(path)
    return nodes, paths


def lengths(points: np.ndarray) -> np.ndarray:
    """How far along a line each of its points is."""
    return np.concatenate([[0.0], np.hypot(*np.diff(points, axis=0).T).cumsum()])


def _turns(points: np.ndarray) -> tuple[float, ...]:
    steps = np.diff(points, axis=0)
    turns = (np.diff(np.arctan2(steps[:, 1], steps[:, 0])) + np.pi) % (2 * np.pi) - np.pi
    return tuple(turns.round(6).tolist())
