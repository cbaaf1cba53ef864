"""A grid that says how much a route should avoid each place: open water least, dry land most."""

import numpy as np
from scipy.ndimage import distance_transform_edt

from vtmodel.geo import shores
from vtmodel.geo.mercator import Box, nm_per_unit

BLOCK = 16
"""The grid's sides are multiples of this many cells."""
RIVER = 10.0
"""Dear enough that a ship from Rotterdam to Genoa goes by Gibraltar, and not up the Rhine and down the Rhône."""
LAND = 400.0
"""Land is dear but not forbidden, so that a port on a canal that the chart lacks can still be reached."""

_CELLS = 700_000
_FINEST_DEG = 0.004
_INLAND_NM = 3.0
_SHORE, _MOSTLY_DRY_SHORE, _INSHORE = 5.0, 9.0, 1.5


class WaterGrid:
    """Routes keep about `offing_cells` from the coast where they can."""

    def __init__(self, box: Box, offing_cells: float) -> None:
        self.cell = max(_FINEST_DEG, (box.width * box.height / _CELLS) ** 0.5)
        self.origin = np.array([box.west, box.south])
        rows, columns = (BLOCK * int(np.ceil(side / self.cell / BLOCK)) for side in (box.height, box.width))
        self.shape = (rows, columns)
        box = Box(box.west, box.south, box.west + columns * self.cell, box.south + rows * self.cell)

        coast = shores.land(box, self.cell)
        # A cell that the coast passes through holds some water: this keeps straits narrower than a cell open.
        shore, dry = self._touched(coast.without_seams()), self._inside(coast)
        offing = distance_transform_edt(~(dry | shore)) if shore.any() or dry.any() else np.full(self.shape, np.inf)
        self.cost = (1 + _INSHORE * np.clip(1 - offing / offing_cells, 0, 1) ** 2).astype(np.float32)
        self.cost[dry] = LAND
        self.cost[shore] = np.where(dry[shore], _MOSTLY_DRY_SHORE, _SHORE)
        self.cost[self._touched(shores.rivers(box, self.cell)) & dry & ~shore] = RIVER
        self.row_nm = self.cell * nm_per_unit(box.south + (np.arange(rows) + 0.5) * self.cell)

    def to_cells(self, points: np.ndarray) -> np.ndarray:
        return (points - self.origin) / self.cell

    def to_plane(self, cells: np.ndarray) -> np.ndarray:
        return cells * self.cell + self.origin

    def inland(self, point: np.ndarray) -> bool:
        """Whether no open water lies within a few miles."""
        column, row = self.to_cells(point).astype(int)
        reach = int(_INLAND_NM / self.row_nm[row]) + 2
        around = self.cost[max(row - reach, 0) : row + reach + 1, max(column - reach, 0) : column + reach + 1]
        return bool(around.min() >= _SHORE)

    def along(self, start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cost and the length in n mile of each small step on the straight line between two places in cells."""
        cells = float(np.hypot(*(end - start)))
        steps = int(2 * cells) + 1
        column, row = (start + np.outer((np.arange(steps) + 0.5) / steps, end - start)).astype(int).T
        return self.cost[row, column], self.row_nm[row] * (cells / steps)

    def _inside(self, rings: shores.Outlines) -> np.ndarray:
        """Each row of cells turns from sea to land, or back, wherever a ring crosses it."""
        start, end = (self.to_cells(points) for points in rings.edges())
        first, last = (np.ceil(y - 0.5).clip(0, self.shape[0]).astype(int) for y in (start[:, 1], end[:, 1]))
        edge, nth = _spread(np.abs(last - first))
        row, start, end = np.minimum(first, last)[edge] + nth, start[edge], end[edge]
        x = start[:, 0] + (row + 0.5 - start[:, 1]) * (end[:, 0] - start[:, 0]) / (end[:, 1] - start[:, 1])
        turns = np.zeros((self.shape[0], self.shape[1] + 1), dtype=np.uint8)
        np.bitwise_xor.at(turns, (row, np.ceil(x - 0.5).clip(0, self.shape[1]).astype(int)), 1)
        return np.bitwise_xor.accumulate(turns, axis=1)[:, :-1].astype(bool)

    def _touched(self, lines: shores.Outlines) -> np.ndarray:
        start, end = (self.to_cells(points) for points in lines.edges())
        size = np.array(self.shape[::-1])
        near = ((np.maximum(start, end) >= 0) & (np.minimum(start, end) < size)).all(axis=1)
        start, end = start[near], end[near]
        steps = (2 * np.abs(end - start).max(axis=1, initial=0)).astype(int) + 1
        edge, nth = _spread(steps + 1)
        cells = np.floor(start[edge] + (end - start)[edge] * (nth / steps[edge])[:, None]).astype(int)
        column, row = cells[((cells >= 0) & (cells < size)).all(axis=1)].T
        touched = np.zeros(self.shape, dtype=bool)
        touched[row, column] = True
        return touched


def _spread(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For counts (2, 3): whose each item is (0, 0, 1, 1, 1), and its place among them (0, 1, 0, 1, 2)."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (counts.cumsum() - counts)[owner]
