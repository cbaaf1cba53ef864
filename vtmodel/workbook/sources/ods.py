"""Reads OpenDocument spreadsheets.

The libraries for this either turn an error cell into a blank, which would read #N/A as "no deadline", or unfold a
million repeated empty cells in memory. The part of the format that is needed is small enough to stream here.
"""

import re
import zipfile
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from vtmodel.inputs import limits
from vtmodel.inputs.cells import UNCALCULATED
from vtmodel.inputs.tables import Cell
from vtmodel.workbook.sources.grid import Grid, Source, from_serial

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_ods(archive: zipfile.ZipFile) -> Source:
    grids: list[Grid] = []
    hidden_styles: set[str | None] = set()
    row = count = 0
    with archive.open("content.xml") as stream:
        for event, node in iterparse(stream, events=("start", "end")):
            if event == "start":
                if node.tag == f"{_TABLE}table":
                    hidden = node.get(f"{_TABLE}style-name") in hidden_styles
                    grids.append(Grid(node.get(f"{_TABLE}name", ""), hidden=hidden))
                    row = 0
            elif node.tag == f"{_STYLE}style" and any(part.get(f"{_TABLE}display") == "false" for part in node):
                hidden_styles.add(node.get(f"{_STYLE}name"))
            elif node.tag == f"{_TABLE}table-row":
                repeats = int(node.get(f"{_TABLE}number-rows-repeated", 1))
                cells = _row(node, grids[-1], row)
                count += len(cells) * repeats
                limits.check_cells(count)
                for r in range(row, row + repeats) if cells else ():
                    grids[-1].rows[r] = dict(cells)
                    if node.get(f"{_TABLE}visibility") in ("collapse", "filter"):
                        grids[-1].hidden_rows.add(r)
                row += repeats
                node.clear()
    return Source(grids)


def _row(node: Element, grid: Grid, row: int) -> dict[int, Cell]:
    cells: dict[int, Cell] = {}
    column = 0
    for cell in node:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        value = _value(cell) if cell.tag == f"{_TABLE}table-cell" else None
        if value is not None:
            limits.check_cells(len(cells) + repeats)
            cells.update(dict.fromkeys(range(column, column + repeats), value))
            down, across = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if down * across > 1:
                grid.merged.append((row, column, row + down - 1, column + across - 1))
        column += repeats
    return cells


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
