"""The sheets that people read: trains, port calls, vessels, changes and what-ifs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from openpyxl import Workbook
from openpyxl.worksheet.filters import FilterColumn

from vtmodel.document.document import Document
from vtmodel.i18n import tr
from vtmodel.inputs.findings import cell_name
from vtmodel.inputs.tables import Cell
from vtmodel.replanning.changes import list_changes
from vtmodel.schedule import Role, TimedTrain, TimedVoyage
from vtmodel.workbook.sheets import GENERAL, HOURS, NAVY, PERCENT, Column, Sheet, add_table, money_format, put
from vtmodel.workbook.write.planned import Planned, planned_legs, status_text
from vtmodel.workbook.write.summary_sheet import add_summary

Line = tuple[list[Cell], str]
"""A row and its look."""


def add_result_sheets(book: Workbook, document: Document) -> None:
    legs = planned_legs(document)
    if legs:
        add_summary(book, legs, round_trip=document.return_leg is not None)
        money, when = legs[0].money, legs[0].time_column
        costs = [Column(tr("Sailing cost"), money), Column(tr("Penalty"), money), Column(tr("Total cost"), money)]
        times = [when(tr("Departure")), when(tr("Arrival"))]
        speed, distance = Column(tr("Speed (kn)")), Column(tr("Sailed (n mile)"), HOURS)
        trains = [Column(tr("Leader")), Column(tr("Followers"), wrap=True), Column(tr("Route"), wrap=True)]
        _add(book, tr("Trains"), [*trains, *times, speed, distance, *costs, Column(tr("State"))], legs, _trains, costs)
        calls = [Column(tr("Leader")), Column(tr("Stop no.")), Column(tr("Port")), *times[::-1]]
        calls += [Column(tr("Followers joining"), wrap=True), Column(tr("Followers leaving"), wrap=True)]
        _add(book, tr("Port calls"), [*calls, Column(tr("Next leg (n mile)"), HOURS)], legs, _calls)
        late = Column(tr("Hours late"), HOURS)
        vessels = [Column(header) for header in (tr("Vessel"), tr("Role"), tr("Train"), tr("From"), tr("To"))]
        _add(
            book,
            tr("Vessels"),
            [*vessels, *times, when(tr("Due")), late, speed, *costs],
            legs,
            _vessels,
            [late, *costs],
        )
        if ordered := [leg for leg in legs if next(_changes(leg), None)]:
            changes = [
                Column(tr("Vessel")),
                Column(tr("Change"), wrap=True),
                Column(tr("Train before")),
                Column(tr("Train now")),
            ]
            changes += [
                when(tr("Departure before")),
                when(tr("Departure now")),
                when(tr("Arrival before")),
                when(tr("Arrival now")),
            ]
            extra = Column(tr("Change in cost"), money)
            _add(book, tr("Changes"), [*changes, extra], ordered, _changes, [extra], len(legs) > 1)
    if document.what_ifs:
        _add_what_ifs(book, document)
    for sheet in book:
        sheet.sheet_properties.tabColor = NAVY


def _add(
    book: Workbook,
    title: str,
    columns: list[Column],
    legs: list[Planned],
    lines_of: Callable[[Planned], Iterator[Line]],
    summed: Sequence[Column] = (),
    name_legs: bool = False,
) -> None:
    named = name_legs or len(legs) > 1
    lines: list[Line] = [([leg.title, *row] if named else row, look) for leg in legs for row, look in lines_of(leg)]
    columns = [Column(tr("Leg"))] * named + columns
    total: list[Cell] = [
        sum(value for row, _ in lines if isinstance(value := row[c], int | float)) if column in summed else None
        for c, column in enumerate(columns)
    ]
    sheet: Sheet = add_table(
        book,
        title,
        [replace(column, header=column.header.replace("(n mile)", "(n\u00a0mile)")) for column in columns],
        [row for row, _ in lines],
        looks=[look for _, look in lines],
        total=[tr("Total"), *total[1:]] if summed else (),
    )
    for c in (c for c, column in enumerate(columns) if column.header == tr("Hours late")):
        for r, (row, look) in enumerate(lines, 1):
            if row[c]:
                put(sheet, r, c, row[c], HOURS, f"{look} alert", "right")
    # A filter button would cover a header that is set to the right.
    sheet.auto_filter.ref = f"A1:{cell_name(len(lines), len(columns) - 1)}"
    for c, column in enumerate(columns):
        if column.number_format != GENERAL or any(isinstance(row[c], int | float) for row, _ in lines):
            sheet.auto_filter.filterColumn.append(FilterColumn(colId=c, hiddenButton=True))
    sheet.freeze_panes = "C2" if named else "B2"
    if any(leg.snapshot.out_of_date for leg in legs):
        sheet.oddHeader.center.text = tr("Out of date: the input has changed since this plan was made.")


def _band(index: int) -> str:
    return "band" if index % 2 else ""


def _stops(train: TimedTrain) -> list[tuple[str, float | None, float | None]]:
    """Each port with the arrival and the departure."""
    if not train.legs:
        return []
    ports = [train.legs[0].origin, *(one.destination for one in train.legs)]
    arrivals = [None, *(one.arrival_h for one in train.legs)]
    return list(zip(ports, arrivals, [*(one.departure_h for one in train.legs), None], strict=True))


def _trains(leg: Planned) -> Iterator[Line]:
    plan = leg.snapshot.plan
    states = {
        t.leader: tr("Sailed") if t.sailed_h is not None else tr("Locked")
        for t in (plan.trains if plan else ())
        if t.fixed
    }
    for i, train in enumerate(leg.schedule.trains):
        costs = [sum(v.sailing_cost for v in train.voyages), sum(v.penalty_cost for v in train.voyages), train.cost]
        state = tr("Breaks a rule") if train.broken_rules else states.get(train.leader, tr("Planned"))
        row: list[Cell] = [train.leader, ", ".join(train.followers) or "–", tr("Stays in port"), None, None, None, None]
        if train.legs:
            route = " → ".join(port for port, _, _ in _stops(train))
            nm = sum(one.distance_nm for one in train.legs)
            row[2:] = [route, leg.time(train.departure_h), leg.time(train.arrival_h), train.speed_kn, nm]
        yield [*row, *costs, state], "alert" if train.broken_rules else _band(i)
    sailed = {alone.follower for alone in (plan.crewed if plan else ()) if alone.sailed_h is not None}
    for i, voyage in enumerate(leg.schedule.crewed, len(leg.schedule.trains)):
        nm = leg.scenario.network.distance_nm(voyage.origin, voyage.destination)
        row = [tr("None: crewed"), voyage.vessel, f"{voyage.origin} → {voyage.destination}"]
        row += [leg.time(voyage.departure_h), leg.time(voyage.arrival_h), voyage.speed_kn, nm, *_costs(voyage)]
        yield [*row, tr("Sailed") if voyage.vessel in sailed else tr("Planned")], _band(i)


def _calls(leg: Planned) -> Iterator[Line]:
    for i, train in enumerate(train for train in leg.schedule.trains if train.legs):
        aboard = [(), *(one.followers for one in train.legs), ()]
        onward = [*(one.distance_nm for one in train.legs), None]
        for n, (port, arrival_h, departure_h) in enumerate(_stops(train)):
            before, after = aboard[n], aboard[n + 1]
            joining = ", ".join(name for name in after if name not in before) or None
            leaving = ", ".join(name for name in before if name not in after) or None
            yield (
                [train.leader, n + 1, port, leg.time(arrival_h), leg.time(departure_h), joining, leaving, onward[n]],
                _band(i),
            )


def _vessels(leg: Planned) -> Iterator[Line]:
    roles = {Role.LEADER: tr("Leader"), Role.FOLLOWER: tr("Follower"), Role.CREWED: tr("Crewed")}
    vessels = {vessel.name: vessel for vessel in leg.scenario.voyages}
    idle = {train.leader for train in leg.schedule.trains if not train.legs}
    for i, voyages in enumerate((*(train.voyages for train in leg.schedule.trains), leg.schedule.crewed)):
        for v in voyages:
            row: list[Cell] = [v.vessel, roles[v.role], v.leader, v.origin, v.destination]
            row += [None, None] if v.vessel in idle else [leg.time(v.departure_h), leg.time(v.arrival_h)]
            speed_kn = None if v.vessel in idle else v.speed_kn
            yield [*row, leg.time(vessels[v.vessel].due_h), v.late_h, speed_kn, *_costs(v)], _band(i)
    for name in leg.schedule.unserved:
        row = [name, tr("Unserved"), None, *leg.scenario.ends(vessels[name]), None, None, leg.time(vessels[name].due_h)]
        yield [*row, *[None] * 5], "alert"


def _costs(voyage: TimedVoyage) -> list[Cell]:
    return [voyage.sailing_cost, voyage.penalty_cost, voyage.cost]


def _changes(leg: Planned) -> Iterator[Line]:
    orders = leg.snapshot.orders
    if orders is None or orders.scenario is None or orders.schedule is None:
        return
    for change in list_changes(orders.scenario, orders.schedule, leg.scenario, leg.schedule).entries:
        both = (change.before, change.after)
        trains = [v.leader or tr("Crewed") if v else None for v in both]
        row: list[Cell] = [change.vessel, change.message, *trains]
        row += [leg.time(v.departure_h) if v else None for v in both]
        row += [leg.time(v.arrival_h) if v else None for v in both]
        yield [*row, change.cost_change], ""


def _add_what_ifs(book: Workbook, document: Document) -> None:
    money = money_format(str(document.main.inputs.setting("currency") or ""))
    columns = [Column(tr("What-if")), Column(tr("Status"), wrap=True), Column(tr("Total cost"), money)]
    columns += [Column(tr("Saving"), PERCENT), Column(tr("Late vessels"))]
    rows: list[list[Cell]] = []
    for what_if in document.what_ifs:
        schedule = what_if.snapshot.schedule
        figures = [schedule.total_cost, schedule.saving, len(schedule.late_vessels)] if schedule else [None] * 3
        rows.append([what_if.name, status_text(what_if.snapshot), *figures])
    add_table(book, tr("What-ifs"), columns, rows)
