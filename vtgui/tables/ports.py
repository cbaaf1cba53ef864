"""What follows when ports are typed or pasted: their positions, and their distances."""

from collections.abc import Iterable
from dataclasses import replace

from vtmodel.geo.gazetteer import KnownPort, exact_ports
from vtmodel.i18n import tr, tr_n
from vtmodel.inputs import edits
from vtmodel.inputs.fields import TableName, position
from vtmodel.inputs.tables import Cell, Inputs

PORTS = TableName.PORTS
_CODE, _LATITUDE, _LONGITUDE = (position(PORTS, key) for key in ("code", "latitude", "longitude"))


def after_edit(before: Inputs, after: Inputs) -> tuple[Inputs, list[str]]:
    """The edited inputs with new ports located, and what to tell the user."""
    old, new = before.names(PORTS), after.names(PORTS)
    after = _distances_by_name(before, after)
    codes = before.column(PORTS, "code")
    fresh = [
        row
        for row, name in enumerate(new)
        if row >= len(old) or (name and not old[row]) or after.cell(PORTS, row, _CODE) not in (codes[row], None)
    ]
    after, notes = locate(after, fresh)
    if renamed := sum(bool(a and b) and a not in new and b not in old for a, b in zip(old, new, strict=False)):
        notes.append(
            tr_n(
                "{n} port was renamed. Its vessels and distances stay with it.",
                "{n} ports were renamed. Their vessels and distances stay with them.",
                renamed,
            )
        )
    return after, notes


def unlocated(inputs: Inputs) -> list[int]:
    rows = enumerate(inputs.ports.rows)
    return [i for i, row in rows if (row[0] or row[_CODE]) and row[_LATITUDE] is None and row[_LONGITUDE] is None]


def has_namesakes(inputs: Inputs, row: int) -> bool:
    """Whether the port lacks a position because several known ports have its name."""
    return row in unlocated(inputs) and len(exact_ports(inputs.names(PORTS)[row])) > 1


def locate(inputs: Inputs, rows: Iterable[int]) -> tuple[Inputs, list[str]]:
    """Fill in the positions that are blank, where the code or the name fits just one known port."""
    found, doubtful = [], []
    for row in sorted(set(rows).intersection(unlocated(inputs))):
        name, code = inputs.names(PORTS)[row], inputs.cell(PORTS, row, _CODE)
        known = (exact_ports(str(code).upper()) if code else []) or exact_ports(name)
        if len(known) == 1:
            inputs = placed(inputs, row, known[0])
            found.append(describe(known[0]))
        else:
            doubtful.append(name or str(code))
    notes = []
    if found:
        notes.append(tr("Position filled in from the list of ports: {ports}.", ports=_some(found)))
    if doubtful:
        notes.append(
            tr("No single known port fits {names}. Use Find port, or type the position.", names=_some(doubtful))
        )
    return inputs, notes


def placed(inputs: Inputs, row: int, port: KnownPort) -> Inputs:
    """The user's own name and code stay. A name that is blank, or is only the code, becomes the port's."""
    names, codes = inputs.names(PORTS), inputs.column(PORTS, "code")
    cells: dict[tuple[int, int], Cell] = {(row, _LATITUDE): port.latitude, (row, _LONGITUDE): port.longitude}
    if codes[row] is None and port.code not in codes:
        cells[row, _CODE] = port.code
    if "".join(names[row].split()).upper() in ("", port.code):
        cells[row, 0] = f"{port.name} ({port.code})" if port.name in names else port.name
    return edits.set_cells(inputs, PORTS, cells)


def describe(port: KnownPort) -> str:
    return f"{port.name} ({port.country})"


def _some(names: list[str]) -> str:
    return ", ".join(names[:4]) + "…" * (len(names) > 4)


def _distances_by_name(before: Inputs, after: Inputs) -> Inputs:
    """The same ports pasted in another order must take their distances along."""
    old, new = before.names(PORTS), after.names(PORTS)
    left = {name: row for row, name in enumerate(old) if name and new[row] != name and name in new}
    moved = {row: left[name] for row, name in enumerate(new) if name in left}
    if not moved:
        return after
    order = [moved.get(row, None if row >= len(old) or row in moved.values() else row) for row in range(len(new))]
    arranged = edits.arrange_rows(before, PORTS, order)
    return replace(after, distances=arranged.distances, estimates=arranged.estimates)
