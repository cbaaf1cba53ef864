"""A comparison as the lines of three tables: the figures, the changed inputs and the changed trains."""

from collections.abc import Callable, Iterator

from vtgui.formatting import money, money_change, percent
from vtgui.plan.wording import verdict
from vtgui.widgets.listing import Line
from vtmodel.document.compare import Comparison
from vtmodel.document.document import Snapshot
from vtmodel.i18n import tr
from vtmodel.inputs.fields import TITLES, TableName
from vtmodel.schedule import Schedule, TimedTrain


def figure_lines(first: Snapshot, second: Snapshot) -> Iterator[Line]:
    currencies = [snapshot.scenario.settings.currency if snapshot.scenario else "" for snapshot in (first, second)]
    sides = (first.schedule, second.schedule)

    def amount(title: str, of: Callable[[Schedule], float]) -> Line:
        cells = [money(of(side), currency) if side else "–" for side, currency in zip(sides, currencies, strict=True)]
        if not (sides[0] and sides[1] and currencies[0] == currencies[1]):
            return Line((title, *cells, ""))
        change = round(of(sides[1]) - of(sides[0]))
        return Line((title, *cells, money_change(change, currencies[0])), colour=_colour(change))

    def count(title: str, of: Callable[[Schedule], int]) -> Line:
        change = of(sides[1]) - of(sides[0]) if sides[0] and sides[1] else None
        cells = (str(of(side)) if side else "–" for side in sides)
        return Line((title, *cells, "" if change is None else money_change(change)), colour=_colour(change or 0))

    yield Line((tr("Status"), verdict(first).title, verdict(second).title, ""))
    yield amount(tr("Total cost"), lambda side: side.total_cost)
    yield amount(tr("Sailing cost"), lambda side: side.sailing_cost)
    yield amount(tr("Penalty cost"), lambda side: side.penalty_cost)
    # Of the savings as they are shown, so that the line adds up.
    points = 100 * (round(sides[1].saving, 3) - round(sides[0].saving, 3)) if sides[0] and sides[1] else None
    change = "" if points is None else tr("{points:+z.1f} points", points=points).replace("-", "−")
    savings = (percent(side.saving) if side else "–" for side in sides)
    yield Line((tr("Saving"), *savings, change), colour=_colour(-(points or 0)))
    yield count(tr("Late vessels"), lambda side: len(side.late_vessels))
    if any(side and side.unserved for side in sides):
        yield count(tr("Not served"), lambda side: len(side.unserved))


def input_lines(comparison: Comparison) -> Iterator[Line]:
    for change in comparison.inputs:
        field = "" if change.table == TableName.SETTINGS else change.column
        place = " · ".join(filter(None, (tr(TITLES[change.table]), change.row, field)))
        yield Line((place, change.before, change.after))


def train_lines(comparison: Comparison) -> Iterator[Line]:
    for change in comparison.trains:
        cells = (change.leader, _train(change.before), _train(change.after), money_change(change.cost_change))
        yield Line(cells, colour=_colour(round(change.cost_change)))


def _train(train: TimedTrain | None) -> str:
    if train is None:
        return "–"
    calls = " → ".join(f"{call.port} ({', '.join(call.followers)})" for call in train.calls)
    return tr("{calls}, at {speed:g} kn", calls=calls or tr("No followers"), speed=train.speed_kn)


def _colour(extra_cost: float) -> str:
    return "good" if extra_cost < 0 else "error" if extra_cost > 0 else "muted"
