"""One chart of a study, in pyqtgraph."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen

from vtgui import theme
from vtgui.formatting import escape, tooltip
from vtmodel.studies.results import Chart, Curve, Stroke

_DASHES = {Stroke.DASHED: [3.0, 2.0], Stroke.DOTTED: [0.6, 2.0], Stroke.GUIDE: [6.0, 4.0]}
MARKS = {
    Stroke.SOLID: ("o", 6),
    Stroke.DASHED: ("s", 5),
    Stroke.HOLLOW: ("o", 8),
    Stroke.CROSSES: ("x", 10),
    Stroke.STAR: ("star", 18),
}
"""The symbol and its size in pixels."""


def ink(curve: Curve) -> QColor:
    return QColor(theme.colours().muted if curve.colour is None else theme.train_colour(curve.colour))


def mark_fill(curve: Curve) -> QColor:
    return QColor(theme.colours().surface) if curve.stroke == Stroke.HOLLOW else ink(curve)


def line_pen(curve: Curve) -> QPen:
    return pg.mkPen(ink(curve), width=1 if curve.stroke == Stroke.GUIDE else 2, dash=_DASHES.get(curve.stroke))


class StudyPlot(pg.PlotWidget):
    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setMinimumSize(200, 170)
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plotItem.layout.setContentsMargins(4, 4, 14, 4)

    def show_chart(self, chart: Chart) -> None:
        colours = theme.colours()
        self.plotItem.clear()
        self.setAccessibleName(chart.title)
        self.setBackground(colours.surface)
        self.setTitle(escape(chart.title), color=colours.text, bold=True, size=f"{self.font().pointSize()}pt")
        places = _places(chart, chart.x_ticks)
        levels = list(chart.y_ticks.items())
        self._dress_axis("bottom", list(zip(places, map(chart.x.text, chart.x_ticks), strict=True)))
        self._dress_axis("left", levels)
        self.getAxis("bottom").setLabel(escape(chart.x.header), color=colours.muted)
        self.getAxis("left").setWidth(12 + max(self.fontMetrics().horizontalAdvance(text) for _, text in levels))
        for level, _ in levels:
            self.addItem(pg.InfiniteLine(level, 0, pg.mkPen(colours.grid if level else colours.muted)))
        for curve in chart.curves:
            self._draw(chart, curve, (places[-1] - places[0]) / 70)
        self.setXRange(places[0], places[-1], padding=0.05)
        self.setYRange(*chart.y_range, padding=0.02)

    def _dress_axis(self, side: str, ticks: list[tuple[float, str]]) -> None:
        axis = self.getAxis(side)
        axis.setTicks([ticks])
        axis.setPen(theme.colours().border)
        axis.setTextPen(theme.colours().muted)
        axis.setStyle(tickLength=3, hideOverlappingLabels=False)
        axis.enableAutoSIPrefix(False)

    def _draw(self, chart: Chart, curve: Curve, cap: float) -> None:
        x, y = np.array(_places(chart, curve.x)), np.array(curve.y, dtype=float)
        shown = np.isfinite(y)
        if not shown.any():
            return
        if curve.margin:
            faint = ink(curve)
            faint.setAlphaF(0.55)
            height = 2 * np.array(curve.margin)[shown]
            self.addItem(pg.ErrorBarItem(x=x[shown], y=y[shown], height=height, beam=cap, pen=pg.mkPen(faint)))
        if curve.stroke.joined:
            self.addItem(pg.PlotCurveItem(x, y, pen=line_pen(curve), connect="finite", antialias=True))
        if curve.stroke in MARKS:
            symbol, size = MARKS[curve.stroke]
            marks = pg.ScatterPlotItem(
                x[shown],
                y[shown],
                symbol=symbol,
                size=size,
                pen=pg.mkPen(ink(curve), width=1.5 if curve.stroke == Stroke.HOLLOW else 1),
                brush=mark_fill(curve),
                antialias=True,
                hoverable=True,
                hoverSize=size + 3,
                data=np.flatnonzero(shown),
                tip=lambda x, y, data: _tip(chart, curve, data),
            )
            self.addItem(marks)


def _tip(chart: Chart, curve: Curve, i: Any) -> str:
    lines = [curve.label, f"{chart.x.header}: {chart.x.text(curve.x[i])}"]
    if curve.stroke != Stroke.CROSSES:
        margin = f" ± {chart.y.text(curve.margin[i])}" if curve.margin else ""
        lines.append(f"{chart.y.header}: {chart.y.text(curve.y[i])}{margin}")
    return tooltip("\n".join(filter(None, lines)))


def _places(chart: Chart, xs: Sequence[float]) -> list[float]:
    return [math.log2(x) if chart.log_x else float(x) for x in xs]
