"""Checks the rows of Closures, and turns open hours into closed ones."""

import math
from dataclasses import replace
from datetime import MAXYEAR, datetime, time, timedelta
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

from vtmodel.checks.checker import Checker, Rows
from vtmodel.checks.fleet import NO_DEADLINE_H
from vtmodel.checks.references import ports_named
from vtmodel.checks.times import Timer
from vtmodel.clock import SLACK_H, Clock
from vtmodel.closures import NEVER_H, Calendar, Closure
from vtmodel.i18n import tr
from vtmodel.inputs.fields import REPEATS, TableName
from vtmodel.inputs.findings import Severity
from vtmodel.inputs.names import place_index
from vtmodel.inputs.spelling import short
from vtmodel.scenario import Port

CLOSURES = TableName.CLOSURES


class _Fault(ValueError):
    """Carries the key of a row's field, the message and the cure."""


def check_closures(
    checker: Checker, timer: Timer, ports: dict[int, Port], hub: str, voyages: Rows
) -> tuple[Closure, ...]:
    """The closed spans in the order of their rows, and then those that lie between the rows of open hours."""
    index, zones = place_index(checker.inputs), {port.name: port.time_zone for port in ports.values()}
    closures: list[Closure] = []
    windows: dict[str, dict[int, Closure]] = {}
    last_row: dict[str, int] = {}
    needed = {hub, *(row["port"] for row in voyages.values())}
    rows = checker.rows(CLOSURES)
    places = ports_named(checker, index, CLOSURES, "port", {i: row["port"] for i, row in rows.items()})
    for i, row in rows.items():
        row["port"] = places[i]
        if None in (row["port"], row["from"], row["to"]):
            continue
        try:
            span = _span(timer, i, row, zones.get(row["port"], ""))
        except _Fault as fault:
            checker.note(Severity.ERROR, CLOSURES, i, *fault.args)
            continue
        if span:
            if span.every_h:
                last_row[span.place] = i
            elif not row["open"] and span.place in needed:
                _check_length(checker, i, span)
            if row["open"]:
                windows.setdefault(span.place, {})[i] = span
            else:
                closures.append(span)
    _check_clocks(checker, rows, zones, timer.clock)
    for place, own in windows.items():
        if any(window.every_h for window in own.values()):
            closures += _between_repeating(checker, own)
        else:
            closures += _between_single(list(own.values()))
            callers = [row for row in voyages.values() if row["port"] == place]  # none for the hub and for a lock
            _check_last_window(checker, own, timer.clock, callers or list(voyages.values()))
    for place, i in last_row.items():
        calendar = Calendar([one for one in closures if one.place == place], timer.clock, zones.get(place, ""))
        if math.isinf(calendar.next_open(0.0)):
            message = tr("{port} never opens: together, its closures cover every hour.", port=short(place))
            checker.note(Severity.ERROR, CLOSURES, i, "to", message, tr("Shorten one of them, or delete it."))
    return tuple(closures)


def _span(timer: Timer, i: int, row: dict[str, Any], zone: str) -> Closure | None:
    """None if a time is bad, which has been noted. Raises _Fault."""
    start, end, clock = row["from"], row["to"], timer.clock
    every_h, local = REPEATS.get(row["every"], row["every"]), row["every"] in REPEATS
    if isinstance(start, datetime) and start.year == MAXYEAR:  # the day after it may not exist
        raise _Fault("from", tr("{date} is too far ahead to be meant.", date=start.date()), tr("Type the date again."))
    if isinstance(start, time):
        if not isinstance(end, time):
            raise _Fault("from", tr("From is a time of day, but To is not."), tr("Give both in the same way."))
        if timer.dated and every_h not in (None, 24):
            raise _Fault("from", tr("A span that is not daily needs a date."), tr("Write it as 2027-03-12 14:45."))
        every_h, local = every_h or 24.0, local or every_h in (None, 24)
        from_h, to_h = _hours(start), _hours(end) + 24 * (end <= start)
    else:
        if isinstance(end, time) and isinstance(start, datetime):  # as in a tide table: the next time the clock says so
            end = datetime.combine(start.date(), end, start.tzinfo) + timedelta(days=end <= start.time())
        elif isinstance(end, time):
            end = start + (_hours(end) - start) % 24
        ends = timer.hours(CLOSURES, i, "from", start), timer.hours(CLOSURES, i, "to", end)
        if ends[0] is None or ends[1] is None:
            return None
        from_h, to_h = (clock.local_h(hours, zone) if local else hours for hours in (ends[0], ends[1]))
    if to_h <= from_h:
        raise _Fault("to", tr("To is not after From."), tr("Check both times."))
    if every_h and to_h - from_h >= every_h - SLACK_H and not row["open"]:
        message = tr(
            "{port} never opens: it closes for {hours:.4g} h in every {every:.4g} h.",
            port=short(row["port"]),
            hours=to_h - from_h,
            every=every_h,
        )
        raise _Fault("to", message, tr("Shorten the span. For a single closure, give dates and leave Every blank."))
    return Closure(
        row["port"], from_h, to_h, every_h=every_h and float(every_h), reason=row["reason"] or "", local=local
    )


def _check_length(checker: Checker, i: int, closure: Closure) -> None:
    """A To such as the year 2099 stands for "until further notice", and no voyage can wait for that."""
    if closure.from_h < NEVER_H and closure.to_h > NO_DEADLINE_H:
        message = tr("{port} stays closed for years, but voyages use it.", port=short(closure.place))
        cure = tr("Give the date when it may open again, or take those voyages out.")
        checker.note(Severity.ERROR, CLOSURES, i, "to", message, cure)


def _check_clocks(checker: Checker, rows: dict[int, dict[str, Any]], zones: dict[str, str], clock: Clock) -> None:
    """A port publishes its windows in local time, but a date is read on the plan's clock, as every other date is."""

    def differs(start: object, zone: str) -> bool:
        if not (isinstance(start, datetime) and start.tzinfo is None and zone and clock.time_zone):
            return False
        return ZoneInfo(zone).utcoffset(start) != ZoneInfo(clock.time_zone).utcoffset(start)

    if dated := [i for i, row in rows.items() if differs(row["from"], zones.get(row["port"], ""))]:
        port = short(rows[dated[0]]["port"])
        message = tr(
            "This date is read on the plan's clock, {zone}, not on that of {port}.", zone=clock.time_zone, port=port
        )
        cure = tr("If it is a local time, shift it by the difference, such as +1h.")
        checker.note(Severity.NOTICE, CLOSURES, dated, "from", message, cure)


def _hours(of_day: time) -> float:
    return (of_day.hour * 3600 + of_day.minute * 60 + of_day.second) / 3600


def _between_repeating(checker: Checker, windows: dict[int, Closure]) -> list[Closure]:
    """Daily windows may stand beside weekly ones: each is repeated to fill the longest period."""
    longest = max(windows.values(), key=lambda window: window.every_h or 0)
    period_h, spans = longest.every_h or 0, []
    for i, window in windows.items():
        count = period_h / window.every_h if window.every_h else 0
        if not 1 <= count <= 31 or abs(count - round(count)) > 1e-9:
            message = tr("The open hours of {port} do not all repeat alike.", port=short(window.place))
            cure = tr("Give its open rows the same Every, or list the closed hours instead.")
            checker.note(Severity.ERROR, CLOSURES, i, "every", message, cure)
            return []
        for n in range(round(count)):
            from_h = (window.from_h + n * period_h / count) % period_h
            spans.append((from_h, from_h + window.to_h - window.from_h))
    # A window may run into the next period, so the gaps are taken from the second of three.
    gaps = _gaps([(start + shift * period_h, end + shift * period_h) for start, end in spans for shift in (-1, 0, 1)])
    first_h = min(spans)[0]
    return [
        replace(longest, from_h=start, to_h=end, local=any(window.local for window in windows.values()))
        for start, end in gaps
        if first_h + SLACK_H < end <= first_h + period_h + SLACK_H
    ]


def _between_single(windows: list[Closure]) -> list[Closure]:
    """Nothing is known of the time before and after a table of windows, so no ship is sent in then."""
    spans = [(window.from_h, window.to_h) for window in windows]
    first_h, last_h = min(spans)[0], max(end for _, end in spans)
    gaps = [(min(first_h, 0.0) - NEVER_H, first_h), *_gaps(spans), (last_h, max(last_h, 0.0) + NEVER_H)]
    return [replace(windows[0], from_h=start, to_h=end) for start, end in gaps]


def _gaps(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    gaps, reached = [], -math.inf
    for (_, end), (start, _) in pairwise(sorted(spans)):
        reached = max(reached, end)
        if start > reached + SLACK_H:
            gaps.append((reached, start))
    return gaps


def _check_last_window(checker: Checker, windows: dict[int, Closure], clock: Clock, rows: list[dict[str, Any]]) -> None:
    i, last = max(windows.items(), key=lambda item: item[1].to_h)
    needed = any(row[key] is not None and row[key] > last.to_h for row in rows for key in ("ready", "due"))
    message = tr(
        "{port} is taken as closed after its last open hours end, at {time}.",
        port=short(last.place),
        time=clock.text(last.to_h),
    )
    severity = Severity.WARNING if needed else Severity.NOTICE
    checker.note(severity, CLOSURES, i, "to", message, tr("List open hours until the end of the plan."))
