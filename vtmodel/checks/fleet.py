"""Checks the leaders and the followers, and turns their times into hours."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from statistics import median, median_low
from typing import Any
from zoneinfo import ZoneInfo

from vtmodel.checks.checker import Checker
from vtmodel.clock import Clock
from vtmodel.i18n import tr
from vtmodel.inputs.cells import format_cell
from vtmodel.inputs.fields import TableName
from vtmodel.inputs.findings import Severity
from vtmodel.inputs.names import NameIndex, port_index
from vtmodel.inputs.spelling import short
from vtmodel.voyages import Follower, Leader

NEVER_H = 5 * 365 * 24
"""A Due or Latest this long after Ready, such as the year 9999, stands for no deadline."""

_NO_PIN = ("-", "–", "—", "none", "any", "n/a", "无", "不限")
_STRAY_H = 90 * 24
LEADERS, FOLLOWERS, SETTINGS = TableName.LEADERS, TableName.FOLLOWERS, TableName.SETTINGS
Rows = dict[tuple[TableName, int], dict[str, Any]]


@dataclass(frozen=True)
class Fleet:
    leaders: tuple[Leader, ...]
    followers: tuple[Follower, ...]
    clock: Clock
    now_h: float | None
    ports_used: set[str]


def check_fleet(checker: Checker, rules: dict[str, Any], hub: str, *, replanning: bool) -> Fleet:
    rows = {(table, i): checker.row(table, i) for table in (LEADERS, FOLLOWERS) for i in checker.filled_rows(table)}
    if not rows:
        checker.note(Severity.ERROR, LEADERS, None, "", tr("There are no vessels."), tr("Add at least one leader."))
    _check_names(checker, rows, hub)
    clock, now_h = _check_times(checker, rows, rules)
    _check_windows(checker, rows, replanning)
    _check_rates(checker, rows)
    used = {row["port"] for row in rows.values() if row["port"]}
    if checker.failed:
        return Fleet((), (), clock, now_h, used)
    leaders, followers = [], []
    for (table, _), row in rows.items():
        shared = {
            "ready_h": row["ready"],
            "due_h": row["due"],
            "latest_h": row["latest"],
            "cost_per_h": float(row["cost"]),
            "penalty_per_h": float(row["penalty"] or 0),
            "max_speed_kn": row["max_speed"],
        }
        if table == LEADERS:
            limit = None if row["max_followers"] is None else int(row["max_followers"])
            leaders.append(Leader(row["name"], row["port"], max_followers=limit, **shared))
        else:
            shared |= {"crewed_cost_per_h": row["crewed_cost"], "pinned_to": row["leader"]}
            followers.append(Follower(row["name"], row["port"], **shared))
    return Fleet(tuple(leaders), tuple(followers), clock, now_h, used)


def _check_names(checker: Checker, rows: Rows, hub: str) -> None:
    """Also replaces each port and pin by the exact name that it means."""
    ports, leaders = port_index(checker.inputs), NameIndex(checker.inputs.names(LEADERS))
    seen: set[str] = set()
    for (table, i), row in rows.items():
        if (name := (row["name"] or "").casefold()) in seen:
            message = tr("The name {name} is used twice.", name=short(row["name"]))
            checker.note(Severity.ERROR, table, i, "name", message, tr("Give each vessel a name of its own."))
        elif name:
            seen.add(name)
        for key, index in (("port", ports), ("leader", leaders)):
            text = row.get(key)
            found = None if text is None else index.find(text)
            row[key] = None if found is None else index.names[found]
            if text is None or found is not None or (key == "leader" and text.casefold() in _NO_PIN):
                continue
            if key == "port":
                message, cure = tr("{name} is not among the ports.", name=short(text)), tr("Add it to the ports.")
            else:
                message = tr("{name} is not among the leaders.", name=short(text))
                cure = tr("Name a leader, or leave it blank.")
            if close := index.suggest(text) if len(checker.findings) < 200 else None:
                cure = tr("Did you mean {name}?", name=close)
            if key == "port" and checker.inputs.column(TableName.PORTS, "code").count(text) > 1:
                message, cure = tr("Several ports have the code {code}.", code=text), tr("Write the port's name.")
            checker.note(Severity.ERROR, table, i, key, message, cure)
        if table == FOLLOWERS and row["port"] == hub:
            message = tr("A follower's Port cannot be the hub, {hub}.", hub=hub)
            checker.note(Severity.ERROR, table, i, "port", message, tr("Give its feeder port, or mark another hub."))


def _check_times(checker: Checker, rows: Rows, rules: dict[str, Any]) -> tuple[Clock, float | None]:
    """Also replaces each time by its hours."""
    dated, zone = checker.inputs.dated, rules["time_zone"] or ""
    start = rules["start"]
    dates = [row["ready"].replace(tzinfo=None) for row in rows.values() if isinstance(row["ready"], datetime)]
    if start is not None and start.year > 2200:
        message = tr("{date} is too far ahead to be meant.", date=format_cell(None, start))
        checker.note(Severity.ERROR, SETTINGS, 0, "start", message, tr("Type the date again."))
        start = None
    if start is None and dated and dates:
        start = min(*dates, datetime(2200, 1, 1)).replace(hour=0, minute=0, second=0, microsecond=0)
    clock = Clock(start, zone)

    def hours(table: TableName, i: int, key: str, value: datetime | float | None) -> float | None:
        if value is None:
            return None
        is_date = isinstance(value, datetime)
        far = value.year > 2200 if isinstance(value, datetime) else value > 1e6
        if far and key in ("due", "latest") and (is_date or not dated):
            return None
        if is_date != dated and not (key == "now" and clock.dated):
            text = format_cell(None, value)
            message = tr("{time} is a date, but the other times are hours.", time=text)
            if not is_date:
                message = tr("{time} is a number of hours, but the other times are dates.", time=text)
            cure = tr("Give Ready, Due and Latest all as dates or all as hours from zero.")
        elif far:
            message = tr("{date} is too far ahead to be meant.", date=format_cell(None, value))
            cure = tr("Type the date again.")
        elif not isinstance(value, datetime):
            return float(value)
        elif value.tzinfo and not zone:
            message = tr("{time} names its time zone, but the other times do not.", time=format_cell(None, value))
            cure = tr("Fill in the setting Time zone.")
        else:
            if zone and not value.tzinfo:
                _check_clock_change(checker, table, i, key, value.replace(tzinfo=ZoneInfo(zone)))
            return clock.hours(value) if clock.dated else None
        checker.note(Severity.ERROR, table, i, key, message, cure)
        return None

    for (table, i), row in rows.items():
        for key in ("ready", "due", "latest"):
            row[key] = hours(table, i, key, row[key])
    return clock, hours(SETTINGS, 0, "now", rules["now"])


def _check_clock_change(checker: Checker, table: TableName, i: int, key: str, moment: datetime) -> None:
    first, second = moment.utcoffset(), moment.replace(fold=1).utcoffset()
    if first is None or second is None or first == second:
        return
    text = format_cell(None, moment.replace(tzinfo=None))
    if first < second:
        message = tr("The clocks skip {time}. It is taken as if they had not yet changed.", time=text)
    else:
        message = tr("The clocks pass {time} twice. The first is taken.", time=text)
    checker.note(Severity.WARNING, table, i, key, message, tr("To be exact, add the offset, such as +01:00."))


def _check_windows(checker: Checker, rows: Rows, replanning: bool) -> None:
    timed = {at: row for at, row in rows.items() if row["ready"] is not None}
    usual_h = median_low([row["ready"] for row in timed.values()] or [0.0])
    for (table, i), row in timed.items():
        name = short(row["name"] or "")
        if abs(row["ready"] - usual_h) > _STRAY_H:
            days = abs(row["ready"] - usual_h) / 24
            message = tr("{vessel} is ready {days:,.0f} days apart from most others.", vessel=name, days=days)
            checker.note(Severity.WARNING, table, i, "ready", message, tr("Check the day, the month and the year."))
        for key in ("due", "latest"):
            if row[key] is not None and row[key] - row["ready"] > NEVER_H:
                row[key] = None
        if row["due"] is not None and row["due"] < row["ready"]:
            # Once orders are out, a delay can truly put Ready after Due.
            severity = Severity.WARNING if replanning else Severity.ERROR
            message = tr(
                "{vessel} is due {hours:.3g} h before it is ready.", vessel=name, hours=row["ready"] - row["due"]
            )
            checker.note(severity, table, i, "due", message, tr("Check both times. A blank Due means never late."))
        if row["latest"] is not None and row["latest"] < row["ready"]:
            message = tr("The Latest of {vessel} is before it is ready.", vessel=name)
            checker.note(Severity.WARNING, table, i, "latest", message, tr("Check both times."))


def _check_rates(checker: Checker, rows: Rows) -> None:
    costs = [row["cost"] for row in rows.values() if row["cost"]]
    usual = median(costs) if len(costs) > 3 else None
    unpriced: Counter[TableName] = Counter()
    for (table, i), row in rows.items():
        if usual and row["cost"] and not usual / 100 < row["cost"] < usual * 20:
            message = tr("{cost:,.6g} an hour is far from the usual {usual:,.6g}.", cost=row["cost"], usual=usual)
            checker.note(Severity.WARNING, table, i, "cost", message, tr("Check the decimal mark and the unit."))
        if row["due"] is not None and row["penalty"] is None:
            unpriced[table] += 1
            if unpriced[table] == 1:
                message = tr("Where there is a Due but no Penalty per hour, being late costs nothing.")
                checker.note(Severity.NOTICE, table, i, "penalty", message, tr("Fill in the penalty, or write 0."))
