"""Checks the cells that name a port or a leader."""

from vtmodel.checks.checker import Checker, Rows
from vtmodel.i18n import tr
from vtmodel.inputs.fields import TableName
from vtmodel.inputs.findings import Severity
from vtmodel.inputs.names import NameIndex, PinIndex, port_index
from vtmodel.inputs.spelling import short

_NO_PIN = ("-", "–", "—", "none", "any", "n/a", "无", "不限")
_SUGGESTIONS = 200
"""After so many findings no more near spellings are looked for, since that takes time."""


def port_named(checker: Checker, index: NameIndex, table: TableName, i: int, key: str, text: str | None) -> str | None:
    """The exact name that a cell means. None for a blank, and for a fault, which is noted."""
    if text is None:
        return None
    if (found := index.find(text)) is not None:
        return index.names[found]
    message, cure = tr("{name} is not among the ports.", name=short(text)), tr("Add it to the ports.")
    if checker.inputs.column(TableName.PORTS, "code").count(text) > 1:
        message, cure = tr("Several ports have the code {code}.", code=text), tr("Write the port's name.")
    elif close := _suggestion(checker, index, text):
        cure = tr("Did you mean {name}?", name=close)
    checker.note(Severity.ERROR, table, i, key, message, cure)
    return None


def check_ports_named(checker: Checker, rows: Rows, hub: str) -> None:
    index = port_index(checker.inputs)
    for (table, i), row in rows.items():
        row["port"] = port_named(checker, index, table, i, "port", row["port"])
        if table == TableName.FOLLOWERS and row["port"] == hub:
            message = tr("A follower's Port cannot be the hub, {hub}.", hub=hub)
            checker.note(Severity.ERROR, table, i, "port", message, tr("Give its feeder port, or mark another hub."))
            row["port"] = None


def check_pins(checker: Checker, rows: Rows) -> None:
    index = PinIndex(checker.inputs)
    for (table, i), row in rows.items():
        if (text := row.get("leader")) is None:
            continue
        row["leader"] = index.find(text)
        if row["leader"] is None and text.casefold() not in _NO_PIN:
            message = tr("{name} is not among the leaders.", name=short(text))
            cure = tr("Name a leader, or leave it blank.")
            if close := _suggestion(checker, index.ships, text):
                cure = tr("Did you mean {name}?", name=close)
            checker.note(Severity.ERROR, table, i, "leader", message, cure)


def _suggestion(checker: Checker, index: NameIndex, text: str) -> str | None:
    return index.suggest(text) if len(checker.findings) < _SUGGESTIONS else None
