"""Where the ports go on the chart, and the ways between them."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

import numpy as np

from vtmodel.checks.checker import Checker
from vtmodel.checks.network import check_ports
from vtmodel.geo.estimates import has_position, positions
from vtmodel.geo.mercator import length_nm
from vtmodel.geo.schematic import along_a_line, spread_out
from vtmodel.inputs.tables import Inputs
from vtmodel.scenario import Scenario

Pair = tuple[str, str]
Ways = dict[Pair, np.ndarray]


class Kind(Enum):
    MAP = auto()
    SCHEMATIC = auto()
    RIVER = auto()


@dataclass(frozen=True)
class Layout:
    """Points are in the Mercator plane on a map, else in n mile."""

    kind: Kind
    points: dict[str, tuple[float, float]]
    used: tuple[str, ...]
    """The hub and the vessels' ports; all ports while there are no vessels."""
    without_position: tuple[str, ...] = ()
    chain: tuple[str, ...] = ()
    """The ports in use in their order, where the table of a map says that they lie along one river."""


def ports_alone(inputs: Inputs) -> Scenario | None:
    """What can be charted of tables that are still being filled in: the ports with a position, if the hub has one."""
    ports, hub = check_ports(Checker(inputs))
    placed = tuple(port for port in ports.values() if has_position(port))
    if hub not in (port.name for port in placed):
        return None
    blanks = ((None,) * len(placed),) * len(placed)
    return Scenario(ports=placed, hub=hub, distances_nm=blanks, leaders=(), followers=())


def lay_out(scenario: Scenario) -> Layout:
    """A map if every port in use has a position; else a line if the ports lie along one; else a schematic."""
    network, hub = scenario.network, scenario.hub
    reachable = sorted(name for name in network.ports if np.isfinite(network.distance_nm(hub, name)))
    placed = sorted(port.name for port in scenario.ports if has_position(port))
    feeders = {vessel.port for vessel in scenario.voyages} or set(placed or reachable)
    used = (hub, *sorted(feeders - {hub}))
    lacking = tuple(name for name in used if name not in placed)
    if not lacking:
        points = dict(zip(used, positions([scenario.port_named[name] for name in used]), strict=True))
        middle = float(np.mean([x for x, _ in points.values()]))
        for name in placed:
            ((x, y),) = positions([scenario.port_named[name]])
            points.setdefault(name, (x + 360 * round((middle - x) / 360), y))
        line = along_a_line(_table(scenario, used), 0.003) if set(used) <= set(reachable) and len(used) > 3 else None
        return Layout(Kind.MAP, points, used, chain=() if line is None else tuple(used[i] for i in line.argsort()))

    names = (hub, *(name for name in reachable if name != hub))
    table = _table(scenario, names)
    line = along_a_line(table)
    xy = spread_out(table) if line is None else np.column_stack([line, np.zeros(len(line))])
    points = {name: (x, y) for name, (x, y) in zip(names, xy.tolist(), strict=True)}
    return Layout(Kind.SCHEMATIC if line is None else Kind.RIVER, points, names, lacking if placed else ())


def _table(scenario: Scenario, names: tuple[str, ...]) -> np.ndarray:
    rows = [scenario.network.index[name] for name in names]
    return scenario.network.shortest_nm[np.ix_(rows, rows)]


def find_way(scenario: Scenario, layout: Layout, pair: Pair) -> np.ndarray:
    """The first way on a map takes a moment, and a window asks in the background."""
    straight = np.array([layout.points[name] for name in pair])
    if layout.kind != Kind.MAP:
        return straight
    if layout.chain:  # by the ports between, so that all ways take the same arm of a delta
        start, end = map(layout.chain.index, pair)
        if abs(end - start) > 1:
            passed = layout.chain[min(start, end) : max(start, end) + 1][:: 1 if start < end else -1]
            return np.vstack([find_way(scenario, layout, hop) for hop in pairwise(passed)])
    from vtmodel.geo.waterways import waterways  # scipy is slow to import

    ways = waterways(tuple(layout.points[name] for name in layout.used), for_drawing=True)
    way = ways.way(layout.used.index(pair[0]), layout.used.index(pair[1]))
    # Where the table is far shorter than any way on the chart, it knows of a canal that the chart lacks.
    table_nm = scenario.network.distance_nm(*pair)
    return straight if length_nm(straight) <= table_nm < length_nm(way) / 4 else way


def in_search_order(layout: Layout, pairs: Iterable[Pair]) -> list[Pair]:
    """Ways that share an end share one search."""
    return sorted(set(pairs), key=lambda pair: sorted(map(layout.used.index, pair)))
