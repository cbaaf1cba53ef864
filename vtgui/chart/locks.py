"""River locks on the chart. Each lies on the way between the two ports whose kilometre marks enclose it."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QRectF

from vtgui.chart.layout import Layout, Pair
from vtgui.drawing.ink import Ink
from vtmodel.scenario import Scenario


class LockSite(NamedTuple):
    name: str
    pair: Pair
    share: float
    """How much of the way from the first port to the second lies before it."""


def lock_sites(scenario: Scenario, layout: Layout) -> Iterator[LockSite]:
    """A lock beyond the last port in use is passed by nobody, and has no site."""
    km_of = scenario.river.km_of
    for low, high in pairwise(sorted((port for port in layout.used if port in km_of), key=km_of.__getitem__)):
        for lock in scenario.river_locks:
            if km_of[low] <= lock.river_km < km_of[high]:
                yield LockSite(lock.name, (low, high), (lock.river_km - km_of[low]) / (km_of[high] - km_of[low]))


def draw_lock(ink: Ink, x: float, y: float) -> None:
    """A chamber between two gates, as in the timeline."""
    ink.box(QRectF(x - 3.5, y - 4.5, 7, 9), ink.scheme.surface)
    for gate in (x - 3.5, x + 3.5):
        ink.line(gate, y - 7, gate, y + 7, ink.scheme.text, 1.8)
