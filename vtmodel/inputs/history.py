"""Copies finished and cancelled voyages into the history, and reads them back as rows that can be sailed again."""

from collections.abc import Mapping
from dataclasses import replace

from vtmodel.i18n import mark
from vtmodel.inputs.fields import FIELDS, IN_HISTORY, VOYAGE_TABLES, TableName
from vtmodel.inputs.tables import Cell, Inputs, Table, make_row, voyage_keys

HISTORY = TableName.HISTORY
ROLES = {TableName.LEADERS: mark("Leader"), TableName.FOLLOWERS: mark("Follower")}
SAILED, CANCELLED, STAYED_IN = "Sailed", "Cancelled", "Stayed in"

Record = dict[str, Cell]
"""A row's cells by their fields' keys."""


def record_of(inputs: Inputs, table: TableName, row: int) -> Record:
    return {field.key: cell for field, cell in zip(FIELDS[table], inputs.table(table).rows[row], strict=False)}


def own_cells(inputs: Inputs, table: TableName, row: int) -> dict[str, Cell]:
    """A row's cells in the user's own columns, by their headers."""
    cells = inputs.table(table)
    return dict(zip(cells.own, cells.rows[row][len(FIELDS[table]) :], strict=True))


def add_to_history(inputs: Inputs, outcomes: Mapping[str, Mapping[str, Cell]]) -> Inputs:
    """Append these voyages' rows whole, each with its outcome by the history's keys. The rows themselves stay.

    The outcome should give the direction, the origin and the destination, which a row need not spell out.
    """
    place_of = {key: (table, row) for table in VOYAGE_TABLES for row, key in enumerate(voyage_keys(inputs, table))}
    places, old = [place_of[key] for key in outcomes], inputs.history
    own = tuple(dict.fromkeys((*old.own, *(header for table, _ in places for header in inputs.table(table).own))))
    rows = [(*row, *[None] * (len(own) - len(old.own))) for row in old.rows]
    for (table, row), outcome in zip(places, outcomes.values(), strict=True):
        record = record_of(inputs, table, row)
        cells = {IN_HISTORY.get(key, key): cell for key, cell in record.items() if key != "port"}
        cells |= {"role": ROLES[table], "ready": record["ready"], **outcome}
        rows.append((*make_row(HISTORY, **cells), *map(own_cells(inputs, table, row).get, own)))
    formats = {(HISTORY, header, code) for table, header, code in inputs.own_formats if table in VOYAGE_TABLES}
    formats = {one for one in formats if one[1] in own and one[1] not in old.own}
    return replace(inputs, history=Table(tuple(rows), own), own_formats=inputs.own_formats | formats)


def is_leader(role: Cell) -> bool:
    return str(role).strip().casefold() in ("leader", "领航船")


def cancelled_rows(inputs: Inputs) -> set[int]:
    """The rows of the history that only keep their labels and their cells. They moved no ship."""
    outcomes = enumerate(inputs.column(HISTORY, "outcome"))
    return {
        row for row, cell in outcomes if str(cell).strip().casefold() in ("cancelled", "canceled", "取消", "已取消")
    }


def as_voyage(inputs: Inputs, row: int) -> tuple[TableName, Record]:
    """The table that a row of the history came from, and its cells there, with Ready as it was first planned."""
    past = record_of(inputs, HISTORY, row)
    table = TableName.LEADERS if is_leader(past["role"]) else TableName.FOLLOWERS
    record = {field.key: past.get(IN_HISTORY.get(field.key, field.key)) for field in FIELDS[table]}
    feeder_end = "origin" if past["direction"] == "Backhaul" else "destination"
    arrived = past["planned_arrival"] if past["arrived"] is None else past["arrived"]
    return table, record | {"port": past[feeder_end], "ready": past["ready"], "arrived": arrived}
