"""Adds, renames and deletes the user's own columns."""

from vtmodel.inputs.fields import FIELDS, TableName
from vtmodel.inputs.names import folded
from vtmodel.inputs.tables import Inputs, Table


def add(inputs: Inputs, table: TableName, header: str) -> Inputs:
    old = inputs.table(table)
    own = (*old.own, _free(header, table, old.own))
    return inputs.with_table(table, Table(tuple((*row, None) for row in old.rows), own))


def rename(inputs: Inputs, table: TableName, column: int, header: str) -> Inputs:
    old, at = inputs.table(table), column - len(FIELDS[table])
    before, after = old.own[:at], old.own[at + 1 :]
    return inputs.with_table(table, Table(old.rows, (*before, _free(header, table, before + after), *after)))


def delete(inputs: Inputs, table: TableName, column: int) -> Inputs:
    old, at = inputs.table(table), column - len(FIELDS[table])
    rows = tuple(row[:column] + row[column + 1 :] for row in old.rows)
    return inputs.with_table(table, Table(rows, old.own[:at] + old.own[at + 1 :]))


def _free(header: str, table: TableName, own: tuple[str, ...]) -> str:
    """Two columns under one header could not be told apart when the file is opened again."""
    taken = {folded(text) for text in (*own, *(field.header for field in FIELDS[table]))}
    names = (header, *(f"{header} ({n})" for n in range(2, len(taken) + 3)))
    return next(name for name in names if folded(name) not in taken)
