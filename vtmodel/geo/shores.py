"""The world's coastlines, lakes and rivers, in the chart's plane."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from vtmodel.assets import asset
from vtmodel.geo.mercator import Box, mercator_y

_STEPS_PER_DEGREE = 1000
_COARSE_FROM = 0.05
"""The coarse outlines do when a pixel or a cell is at least this many degrees wide."""


@dataclass(frozen=True)
class Outlines:
    """Many lines in one array. A ring of land ends on its first point, and a ring inside another is a lake."""

    points: np.ndarray
    joined: np.ndarray
    """Whether a line goes on from each point to the next."""

    def edges(self) -> tuple[np.ndarray, np.ndarray]:
        starts = np.flatnonzero(self.joined)
        return self.points[starts], self.points[starts + 1]

    def without_seams(self) -> "Outlines":
        """Land that lies across the date line is cut there, and the cut is no coast."""
        on_seam = np.abs(self.points[:, 0] % 360 - 180) < 2 / _STEPS_PER_DEGREE
        return Outlines(self.points, self.joined & ~(on_seam & np.roll(on_seam, -1)))


def land(box: Box, grain: float) -> Outlines:
    """The rings of land that reach into the box, without the detail that is smaller than the grain."""
    return _within("land", box, grain)


def rivers(box: Box, grain: float) -> Outlines:
    return _within("rivers", box, grain)


def _within(name: str, box: Box, grain: float) -> Outlines:
    layer, sizes, low, high = _load(f"{name}_{'coarse' if grain >= _COARSE_FROM else 'fine'}")
    wanted = (high[:, 1] >= box.south) & (low[:, 1] <= box.north)
    if name == "land":  # a short piece of river may join two long ones
        wanted &= (high - low).max(axis=1) >= grain
    points, joined = [], []
    for turn in range(int((box.west + 180) // 360), int((box.east + 180) // 360) + 1):
        shift = 360.0 * turn
        chosen = np.repeat(wanted & (high[:, 0] + shift >= box.west) & (low[:, 0] + shift <= box.east), sizes)
        points.append(layer.points.compress(chosen, axis=0) + np.array([shift, 0.0]))
        joined.append(layer.joined[chosen])
    return _trimmed(Outlines(np.concatenate(points), np.concatenate(joined)), box)


def _trimmed(lines: Outlines, box: Box) -> Outlines:
    """A run of points on one side of the box looks the same from inside as the line between its ends."""
    x, y = lines.points.T
    side = (x < box.west) + 2 * (x > box.east).view(np.int8) + 3 * (y < box.south).view(np.int8)
    side += 6 * (y > box.north).view(np.int8)
    runs_on = lines.joined & (side > 0) & (side == np.roll(side, -1))
    keep = ~(runs_on & np.roll(runs_on, 1))
    return Outlines(lines.points.compress(keep, axis=0), lines.joined[keep])


@cache
def _load(layer: str) -> tuple[Outlines, np.ndarray, np.ndarray, np.ndarray]:
    """The layer, and each line's number of points and its two corners."""
    with np.load(asset("geo", "shores.npz")) as file:
        longitude, latitude = file[f"{layer}_steps"].cumsum(axis=1) / _STEPS_PER_DEGREE
        sizes = file[f"{layer}_sizes"]
    points, ends = np.column_stack([longitude, mercator_y(latitude)]), sizes.cumsum()
    joined = np.ones(len(points), dtype=bool)
    joined[ends - 1] = False
    corners = (extreme.reduceat(points, ends - sizes) for extreme in (np.minimum, np.maximum))
    return Outlines(points, joined), sizes, next(corners), next(corners)
