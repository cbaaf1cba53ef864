"""Puts the recognised tables together as Inputs, remembering where in the file each cell came from."""

from dataclasses import dataclass, replace

from vtmodel.i18n import tr
from vtmodel.inputs import limits
from vtmodel.inputs.cells import format_cell
from vtmodel.inputs.fields import FIELDS, MAIN_TABLES, SETTING_FIELDS, YES, Kind, TableName, position
from vtmodel.inputs.findings import Severity
from vtmodel.inputs.names import NameIndex, folded, port_index
from vtmodel.inputs.spelling import plain, short, tidy
from vtmodel.inputs.tables import Cell, Inputs, Table
from vtmodel.inputs.units import take_unit
from vtmodel.workbook.column_map import SheetRole, Understanding
from vtmodel.workbook.read.columns import vessel_type
from vtmodel.workbook.read.conventions import parse_entries
from vtmodel.workbook.read.distances import Link, line_up, read_links, to_table_unit
from vtmodel.workbook.read.entries import Entry, Notes, Record
from vtmodel.workbook.read.find_tables import FLEET, Block
from vtmodel.workbook.read.rows import read_records
from vtmodel.workbook.read.settings import read_settings
from vtmodel.workbook.read.time_windows import prepare_times, settle_times
from vtmodel.workbook.read.voyage_ends import settle_ends

PORTS, DISTANCES, LEADERS, FOLLOWERS, SETTINGS = MAIN_TABLES


@dataclass(frozen=True)
class Assembly:
    inputs: Inputs
    origins: dict[tuple[TableName, int, int], Entry]
    """By table, row and column in `inputs`."""
    sheets: dict[TableName, str]
    """The sheet that each table came from, for those that the file has."""


def assemble(blocks: list[Block], told: Understanding, notes: Notes, base: Inputs | None = None) -> Assembly:
    """`base` lends its ports, start and time zone to a table that is imported into it."""
    confirmed = {use.name for use in told.sheets}

    def of(*roles: SheetRole) -> list[Block]:
        return [block for block in blocks if block.use.role in roles]

    def records(block: Block) -> list[Record]:
        return read_records(block, notes, block.grid.name in confirmed)

    settings: dict[str, Entry] = {}
    own_settings: list[tuple[str, Cell]] = []
    for block in of(SheetRole.SETTINGS):
        known, own = read_settings(block, notes)
        settings, own_settings = settings | known, own_settings + own
    ports = [record for block in of(SheetRole.PORTS) for record in records(block)]
    limits.check_ports(len(ports), ports[0].grid.name if ports else "")
    fleet: dict[TableName, list[Record]] = {LEADERS: [], FOLLOWERS: []}
    for block in of(*FLEET):
        full = sum(len(block.grid.rows[row]) > 3 for row in block.grid.between(block.use.header_row, block.end))
        if full > 2 * limits.MAX_VESSELS:  # too many even if half are notes
            limits.check_vessels(full, block.grid.name)
        for record in records(block):
            fleet[_table_of(record, block.use.role, notes)].append(record)
    vessels = [*fleet[LEADERS], *fleet[FOLLOWERS]]
    limits.check_vessels(len(vessels), vessels[-1].grid.name if vessels else "")

    index = port_index(base) if base and not ports else NameIndex(_texts(ports, "name"), _texts(ports, "code"))
    links = _links(of(SheetRole.DISTANCES, SheetRole.DISTANCE_LIST), index, settings, confirmed, notes)
    distances = [link.distance for link in links]
    prepare_times(vessels)
    entries = [entry for record in (*ports, *vessels) for entry in record.entries.values()]
    parse_entries([*entries, *settings.values(), *distances], _with_settings(told, settings, notes), notes)
    zone = settle_times(vessels, _lent(base, vessels) | settings, notes)
    distance_unit = to_table_unit(distances)
    pairs, added = line_up(links, index, notes)
    for label in added:
        label.value = tidy(format_cell(None, label.raw))
    ports += [Record(label.grid, label.row, {"name": label}) for label in added]

    origins: dict[tuple[TableName, int, int], Entry] = {(DISTANCES, *at): entry for at, entry in pairs.items()}
    origins |= {(SETTINGS, i, 0): settings[f.key] for i, f in enumerate(SETTING_FIELDS) if f.key in settings}
    size = len(index.names) + len(added)
    inputs = Inputs(
        ports=_table(PORTS, ports, origins),
        distances=Table(
            tuple(tuple(pairs[i, j].cell if (i, j) in pairs else None for j in range(size)) for i in range(size))
        ),
        distance_unit=distance_unit,
        own_settings=tuple(own_settings),
    )
    values = {field.key: settings[field.key].cell if field.key in settings else None for field in SETTING_FIELDS}
    direction = values["direction"] or (base.setting("direction") or "Outbound" if base else "")
    inputs, direction = _with_hub(inputs, base, settings.get("hub"), vessels, str(direction), notes)
    for key, value in (("direction", direction), ("time_zone", zone), ("currency", _currency(notes))):
        values[key] = values[key] or value or None
    inputs = replace(
        inputs,
        leaders=_table(LEADERS, fleet[LEADERS], origins),
        followers=_table(FOLLOWERS, fleet[FOLLOWERS], origins),
        settings=Table(tuple((value,) for value in values.values())),
    )
    return Assembly(
        inputs, origins, {table: block.grid.name for block in reversed(blocks) for table in tables_of(block.use.role)}
    )


def tables_of(role: SheetRole) -> tuple[TableName, ...]:
    special = {SheetRole.VESSELS: (LEADERS, FOLLOWERS), SheetRole.DISTANCE_LIST: (DISTANCES,), SheetRole.IGNORED: ()}
    return special[role] if role in special else (TableName(role),)


def _links(
    blocks: list[Block], ports: NameIndex, settings: dict[str, Entry], confirmed: set[str], notes: Notes
) -> list[Link]:
    unit = take_unit(Kind.DISTANCE, plain(_said(settings, "distance_unit")))[0]
    blocks = [replace(block, use=replace(block.use, unit=block.use.unit or unit)) for block in blocks]
    return [link for block in blocks for link in read_links(block, ports, notes, block.grid.name in confirmed)]


def _lent(base: Inputs | None, vessels: list[Record]) -> dict[str, Entry]:
    if base is None or not vessels:
        return {}
    fields = [field for field in SETTING_FIELDS if field.key in ("start", "time_zone")]
    return {field.key: Entry(vessels[0].grid, 0, 0, field, None, value=base.setting(field.key)) for field in fields}


def _texts(records: list[Record], key: str) -> list[str]:
    return [_said(record.entries, key) for record in records]


def _said(entries: dict[str, Entry], key: str) -> str:
    return tidy(format_cell(None, entries[key].raw)) if key in entries else ""


def _table_of(record: Record, role: SheetRole, notes: Notes) -> TableName:
    if role != SheetRole.VESSELS:
        return TableName(role)
    entry = record.entries.pop("type", None)
    table = vessel_type(entry.raw) if entry else None
    if entry and table is None:
        message = tr("“{text}” is neither Leader nor Follower.", text=short(format_cell(None, entry.raw)))
        notes.add(
            Severity.ERROR, entry, message, tr("Write one of the two. Until then the row is among the followers.")
        )
    for key in ("crewed_cost", "leader") if table == LEADERS else ("max_followers",):
        if (stray := record.entries.pop(key, None)) and folded(format_cell(None, stray.raw)) not in ("", "0", "na"):
            message = tr(
                "{field} does not apply to this type of vessel, and is not used.", field=tr(stray.field.header)
            )
            notes.add(Severity.WARNING, stray, message, tr("Check the vessel's Type."))
    return table or FOLLOWERS


def _with_settings(told: Understanding, settings: dict[str, Entry], notes: Notes) -> Understanding:
    """A file can answer the reader's questions itself, which the command line has no other way to do."""
    answers = {
        "date_order": {"dmy": "dmy", "mdy": "mdy", "ymd": "ymd"},
        "decimal_mark": {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","},
    }
    for key, choices in answers.items():
        said = plain(_said(settings, key))
        if said and said not in choices:
            message = tr("“{text}” is not a value for {field}.", text=short(said), field=tr(settings[key].field.header))
            notes.add(
                Severity.ERROR, settings[key], message, tr("Write one of these: {words}", words="  ".join(choices))
            )
        elif said and not getattr(told, key):
            told = told.answered(key, choices[said])
    return told


def _with_hub(
    inputs: Inputs, base: Inputs | None, named: Entry | None, vessels: list[Record], direction: str, notes: Notes
) -> tuple[Inputs, str]:
    """The hub may be marked among the ports, named in the settings, or be where every voyage starts or ends."""
    source = base if base and not inputs.ports.rows else inputs
    index, marks = port_index(source), source.column(PORTS, "hub")
    hub = marked = marks.index(YES) if YES in marks else None
    if named and named.value:
        hub = index.find(str(named.value))
        if hub is None or marked not in (None, hub):
            message = tr("The settings name {port} as the hub, but the ports do not agree.", port=short(named.value))
            notes.add(Severity.ERROR, named, message, tr("Put yes under Hub on the hub's row."))
    hub, direction = settle_ends(vessels, index, hub, direction, notes)
    if marked is None and hub is not None and source is inputs:
        rows, at = list(inputs.ports.rows), position(PORTS, "hub")
        rows[hub] = (*rows[hub][:at], YES, *rows[hub][at + 1 :])
        inputs = replace(inputs, ports=replace(inputs.ports, rows=tuple(rows)))
    return inputs, direction


def _currency(notes: Notes) -> str:
    first, *others = [*notes.currencies] or [""]
    for other in others:
        message = tr("Some amounts are in {first} and some in {other}.", first=first, other=other)
        notes.add(Severity.ERROR, notes.currencies[other], message, tr("Convert them all to one currency."))
    return first


def _table(table: TableName, records: list[Record], origins: dict[tuple[TableName, int, int], Entry]) -> Table:
    own = tuple(dict.fromkeys(header for record in records for header in record.own))
    rows = []
    for i, record in enumerate(records):
        entries = [record.entries.get(field.key) for field in FIELDS[table]]
        origins.update({(table, i, j): entry for j, entry in enumerate(entries) if entry})
        rows.append((*(entry.cell if entry else None for entry in entries), *map(record.own.get, own)))
    return Table(tuple(rows), own)
