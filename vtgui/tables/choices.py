"""What a cell's drop-down offers."""

from functools import cache
from zoneinfo import available_timezones

from vtgui.tables.grid import Grid
from vtmodel.i18n import tr
from vtmodel.inputs.fields import DIRECTIONS, YES, Kind, TableName

_LISTED = frozenset((Kind.PORT, Kind.LEADER, Kind.FLAG, Kind.DIRECTION, Kind.ZONE))


def has_list(grid: Grid, row: int, column: int) -> bool:
    field = grid.field(row, column)
    return field is not None and field.kind in _LISTED


def has_calendar(grid: Grid, row: int, column: int) -> bool:
    field = grid.field(row, column)
    return field is not None and (field.kind == Kind.DATE or (field.kind == Kind.TIME and grid.inputs.dated))


def choices(grid: Grid, row: int, column: int) -> list[str]:
    field = grid.field(row, column)
    match field and field.kind:
        case Kind.PORT:
            return sorted(set(filter(None, grid.inputs.names(TableName.PORTS))), key=str.casefold)
        case Kind.LEADER:
            return list(dict.fromkeys(filter(None, grid.inputs.names(TableName.LEADERS))))
        case Kind.FLAG:
            return [tr(YES)]
        case Kind.DIRECTION:
            return [tr(direction) for direction in DIRECTIONS]
        case Kind.ZONE:
            return list(_zones())
    return []


@cache
def _zones() -> tuple[str, ...]:
    return ("UTC", *sorted(zone for zone in available_timezones() if "/" in zone and not zone.startswith("Etc/")))
