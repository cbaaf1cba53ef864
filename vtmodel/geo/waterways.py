"""Finds the way by water between ports: round capes, through straits, up rivers."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

# numba, in another thread, enters scipy.linalg by this door. Coming in by another could deadlock the two imports.
import scipy.linalg.cython_blas  # noqa: F401
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from vtmodel.geo.mercator import Box, length_nm, mercator_y
from vtmodel.geo.water import BLOCK, LAND, RIVER, WaterGrid

Point = tuple[float, float]

_ICE_Y = float(mercator_y(-62.0)), float(mercator_y(74.0))
_WIDENINGS = 3
_CANAL_NM, _GAP_NM = 30.0, 12.0


class Waterways:
    """The ways between some points of the chart's plane. Each is found once, when first asked for."""

    def __init__(self, points: tuple[Point, ...], offing_cells: float) -> None:
        self._points, self._offing_cells = np.array(points), offing_cells
        self._meshes: dict[int, _Mesh] = {}
        self._ways: dict[tuple[int, int], np.ndarray] = {}

    def way(self, origin: int, destination: int) -> np.ndarray:
        """The corners of the way, with both ends. Asking in the order of the lower index is fastest."""
        if (origin, destination) not in self._ways:
            low, high = sorted((origin, destination))
            way = self._find(self._points[low], self._points[high])
            self._ways[low, high], self._ways[high, low] = way, way[::-1]
        return self._ways[origin, destination]

    def _find(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """A way that leaves the sea and comes back may have needed more room, to go round a peninsula."""
        straight, grid = np.array([start, end]), self._mesh(0).grid
        inland = grid.inland(start) and grid.inland(end)
        best, least_cost = straight, np.inf
        for widening in range(_WIDENINGS):
            way, cost, nm = self._mesh(widening).way(start, end)
            if cost @ nm < 0.6 * least_cost:  # a wider grid is coarser, so it must do clearly better
                best, least_cost = way, cost @ nm
            afloat = cost < (LAND if inland else RIVER)
            between = np.logical_or.accumulate(afloat) & np.logical_or.accumulate(afloat[::-1])[::-1]
            if nm[between & ~afloat].sum() <= max(_GAP_NM if inland else 0.0, 6 * nm.mean()):
                break
        # Neighbours inland are joined by some canal or arm of a river, even if the chart lacks it.
        return straight if inland and length_nm(straight) < min(_CANAL_NM, length_nm(best) / 2) else best

    def _mesh(self, widening: int) -> "_Mesh":
        if widening not in self._meshes:
            ports = Box.around(self._points)
            box = ports.grown(min(max(0.2 * ports.span, 0.5) * 5**widening, 100.0))
            south, north = min(_ICE_Y[0], ports.south - 1), max(_ICE_Y[1], ports.north + 1)
            box = Box(box.west, max(box.south, south), box.east, min(box.north, north))
            self._meshes[widening] = _Mesh(WaterGrid(box, self._offing_cells))
        return self._meshes[widening]


@lru_cache(maxsize=3)
def waterways(points: tuple[Point, ...], *, for_drawing: bool = False) -> Waterways:
    """Kept between calls, since plans change far more often than ports.

    For drawing, ways stand further out to sea, which leaves room for trains side by side but overstates distances.
    """
    return Waterways(points, 22.0 if for_drawing else 4.0)


class _Mesh:
    """The grid as a graph, with even stretches of sea or land merged into blocks: a tenth of the nodes to search."""

    def __init__(self, grid: WaterGrid) -> None:
        self.grid = grid
        self._node, self._centres, cost = _blocks(grid.cost)
        node, count = self._node, len(cost)
        links = []
        for a, b in (
            (node[:, :-1], node[:, 1:]),
            (node[:-1], node[1:]),
            (node[:-1, :-1], node[1:, 1:]),
            (node[:-1, 1:], node[1:, :-1]),
        ):
            differ = a != b
            links.append(a[differ].astype(np.int64) * count + b[differ])
        ordered = np.sort(np.concatenate(links))
        a, b = np.divmod(ordered[np.diff(ordered, prepend=-1) > 0], count)
        cost_nm = cost * grid.row_nm[self._centres[:, 1].astype(int)]
        weight = np.hypot(*(self._centres[a] - self._centres[b]).T) * (cost_nm[a] + cost_nm[b]) / 2
        graph = csr_array((weight, (a.astype(np.int32), b.astype(np.int32))), shape=(count, count))
        self._graph = graph.maximum(graph.T)
        self._tree: tuple[int, np.ndarray] = (-1, np.empty(0))

    def way(self, start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The way, and the cost and the n mile of each small step along it."""
        ends = self.grid.to_cells(np.array([start, end]))
        source, at = (int(self._node[int(row), int(column)]) for column, row in ends)
        root, before = self._tree
        if root != source:
            before = dijkstra(self._graph, indices=source, return_predecessors=True)[1]
            self._tree = (source, before)
        nodes = [at]
        while nodes[-1] != source:
            nodes.append(before[nodes[-1]])
        cells = np.vstack([ends[0], self._centres[nodes[-2:0:-1]], ends[1]])
        cells = self._pulled(cells)

        cost, nm = map(np.concatenate, zip(*(self.grid.along(a, b) for a, b in pairwise(cells)), strict=True))
        way = self.grid.to_plane(cells)
        way[0], way[-1] = start, end
        return way, cost, nm

    def _pulled(self, cells: np.ndarray) -> np.ndarray:
        """Leaves out each corner that a straight line can cut without growing longer or going nearer to the land."""
        column, row = cells.astype(int).T
        cost, cell_nm = self.grid.cost[row, column], self.grid.row_nm[row]
        steps = np.hypot(*np.diff(cells, axis=0).T)
        sailed, avoided = (
            np.concatenate([[0.0], np.cumsum(steps * (rate[:-1] + rate[1:]) / 2)])
            for rate in (cell_nm, (cost - 1) * cell_nm)
        )

        def cuts(i: int, j: int) -> bool:
            costs, nm = self.grid.along(cells[i], cells[j])
            return bool(
                costs.max() <= max(cost[i : j + 1].max(), 3.0)
                and nm.sum() <= 1.003 * (sailed[j] - sailed[i])
                and (costs - 1) @ nm <= avoided[j] - avoided[i] + cell_nm[i]
            )

        kept, last = [0], len(cells) - 1
        while (at := kept[-1]) < last:
            reach, stride = at + 1, 1
            while stride:
                if reach + stride <= last and cuts(at, reach + stride):
                    reach, stride = reach + stride, stride * 2
                else:
                    stride //= 2
            kept.append(reach)
        return cells[kept]


def _blocks(cost: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each cell's node, and each node's centre and cost."""
    levels = [(cost, cost)]
    while 2 ** (len(levels) - 1) < BLOCK:
        low, high = (
            extreme.reduce([cells[::2, ::2], cells[1::2, ::2], cells[::2, 1::2], cells[1::2, 1::2]])
            for extreme, cells in zip((np.minimum, np.maximum), levels[-1], strict=True)
        )
        levels.append((low, high))
    node = np.full(levels[-1][0].shape, -1, dtype=np.int32)
    centres, costs, count = [], [], 0
    for level, (low, high) in reversed(list(enumerate(levels))):
        row, column = np.nonzero((node < 0) & (high <= (1 + 0.35 / max(level, 1) ** 2) * low))
        node[row, column] = np.arange(count, count + len(row))
        count += len(row)
        centres.append((np.column_stack([column, row]) + 0.5) * 2**level)
        costs.append((low[row, column] + high[row, column]) / 2)
        if level:
            node = node.repeat(2, axis=0).repeat(2, axis=1)
    return node, np.concatenate(centres), np.concatenate(costs)
