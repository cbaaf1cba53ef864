"""Reads back input sheets that nobody has touched since they were saved, cell for cell and with no interpreting.

So a recovered autosave has every bad cell, blank row and odd name just as the user left it.
"""

import contextlib
from datetime import datetime

from vtmodel.inputs.fields import FIELDS, SETTING_FIELDS, TableName, fields_in
from vtmodel.inputs.tables import Cell, Inputs, Row, Table
from vtmodel.workbook.sources.grid import Grid
from vtmodel.workbook.store.plan_store import Json


def layout_record(inputs: Inputs) -> Json:
    """What the cells alone do not tell: blank rows and columns at the ends, and dates written as text."""
    tables = {name: inputs.table(name) for name in TableName}
    return {
        "rows": {name: len(table.rows) for name, table in tables.items()},
        "own": {name: table.own for name, table in tables.items()},
        "estimates": sorted(inputs.estimates),
        "own_settings": len(inputs.own_settings),
        "text_dates": [
            (name, r, c)
            for name, table in tables.items()
            for r, row in enumerate(table.rows)
            for c, cell in enumerate(row)
            if isinstance(cell, datetime) and (cell.tzinfo or cell.year < 1901)
        ],
    }


def read_verbatim(grids: dict[TableName, Grid], layout: Json, version: int) -> Inputs:
    """The fields that came after this format version are blank."""
    text_dates = {tuple(at) for at in layout["text_dates"]}

    def cells(name: TableName, width: int, left: int = 0) -> list[Row]:
        def cell(r: int, c: int) -> Cell:
            value = grids[name].cell(r + 1, c + left)
            if text_dates and (name, r, c) in text_dates:
                with contextlib.suppress(ValueError):
                    return datetime.fromisoformat(str(value))
            return value

        return [tuple(cell(r, c) for c in range(width)) for r in range(layout["rows"][name])]

    def rows(name: TableName) -> Table:
        saved, own = len(fields_in(name, version)), tuple(layout["own"][name])
        later = (None,) * (len(FIELDS[name]) - saved)
        return Table(tuple(row[:saved] + later + row[saved:] for row in cells(name, saved + len(own))), own)

    settings, sheet = cells(TableName.SETTINGS, 1, left=1), grids[TableName.SETTINGS]
    own_rows = range(len(settings) + 2, len(settings) + 2 + layout["own_settings"])  # below the Format version
    inputs = Inputs(
        distances=Table(tuple(cells(TableName.DISTANCES, layout["rows"][TableName.PORTS], left=1))),
        settings=Table((*settings, *[(None,)] * (len(SETTING_FIELDS) - len(settings)))),
        distance_unit=str(grids[TableName.DISTANCES].cell(0, 0)),
        estimates=frozenset((row, column) for row, column in layout.get("estimates", ())),
        own_settings=tuple((str(sheet.cell(r, 0)), sheet.cell(r, 1)) for r in own_rows),
    )
    for name in grids.keys() - {TableName.DISTANCES, TableName.SETTINGS}:
        inputs = inputs.with_table(name, rows(name))
    return inputs
