"""Turns Origin and Destination columns into each voyage's feeder port and direction."""

from collections import Counter
from dataclasses import replace

from vtmodel.i18n import tr, tr_n
from vtmodel.inputs.fields import DIRECTIONS, TableName, field_named
from vtmodel.inputs.findings import Severity
from vtmodel.inputs.names import NameIndex
from vtmodel.inputs.spelling import short
from vtmodel.workbook.column_map import ColumnUse
from vtmodel.workbook.read.entries import Entry, Notes, Record
from vtmodel.workbook.read.find_tables import Block
from vtmodel.workbook.read.headers import fields_for, match_header
from vtmodel.workbook.read.remedies import use_column

OUTBOUND, BACKHAUL = DIRECTIONS
_FEEDER_END = {OUTBOUND: "destination", BACKHAUL: "origin"}
_HUB_END = {OUTBOUND: "origin", BACKHAUL: "destination"}
_DIRECTION = field_named(TableName.LEADERS, "direction")


def settle_ends(
    vessels: list[Record], ports: NameIndex, hub: int | None, setting: str, notes: Notes
) -> tuple[int | None, str]:
    """Returns the hub's row and the setting Direction, each as given or else as these columns show it."""
    both = [record for record in vessels if {"origin", "destination"} <= record.entries.keys()]
    ends = {record: {end: _port(record, end, ports) for end in ("origin", "destination")} for record in both}
    hub_is_sure = hub is not None and both == vessels
    hub = _common_end(list(ends.values()), setting or OUTBOUND) if hub is None else hub
    shown = {record: _direction_of(ends[record], hub) for record in both}
    directions = set(shown.values()) - {""}
    by_origins = [r for r in vessels if r.entries.keys() & {"origin", "destination"} == {"origin"}]
    by_origins = [record for record in by_origins if not record.value("direction")]
    if not setting and (directions == {BACKHAUL} or (by_origins and by_origins == vessels)):
        setting = BACKHAUL
        if not hub_is_sure:
            message = tr("No Direction is set and the vessels are listed by their origins, so this is a backhaul.")
            at = (both or by_origins)[0].entries["origin"]
            notes.add(Severity.WARNING, at, message, tr("Set the Direction to be sure."))
    elif by_origins and setting != BACKHAUL:
        message = tr("These vessels are listed by their origins, but they are planned outbound, to those ports.")
        notes.add(Severity.WARNING, by_origins[0].entries["origin"], message, tr("Check the Direction."))
    by_row = bool(directions - {setting or OUTBOUND})
    astray: list[tuple[Entry, str]] = []
    turned: list[Entry] = []
    for record in vessels:
        direction = str(record.value("direction") or shown.get(record) or setting or OUTBOUND)
        feeder_end, hub_end = (record.entries.get(end[direction]) for end in (_FEEDER_END, _HUB_END))
        if end := feeder_end or hub_end:
            record.entries.setdefault("port", end)
        if hub_end and not feeder_end and record.value("direction"):
            turned.append(hub_end)
        if record in ends and hub_end and hub_end.raw is not None and ends[record][_HUB_END[direction]] != hub:
            astray.append((hub_end, direction))
        given = record.entries.get("direction")
        if by_row and hub_end and shown.get(record) and not (given and given.raw is not None):
            record.entries["direction"] = replace(hub_end, field=_DIRECTION, raw=direction, value=direction)
    for entry in turned[:1]:
        message = tr("By its Direction this row has the hub here, but the column is taken as its feeder port.")
        notes.add(Severity.WARNING, entry, message, tr("Head the column Port, or give both Origin and Destination."))
    if astray and hub is not None:
        unknown = len(astray) == len(both) and all(ports.find(str(entry.raw)) is None for entry, _ in astray)
        (_note_unknown_ends if unknown else _note_astray)(astray, ports.names[hub], notes)
    return hub, setting


def _port(record: Record, key: str, ports: NameIndex) -> int | None:
    return None if record.value(key) is None else ports.find(str(record.value(key)))


def _common_end(ends: list[dict[str, int | None]], direction: str) -> int | None:
    """The port that most voyages touch. Between equals, the one at the hub's end for this direction."""
    counts = Counter(voyage[end[direction]] for end in (_HUB_END, _FEEDER_END) for voyage in ends)
    return next((port for port, _ in counts.most_common() if port is not None), None)


def _direction_of(ends: dict[str, int | None], hub: int | None) -> str:
    """Empty unless just one end is the hub."""
    at_hub = [direction for direction in DIRECTIONS if hub is not None and ends[_HUB_END[direction]] == hub]
    return at_hub[0] if len(at_hub) == 1 else ""


def _note_unknown_ends(astray: list[tuple[Entry, str]], hub: str, notes: Notes) -> None:
    """A whole column without a known port holds something else, such as countries or the hub's terminals."""
    entry, _ = astray[0]
    names = {"text": short(entry.raw), "hub": hub}
    message = tr("“{text}” and the rest of its column are no known ports. The hub, {hub}, is taken for them.", **names)
    notes.add(Severity.WARNING, entry, message, tr("Check that every voyage starts or ends at the hub."))


def _note_astray(astray: list[tuple[Entry, str]], hub: str, notes: Notes) -> None:
    """Each of a few rows is named. Many have one cause, and so get one finding."""
    many = len(astray) > 3
    for entry, direction in astray[:1] if many else astray:
        names = {"port": short(entry.raw), "hub": hub}
        message = tr("The voyage starts at {port}, but outbound voyages start at the hub, {hub}.", **names)
        if direction == BACKHAUL:
            message = tr("The voyage ends at {port}, but a backhaul ends at the hub, {hub}.", **names)
        if many:
            message += " " + tr_n("{n} more row is alike.", "{n} more rows are alike.", len(astray) - 1)
        notes.add(Severity.ERROR, entry, message, tr("Check the hub, the two ports and the Direction."))


def note_other_ends(
    block: Block, records: list[Record], ports: NameIndex, hub: int | None, setting: str, notes: Notes
) -> None:
    """Beside a Port column, an Origin or a Destination is the user's own. It is named if it tells another story."""
    taken = {column.key: column for column in block.use.columns or ()}
    fields = {field.key: field for field in fields_for(block.use.role)}

    def disagrees(record: Record, column: ColumnUse, end: str) -> bool:
        feeder = end == _FEEDER_END[str(record.value("direction") or setting or OUTBOUND)]
        port = ports.find(str(record.own[block.own_headers[column.index]]))
        return port is not None and port != (_port(record, "port", ports) if feeder else hub or 0)

    for column in (column for column in block.use.columns or () if not column.key and "port" in taken):
        match = match_header(column.header, block.use.role)
        if match and match.key in ("origin", "destination") and any(disagrees(r, column, match.key) for r in records):
            names = {"header": short(column.header), "used": short(taken["port"].header)}
            message = tr("“{header}” does not agree with “{used}” and the Direction.", **names)
            at, remedy = (block.grid, block.use.header_row, column.index), use_column(block, column, fields["port"])
            notes.add(Severity.WARNING, at, message, tr("“{used}” is taken.", **names), remedy=remedy)
