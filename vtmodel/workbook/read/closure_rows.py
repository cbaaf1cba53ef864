"""Turns the rows of a table of closed or open hours into rows of Closures: one span each, with its day."""

import re
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from itertools import pairwise

from vtmodel.i18n import tr
from vtmodel.inputs.cells import format_cell
from vtmodel.inputs.fields import CLOSURE_FIELDS, WEEKLY, YES
from vtmodel.inputs.findings import Severity
from vtmodel.inputs.moments import no_date
from vtmodel.inputs.names import folded
from vtmodel.inputs.spelling import plain
from vtmodel.inputs.tables import Cell
from vtmodel.workbook.read.closure_columns import CLOSED_WORDS, OPEN_WORDS, STATES
from vtmodel.workbook.read.entries import Entry, Notes, Record
from vtmodel.workbook.read.find_tables import Block, sheet_stem
from vtmodel.workbook.read.headers import NAMES_UTC
from vtmodel.workbook.read.time_windows import add_colons, note_whole_days, window_ends

_FIELDS = {field.key: field for field in CLOSURE_FIELDS}
_ENDS = ("from", "to")
_DAY_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY = r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:days?)?\b\.?|(?:星期|周)[一二三四五六日天]"
_DAY_GROUPS = {
    "weekdays": "mon-fri",
    "weekend": "sat-sun",
    "weekends": "sat-sun",
    "工作日": "mon-fri",
    "周末": "sat-sun",
}
_DAYS = re.compile(rf"({_DAY})(?: ?(?:-|~|to|至) ?({_DAY}))?")


def prepare_closures(block: Block, records: list[Record], plan_date: datetime | None, notes: Notes) -> list[Record]:
    """Before the cells are read. `plan_date` is a day in the week to which weekdays are fixed."""
    for above, record in pairwise(records):
        if "day" in record.entries and record.entries["day"].raw is None:  # the day's second window
            record.entries["day"].raw = above.entries["day"].raw
    spans = [span for record in records for span in _spans(record)]
    spans = [one for span in spans for one in _on_weekdays(span, plan_date)] if plan_date else spans
    ends = [(record, entry) for record in spans for key in _ENDS if (entry := record.entries.get(key))]
    add_colons([e for r, e in ends if "day" not in r.entries], [e for r, e in ends if "day" in r.entries])
    if any(map(NAMES_UTC.search, _labels(block))):
        for _, entry in ends:
            entry.in_utc = True
    if spans:
        _mark_open_hours(block, spans, notes)
    if spans and "port" not in spans[0].entries and (port := titled_port(block)):
        for record in spans:
            record.entries["port"] = _beside(record, "port", port)
    return spans


def settle_spans(records: list[Record], notes: Notes) -> None:
    """After the cells are read."""
    for record in records:
        _join_day(record)
    in_utc = [entry for record in records for key in _ENDS if (entry := record.entries.get(key)) and entry.in_utc]
    for entry in in_utc:
        if isinstance(entry.value, datetime) and not entry.value.tzinfo:
            entry.value = entry.value.replace(tzinfo=UTC)
    if daily := [entry for entry in in_utc if entry.field.key == "from" and isinstance(entry.value, time)]:
        message = tr("These times are in UTC, but a time without a date is taken on the port's own clock.")
        notes.add(Severity.WARNING, daily[0], message, tr("Write them in local time, or add a date."))
    note_whole_days([record.entries["to"] for record in records if "to" in record.entries], notes)


def _join_day(record: Record) -> None:
    """A From that is only a clock time takes the row's Date."""
    day, start = record.entries.pop("day", None), record.entries.get("from")
    if day is None or day.raw is None or start is None or not isinstance(start.value, time):
        return
    if isinstance(day.value, datetime):
        start.value = datetime.combine(day.value.date(), start.value)
    else:
        start.raw = f"{format_cell(None, day.raw)} {format_cell(None, start.raw)}"
        start.value, start.error = None, day.error or no_date(start.raw)


def _spans(record: Record) -> list[Record]:
    """One record for each span on the row. The second is left out where it is blank."""
    spans = []
    shared = {key: entry for key, entry in record.entries.items() if key.removesuffix("_2") not in (*_ENDS, "window")}
    for suffix in ("", "_2"):
        ends = {key: entry for key in _ENDS if (entry := record.entries.get(key + suffix))}
        if window := record.entries.get("window" + suffix):
            ends = {key: replace(window, raw=raw) for key, raw in zip(_ENDS, window_ends(window.raw), strict=True)}
        own = {key: replace(entry, field=_FIELDS[key]) for key, entry in ends.items()}
        spans.append(replace(record, entries={key: replace(entry) for key, entry in shared.items()} | own))
    filled = [span for span in spans if any(folded(_text(span, key)) for key in _ENDS)]
    return filled or ([] if "day" in shared else spans[:1])  # a day without a window is no fault


def _text(record: Record, key: str) -> str:
    return plain(format_cell(None, record.entries[key].raw)) if key in record.entries else ""


def _on_weekdays(record: Record, plan_date: datetime) -> list[Record]:
    """`Mon-Fri` under Day, and `Fri 18:00` to `Mon 06:00`, repeat weekly from the week of the plan."""
    monday = datetime.combine(plan_date.date(), time()) - timedelta(days=plan_date.weekday())
    days = _weekdays(_DAY_GROUPS.get(_text(record, "day"), _text(record, "day")))
    if days:
        return [_weekly(record, {"day": monday + timedelta(days=day)}) for day in days]
    named = [re.fullmatch(rf"({_DAY}),? ?(\d\d?)[:.h]?(\d\d)", _text(record, key)) for key in _ENDS]
    if not (named[0] and named[1]):
        return [record]
    start, end = (
        monday + timedelta(days=_weekday(found[1]), hours=int(found[2]), minutes=int(found[3]))
        for found in (named[0], named[1])
    )
    return [_weekly(record, {"from": start, "to": end + timedelta(weeks=end <= start)})]


def _weekdays(text: str) -> list[int]:
    """Counted from Monday. Empty unless the text is nothing but weekdays and ranges of them."""
    if re.sub(r"\W|and", "", _DAYS.sub("", text)):
        return []
    ranges = [(_weekday(first), _weekday(last or first)) for first, last in _DAYS.findall(text)]
    return [(first + step) % 7 for first, last in ranges for step in range((last - first) % 7 + 1)]


def _weekday(name: str) -> int:
    return _DAY_NAMES.index(name[:3]) if name.isascii() else min("一二三四五六日天".index(name[-1]), 6)


def _weekly(record: Record, cells: dict[str, Cell]) -> Record:
    entries = {key: replace(entry, raw=cells.get(key, entry.raw)) for key, entry in record.entries.items()}
    if not _text(record, "every"):
        entries["every"] = _beside(record, "every", WEEKLY)
    return replace(record, entries=entries)


def _beside(record: Record, key: str, value: Cell) -> Entry:
    """A cell that the sheet implies. Findings about it point to the start of its row."""
    return Entry(record.grid, record.row, min(record.grid.rows[record.row]), _FIELDS[key], value)


def _labels(block: Block) -> list[str]:
    """The titles above the table, the nearest first, and the sheet's name."""
    above = reversed(block.grid.between(block.use.header_row - 4, block.use.header_row))
    titles = [plain(str(*cells.values())) for row in above if len(cells := block.grid.rows[row]) == 1]
    return [*titles, sheet_stem(block.grid.name)]


def _mark_open_hours(block: Block, spans: list[Record], notes: Notes) -> None:
    """Without an Open column, the first header, a title or the sheet's name tells whether the hours are open."""
    if "open" in spans[0].entries:
        for entry in (record.entries["open"] for record in spans):
            entry.raw = STATES.get(folded(format_cell(None, entry.raw)), entry.raw)
        return
    first = next((column for column in block.use.columns or () if column.key in ("from", "window")), None)
    if first is None:
        return
    at = block.grid, block.use.header_row, first.index
    labels = (plain(first.header), *_labels(block))
    telling = next((label for label in labels if CLOSED_WORDS.search(label) or OPEN_WORDS.search(label)), "")
    if telling and not CLOSED_WORDS.search(telling):
        for record in spans:
            record.entries["open"] = _beside(record, "open", YES)
        message = tr("These rows are read as open hours. Outside them the port is closed.")
        notes.add(Severity.NOTICE, at, message, tr("If they are closed hours, clear the column Open."))
    elif not telling and not any(column.key in ("every", "reason") for column in block.use.columns or ()):
        message = tr("These rows are read as closed hours.")
        notes.add(Severity.WARNING, at, message, tr("If they are open hours, put yes in a column headed Open."))


def titled_port(block: Block) -> str:
    """A table for one port may name it only in its title, or in its sheet's name. Empty if it does not."""
    for words in (re.findall(r"\w+", label)[:12] for label in _labels(block)):
        phrases = (" ".join(words[i:j]) for i in range(len(words)) for j in range(len(words), i, -1))
        if port := next((phrase for phrase in phrases if not phrase.isdigit() and block.ports.share([phrase])), ""):
            return port.title()
    return ""
