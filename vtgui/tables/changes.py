"""Compares the tables before and after a step."""

from vtmodel.inputs.fields import VOYAGE_TABLES, TableName
from vtmodel.inputs.tables import Inputs

# A renamed port or leader also changes the tables that use it, so the cause comes first.
_CAUSES_FIRST = (TableName.PORTS, TableName.LOCKS, *VOYAGE_TABLES, *TableName)


def first_change(old: Inputs, new: Inputs) -> tuple[TableName, int, int] | None:
    """The first cell that differs, if the step was an edit of one table."""
    changed = [table for table in dict.fromkeys(_CAUSES_FIRST) if old.table(table) != new.table(table)]
    if not changed or (TableName.SETTINGS in changed and len(changed) > 1):
        return None
    before, after = old.table(changed[0]).rows, new.table(changed[0]).rows
    for row, (a, b) in enumerate(zip(before, after, strict=False)):
        if a != b:
            return changed[0], row, next((i for i, pair in enumerate(zip(a, b, strict=False)) if pair[0] != pair[1]), 0)
    return changed[0], max(min(len(before), len(after) - 1), 0), 0
