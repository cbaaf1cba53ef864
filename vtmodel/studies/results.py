"""What a study gives: tables, sentences, and charts that the window, Excel and PNG all draw alike."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import TYPE_CHECKING

from vtmodel.i18n import tr
from vtmodel.studies.columns import COLUMNS, Column, Kind

if TYPE_CHECKING:
    import pandas as pd  # slow to import, and the window needs this module to open

    from vtmodel.studies.roles import Mix

PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#332288")
"""For files. It is safe for colour-blind readers (Okabe and Ito)."""
GREY = "#5d6b7a"
_MOST_Y_STEPS = 8


class Stroke(Enum):
    SOLID = auto()
    DASHED = auto()
    DOTTED = auto()
    GUIDE = auto()
    """A thin line to read values against."""
    CROSSES = auto()
    """Marks along the foot of the chart."""
    HOLLOW = auto()
    """Open marks, laid over a curve's own."""
    STAR = auto()

    @property
    def joined(self) -> bool:
        return self in (Stroke.SOLID, Stroke.DASHED, Stroke.DOTTED, Stroke.GUIDE)


@dataclass(frozen=True, kw_only=True)
class Curve:
    """The legend explains the colour by `group` and the stroke by `note`."""

    x: tuple[float, ...] = ()
    y: tuple[float, ...] = ()
    """NaN leaves a gap."""
    margin: tuple[float, ...] = ()
    """Half the width of the confidence interval at each point; empty if there is none."""
    group: str = ""
    note: str = ""
    colour: int | None = None
    """A place in the palette; None is grey."""
    stroke: Stroke = Stroke.SOLID

    @property
    def label(self) -> str:
        return " · ".join(part for part in (self.group, self.note) if part)

    @property
    def points(self) -> list[tuple[float, float]]:
        return list(zip(self.x, self.y, strict=True))

    @property
    def file_colour(self) -> str:
        return GREY if self.colour is None else PALETTE[self.colour % len(PALETTE)]

    def extent(self, widest_margin: float) -> Iterable[float]:
        for y, margin in zip(self.y, self.margin or [0.0] * len(self.y), strict=True):
            if not math.isnan(y):
                yield from (y - min(margin, widest_margin), y + min(margin, widest_margin))


@dataclass(frozen=True, kw_only=True)
class Chart:
    title: str
    x_key: str
    y_key: str
    x_ticks: tuple[float, ...]
    """The whole grid, so that the axis stands still while the curves fill in."""
    y_range: tuple[float, float]
    curves: tuple[Curve, ...]

    @property
    def x(self) -> Column:
        return COLUMNS[self.x_key]

    @property
    def y(self) -> Column:
        return COLUMNS[self.y_key]

    @property
    def log_x(self) -> bool:
        return self.x_key == "penalty_ratio"

    @property
    def y_step(self) -> float:
        """A round distance between grid lines."""
        height = self.y_range[1] - self.y_range[0]
        unit = 10.0 ** math.floor(math.log10(height / _MOST_Y_STEPS))
        return next(unit * factor for factor in (1, 2, 5, 10) if height / (unit * factor) <= _MOST_Y_STEPS + 0.001)

    @property
    def y_ticks(self) -> dict[float, str]:
        """Each grid line within the range, and its label."""
        (low, high), step = self.y_range, self.y_step
        levels = [i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)]
        if self.y.kind == Kind.SHARE:
            return {level: f"{100 * level:g}%".replace("-", "−") for level in levels}
        return {level: f"{level:,.10g}" for level in levels}


def y_range(curves: Sequence[Curve], y_key: str) -> tuple[float, float]:
    """Room for the curves with their intervals. It includes zero; only a saving goes below it."""
    means = [0.0, *(value for curve in curves for value in curve.extent(0.0))]
    # After two or three draws an interval is so wide that showing all of it would flatten the curves.
    values = [0.0, *(value for curve in curves for value in curve.extent((max(means) - min(means)) / 2))]
    low, high = min(values) if y_key.endswith("saving") else 0.0, max(values)
    room = 0.06 * (high - low) or (0.1 if COLUMNS[y_key].kind == Kind.SHARE else 1.0)
    return low - room if low else 0.0, high + room


def no_plan_marks(xs: Iterable[float], span: tuple[float, float], colour: int, group: str = "") -> Curve:
    """Crosses for the points where no plan exists. Each colour has its own row, so that none hides another."""
    x = tuple(xs)
    foot = span[0] + (span[1] - span[0]) * 0.035 * (1 + colour)
    return Curve(x=x, y=(foot,) * len(x), group=group, note=tr("No plan exists"), colour=colour, stroke=Stroke.CROSSES)


def legend(charts: Iterable[Chart]) -> list[Curve]:
    """One sample for each colour, then one for each stroke that needs explaining."""
    curves = [curve for chart in charts for curve in chart.curves if curve.x]
    groups = {curve.group: Curve(group=curve.group, colour=curve.colour) for curve in curves if curve.group}
    notes = {curve.note: replace(curve, x=(), y=(), margin=(), group="") for curve in curves if curve.note}
    return [*groups.values(), *(replace(note, colour=None) if groups else note for note in notes.values())]


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    key: str
    title: str
    setup: str
    """What was run: enough to run it again."""
    findings: tuple[str, ...]
    summary: "pd.DataFrame"
    """One row for each point. A `_ci` column is half the width of the mean's 95% confidence interval."""
    solves: "pd.DataFrame"
    """One row for each solve."""
    charts: tuple[Chart, ...]
    complete: bool
    mixes: "Mapping[int, Mix]" = field(default_factory=dict)
    """Of the fleet mix alone: the choice for each number of leaders, the cheapest first."""

    @property
    def remarks(self) -> tuple[str, ...]:
        """The findings, for a reader who did not see the study run."""
        return self.findings if self.complete else (tr("This study was not run to its end."), *self.findings)
