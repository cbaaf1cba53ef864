"""Reads OpenDocument spreadsheets.

The libraries for this either turn an error cell into a blank, which would read #N/A as "no deadline", or unfold a
million repeated empty cells in memory. The part of the format that is needed is small enough to stream here.
"""

import re
import zipfile
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring, iterparse

from vtmodel.inputs import limits
from vtmodel.inputs.cells import UNCALCULATED
from vtmodel.inputs.tables import Cell
from vtmodel.workbook.sources.grid import Grid, Source, from_serial

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


class _Styles:
    """Which styles hide a sheet, and which strike their text through."""

    def __init__(self) -> None:
        self.hiding: set[str | None] = set()
        self._parents: dict[str | None, str | None] = {}
        self._struck: dict[str | None, bool] = {}

    def add(self, node: Element) -> None:
        name = node.get(f"{_STYLE}name")
        self._parents[name] = node.get(f"{_STYLE}parent-style-name")
        for part in node:
            if part.get(f"{_TABLE}display") == "false":
                self.hiding.add(name)
            if line := part.get(f"{_STYLE}text-line-through-style"):
                self._struck[name] = line != "none"

    def is_struck(self, name: str | None) -> bool:
        """A style that does not say so itself follows its parent."""
        for _ in self._parents:
            if name is None or name in self._struck:
                break
            name = self._parents.get(name)
        return self._struck.get(name, False)


def read_ods(archive: zipfile.ZipFile) -> Source:
    grids: list[Grid] = []
    styles = _Styles()
    if "styles.xml" in archive.namelist():
        for node in fromstring(archive.read("styles.xml")).iter(f"{_STYLE}style"):
            styles.add(node)
    column_styles: list[str | None] = []
    row = count = 0
    with archive.open("content.xml") as stream:
        for event, node in iterparse(stream, events=("start", "end")):
            if event == "start":
                if node.tag == f"{_TABLE}table":
                    hidden = node.get(f"{_TABLE}style-name") in styles.hiding
                    grids.append(Grid(node.get(f"{_TABLE}name", ""), hidden=hidden))
                    row, column_styles = 0, []
            elif node.tag == f"{_STYLE}style":
                styles.add(node)
            elif node.tag == f"{_TABLE}table-column":
                repeats = min(_repeats(node, "columns"), limits.MAX_COLUMNS - len(column_styles))
                column_styles += [node.get(f"{_TABLE}default-cell-style-name")] * repeats
            elif node.tag == f"{_TABLE}table-row":
                cells, struck = _row(node, grids[-1], row, styles, column_styles)
                rows = range(row, row + _repeats(node, "rows"))
                count += len(cells) * len(rows)
                limits.check_cells(count)
                for r in rows if cells else ():
                    grids[-1].rows[r] = dict(cells)
                    grids[-1].struck.update((r, column) for column in struck)
                    if node.get(f"{_TABLE}visibility") in ("collapse", "filter"):
                        grids[-1].hidden_rows.add(r)
                row = rows.stop
                node.clear()
    return Source(grids)


def _repeats(node: Element, way: str) -> int:
    return int(node.get(f"{_TABLE}number-{way}-repeated", 1))


def _row(
    node: Element, grid: Grid, row: int, styles: _Styles, column_styles: list[str | None]
) -> tuple[dict[int, Cell], list[int]]:
    """The row's cells, and the columns of those that are struck through."""
    cells: dict[int, Cell] = {}
    struck: list[int] = []
    column = 0
    for cell in node:
        columns = range(column, column + _repeats(cell, "columns"))
        value = _value(cell) if cell.tag == f"{_TABLE}table-cell" else None
        if value is not None:
            limits.check_cells(len(cells) + len(columns))
            cells.update(dict.fromkeys(columns, value))
            down, across = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if down * across > 1:
                grid.merged.append((row, column, row + down - 1, column + across - 1))
            # A cell without a style takes its row's, or else its column's. A part of its text may have another.
            style = cell.get(f"{_TABLE}style-name") or node.get(f"{_TABLE}default-cell-style-name")
            style = style or next(iter(column_styles[column : column + 1]), None)
            if any(map(styles.is_struck, (style, *(part.get(f"{_TEXT}style-name") for part in cell.iter())))):
                struck += columns
        column = columns.stop
    return cells, struck


def _value(cell: Element) -> Cell:
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    lines = cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, lines))
    if formula and text.startswith(("#", "Err:")):
        return text
    if kind in ("float", "percentage", "currency"):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind == "date":
        moment = datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
        return moment.replace(microsecond=0) + timedelta(seconds=round(moment.microsecond / 1e6))
    if kind == "time" and (found := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        span = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        return -span if found[1] else from_serial(span / timedelta(days=1), "time", False)
    if formula and kind is None and not lines:
        return f"{UNCALCULATED} {formula.removeprefix('of:')}"
    return text if text.strip() else None


def _text(node: Element) -> str:
    spaces = min(int(node.get(f"{_TEXT}c", 1)), 100) if node.tag in (f"{_TEXT}s", f"{_TEXT}tab") else 0
    return " " * spaces + (node.text or "") + "".join(_text(part) + (part.tail or "") for part in node)
