"""Turns a sweep's summary into charts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from vtmodel.i18n import tr, tr_n
from vtmodel.studies.columns import COLUMNS
from vtmodel.studies.results import Chart, Curve, Stroke, no_plan_marks, y_range
from vtmodel.studies.trials import Measure

Rows = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Panel:
    """One chart, by the keys of the summary's columns."""

    x: str
    y: str
    colour_by: str | None = None
    network: str | None = None
    """Show this network alone. Where several are shown, the later ones are dashed."""


def draw_panels(panels: Sequence[Panel], summary: Rows, reference: Measure | None) -> tuple[Chart, ...]:
    """Charts of the same figure share their scale."""
    lines = [[*_guide(panel, summary, reference), *_lines(panel, summary)] for panel in panels]
    charts = []
    for panel, curves in zip(panels, lines, strict=True):
        alike = [curve for other, drawn in zip(panels, lines, strict=True) if other.y == panel.y for curve in drawn]
        span = y_range(alike, panel.y)
        crosses = (
            no_plan_marks((row[panel.x] for row in rows if row["infeasible"]), span, colour, group)
            for colour, group, rows in _groups(panel, summary)
        )
        header = COLUMNS[panel.y].header
        charts.append(
            Chart(
                title=f"{header} · {panel.network}" if panel.network else header,
                x_key=panel.x,
                y_key=panel.y,
                x_ticks=tuple(sorted({row[panel.x] for row in summary})),
                y_range=span,
                curves=tuple(curve for curve in (*curves, *crosses) if curve.x),
            )
        )
    return tuple(charts)


def level_guide(xs: Sequence[float], y: float) -> Iterator[Curve]:
    """The level of the user's unchanged scenario, if it has a plan."""
    if not math.isnan(y):
        yield Curve(x=(min(xs), max(xs)), y=(y, y), note=tr("As it stands"), stroke=Stroke.GUIDE)


def _guide(panel: Panel, summary: Rows, reference: Measure | None) -> Iterator[Curve]:
    if reference and panel.y != "seconds":
        yield from level_guide([row[panel.x] for row in summary], getattr(reference, panel.y))


def _lines(panel: Panel, summary: Rows) -> Iterator[Curve]:
    for colour, group, rows in _groups(panel, summary):
        networks = list(dict.fromkeys(row.get("network") for row in rows))
        for i, network in enumerate(networks):
            line = [row for row in rows if row.get("network") == network]
            note = str(network) if len(networks) > 1 else ""
            yield _curve(panel.x, panel.y, line, group, note, colour, Stroke.DASHED if i else Stroke.SOLID)
            if len(networks) == 1 and (printed := f"printed_{panel.y}") in line[0]:
                yield _curve(panel.x, printed, line, group, tr("Printed model"), colour, Stroke.DOTTED)
        unproven = [row for row in rows if row["proven"] < row["solves"]]
        yield _curve(panel.x, panel.y, unproven, group, tr("Not all proven"), colour, Stroke.HOLLOW)


def _curve(x: str, y: str, rows: Rows, group: str, note: str, colour: int, stroke: Stroke) -> Curve:
    barred = stroke in (Stroke.SOLID, Stroke.DASHED) and f"{y}_ci" in rows[0]
    margins = (row[f"{y}_ci"] for row in rows) if barred else ()
    return Curve(
        x=tuple(row[x] for row in rows),
        y=tuple(row[y] for row in rows),
        margin=tuple(0.0 if math.isnan(margin) else margin for margin in margins),
        group=group,
        note=note,
        colour=colour,
        stroke=stroke,
    )


def _groups(panel: Panel, summary: Rows) -> Iterator[tuple[int, str, Rows]]:
    """Each colour, its name in the legend and its rows."""
    rows = [row for row in summary if panel.network in (None, row.get("network"))]
    if panel.colour_by is None:
        yield 0, "", rows
        return
    for colour, value in enumerate(dict.fromkeys(row[panel.colour_by] for row in rows)):
        yield colour, _group_name(panel.colour_by, value), [row for row in rows if row[panel.colour_by] == value]


def _group_name(key: str, value: Any) -> str:
    if key == "leaders":
        return tr_n("{n} leader", "{n} leaders", value)
    if key == "followers":
        return tr_n("{n} follower", "{n} followers", value)
    if key == "mean_delay_h":
        return tr("Mean delay {hours:g} h", hours=value)
    return str(value)
