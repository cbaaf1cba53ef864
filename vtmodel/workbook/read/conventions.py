"""Settles a file's order of day and month and its decimal mark, and then reads every cell by them."""

import re
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta
from statistics import median

from vtmodel.i18n import tr
from vtmodel.inputs.amounts import decimal_evidence
from vtmodel.inputs.cells import NAMING, TIMING, format_cell, parse_cell
from vtmodel.inputs.fields import Kind
from vtmodel.inputs.findings import Severity
from vtmodel.inputs.spelling import CellError, Spelling, plain, short
from vtmodel.inputs.units import take_money
from vtmodel.workbook.column_map import Question, Understanding
from vtmodel.workbook.read.entries import Entry, Notes
from vtmodel.workbook.sources.grid import Grid

_DAY_AND_MONTH = re.compile(r"(?<![\d:./-])(\d\d?) ?([./-]) ?(\d\d?)(?: ?\2 ?(?:\d{4}|\d\d)|\.?(?= \d\d?:))(?![\d:])")
_SHORT_DATE = re.compile(r"(?<![\d:./-])([2-9]\d)[./-]\d\d?[./-]([0-3]?\d)(?![\d:])")
_WORDS = (*NAMING, Kind.FLAG, Kind.DIRECTION, Kind.ZONE, Kind.SPEEDS)
_HOURS = re.compile(r"\s*\d+[.,]\d+\s*")
_TOO_FAR = re.compile(r"\s*\d{3}([.,])\d{3}(?![\d.,])")  # as thousands, several times round the earth
_NEAR = timedelta(days=20)


def parse_entries(entries: list[Entry], told: Understanding, notes: Notes) -> None:
    """Gives every entry its value or its error."""
    times = [entry for entry in entries if entry.field.kind in TIMING]
    order = told.date_order or _date_order(times, notes)
    for entry in times:
        _parse(entry, Spelling(order))
    dates = sorted(_dates(times))
    near = dates[len(dates) // 2] if dates else _nearest_today(times, order, notes)
    marks = _decimal_marks(entries)
    for entry in entries:
        if entry.error or entry.field.kind not in TIMING:
            _parse(entry, Spelling(order, told.decimal_mark or _only(marks[entry.grid]), near))
        if entry.field.kind == Kind.RATE and isinstance(entry.raw, str) and not entry.error:
            notes.currencies.setdefault(take_money(plain(entry.raw))[0], (entry.grid, entry.row, entry.column))
    notes.currencies.pop("", None)
    _settle_unsure_numbers(entries, marks, notes)
    _check_half_converted(times, order, told, notes)
    _ask(entries, notes)


def _parse(entry: Entry, spelling: Spelling) -> None:
    try:
        value = parse_cell(entry.field, entry.raw, spelling, entry.unit)
        entry.value, entry.error = value * entry.scale if isinstance(value, int | float) else value, None
    except CellError as error:
        entry.value, entry.error = None, error


def _dates(times: list[Entry]) -> list[datetime]:
    values = (entry.value for entry in times)
    return [value.replace(tzinfo=None) for value in values if isinstance(value, datetime) and 1950 <= value.year < 2099]


def _nearest_today(times: list[Entry], order: str, notes: Notes) -> datetime | None:
    """Where no date has a year, the plan is taken to be the one nearest to today."""
    for entry in times:
        if entry.error and entry.error.question == "near":
            trial = replace(entry)
            _parse(trial, Spelling(order, near=datetime.now()))
            if isinstance(trial.value, datetime):
                message = tr("No date has a year, so {year} is taken.", year=trial.value.year)
                notes.add(Severity.WARNING, entry, message, entry.error.cure)
                return trial.value
    return None


def _date_order(times: list[Entry], notes: Notes) -> str:
    texts = [(entry, plain(entry.raw)) for entry in times if isinstance(entry.raw, str)]
    short_dates = {entry: found for entry, text in texts if (found := _SHORT_DATE.search(text))}
    if len({found[1] for found in short_dates.values()}) == 1 < len({found[2] for found in short_dates.values()}):
        # 27-03-12 and 27-03-13 are likelier two days of one year than one day of two years.
        entry, found = next(iter(short_dates.items()))
        message = tr("Dates such as “{text}” are read with the year first.", text=found[0])
        cure = tr("If the year comes last, write it with four digits.")
        notes.add(Severity.WARNING, entry, message, cure, "--date-order dmy")
        return "ymd"
    numeric = [(entry, found) for entry, text in texts if (found := _DAY_AND_MONTH.search(text))]
    pairs = [(int(found[1]), int(found[3])) for _, found in numeric]
    votes = Counter("dmy" if a > 12 else "mdy" for a, b in pairs if min(a, b) <= 12 < max(a, b) <= 31)
    if votes:
        return votes.most_common(1)[0][0]
    unsure = [entry for (entry, _), (a, b) in zip(numeric, pairs, strict=True) if a != b]
    if not unsure:
        return ""
    # Dates that can be read in one way only show which reading of the others lies within the plan.
    written = {entry for entry, _ in numeric}
    sure = [entry for entry in times if entry not in written]
    for entry in sure:
        _parse(entry, Spelling())
    anchors, fitting = _dates(sure), []
    for order in ("dmy", "mdy") if anchors else ():
        for entry in unsure:
            _parse(entry, Spelling(order, near=anchors[0]))
        if all(min(anchors) - _NEAR < date < max(anchors) + _NEAR for date in _dates(unsure)):
            fitting.append(order)
    if len(fitting) != 1:
        fitting = ["dmy"] if all(found[2] == "." for _, found in numeric) else []  # nobody writes 03.12. for March
    if not fitting:
        return ""
    _parse(unsure[0], Spelling(fitting[0]))
    if not unsure[0].error:
        date = format_cell(None, unsure[0].cell)
        message = tr("“{text}” is read as {date}, and the other dates likewise.", text=short(unsure[0].raw), date=date)
        notes.add(
            Severity.NOTICE, unsure[0], message, tr("If that is wrong, add a setting Date order with dmy or mdy.")
        )
    return fitting[0]


def _decimal_marks(entries: list[Entry]) -> dict[Grid, set[str]]:
    """The decimal marks that each sheet's own numbers prove."""
    seen: dict[Grid, set[str]] = {}
    for entry in entries:
        marks = seen.setdefault(entry.grid, set())
        text, kind = entry.raw, entry.field.kind
        if isinstance(text, str) and kind not in _WORDS and (kind not in TIMING or _HOURS.fullmatch(text)):
            marks.update(decimal_evidence(text))
            if kind == Kind.DISTANCE and entry.unit != "metres" and (found := _TOO_FAR.match(text)):
                marks.add(found[1])
    return seen


def _only(marks: set[str]) -> str:
    return min(marks) if len(marks) == 1 else ""


def _settle_unsure_numbers(entries: list[Entry], marks: dict[Grid, set[str]], notes: Notes) -> None:
    """The other sheets' decimal mark and the size of the field's other numbers decide, unless they disagree.

    Beside costs of 900 and 1200, a cost of `1,500` is not one and a half.
    """
    unsure = [entry for entry in entries if entry.error and entry.error.question == "decimal_mark"]
    elsewhere = _only(set().union(*marks.values()))
    for key in sorted({entry.field.key for entry in unsure}):
        sizes = [e.value for e in entries if e.field.key == key and isinstance(e.value, int | float) and e.value > 0]
        usual, told = median(sizes) if sizes else 0, False
        for entry in (one for one in unsure if one.field.key == key):
            by_size = _only({mark for mark in ".," if usual / 20 < _trial(entry, mark) < usual * 20})
            by_file = "" if marks[entry.grid] else elsewhere or ("." if entry.grid.separator == "," else "")
            if mark := _only({by_size, by_file} - {""}):
                _parse(entry, Spelling(decimal_mark=mark))
            if mark and not (by_file or told):
                names = {"text": short(entry.raw), "number": format_cell(entry.field, entry.cell)}
                message = tr("“{text}” is read as {number}, in line with the numbers beside it.", **names)
                notes.add(Severity.NOTICE, entry, message)
                told = True


def _trial(entry: Entry, mark: str) -> float:
    trial = replace(entry)
    _parse(trial, Spelling(decimal_mark=mark))
    return trial.value if isinstance(trial.value, int | float) else -1


def _check_half_converted(times: list[Entry], order: str, told: Understanding, notes: Notes) -> None:
    """An American Excel turns a typed 12/03 into 3 December, and leaves 13/03 as text."""
    texts = _dates([entry for entry in times if isinstance(entry.raw, str) and _DAY_AND_MONTH.search(entry.raw)])
    cells = [(entry, entry.raw) for entry in times if isinstance(entry.raw, datetime) and entry.raw.year < 2099]
    if not (order and texts and cells) or any(date.day > 12 for _, date in cells) or told.swapped_dates == "keep":
        return

    def fits(date: datetime) -> bool:
        return min(texts) - _NEAR < date.replace(tzinfo=None) < max(texts) + _NEAR

    turned = {entry: date.replace(month=date.day, day=date.month) for entry, date in cells}
    strays = [entry for entry, date in cells if not fits(date)]
    if not strays or not all(map(fits, turned.values())):
        return
    dates = {"date": format_cell(None, strays[0].raw), "turned": format_cell(None, turned[strays[0]])}
    message = tr("Excel seems to have swapped day and month in some dates: {date} would fit as {turned}.", **dates)
    if told.swapped_dates or told.date_order:
        for entry, date in turned.items():
            entry.value = date
        notes.add(Severity.WARNING, strays[0], message, tr("They are swapped back."))
        return
    notes.add(Severity.ERROR, strays[0], message, tr("Type these dates again."), f"--date-order {order}")
    choices = (("swap", tr("Swap them back")), ("keep", tr("Keep them as they are")))
    notes.questions.append(Question("swapped_dates", message, choices))


def _ask(entries: list[Entry], notes: Notes) -> None:
    first = {entry.error.question: entry for entry in reversed(entries) if entry.error}
    if entry := first.get("date_order"):
        choices = (("dmy", tr("Day first: 03/04 is 3 April")), ("mdy", tr("Month first: 03/04 is 4 March")))
        text = tr("Which comes first in dates such as “{text}”?", text=short(entry.raw))
        notes.questions.append(Question("date_order", text, choices))
    if entry := first.get("decimal_mark"):
        choices = ((".", tr("A point: 1,500 is fifteen hundred")), (",", tr("A comma: 1.500 is fifteen hundred")))
        text = tr("Which is the decimal mark in numbers such as “{text}”?", text=short(entry.raw))
        notes.questions.append(Question("decimal_mark", text, choices))
