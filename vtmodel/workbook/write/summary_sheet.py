"""The first sheet of a saved plan: its figures, and whatever its reader must know before acting on it."""

from collections.abc import Iterator

from openpyxl import Workbook

from vtmodel.i18n import tr
from vtmodel.inputs.tables import Cell
from vtmodel.replanning.round_trip import ONE_AFTER_THE_OTHER, RoundTrip, too_early
from vtmodel.schedule import Rule
from vtmodel.workbook.sheets import GENERAL, HOURS, PERCENT, add_sheet, put, text_width
from vtmodel.workbook.write.planned import Planned, status_text

Figure = tuple[str, str, Cell]
"""A label, a number format and a value."""


def add_summary(book: Workbook, legs: list[Planned], round_trip: bool) -> None:
    sheet = add_sheet(book, tr("Summary"))
    sheet.page_setup.orientation = "portrait"
    columns = {leg.title: _figures(leg) for leg in legs}
    if len(legs) == 2 and legs[0].money == legs[1].money:
        columns[tr("Round trip")] = _combined(legs)
    put(sheet, 0, 0, tr("Vessel train plan"), look="title")
    sheet.row_dimensions[1].height = 36
    scenario = legs[0].scenario
    put(sheet, 1, 0, tr("Hub: {hub}. {times}", hub=scenario.hub, times=_times_note(legs[0])), look="note")
    for c, title in enumerate(("", *columns)):
        put(sheet, 3, c, title, look="header", side="right")
        sheet.column_dimensions[chr(ord("A") + c)].width = 30 if c else 40
    sheet.row_dimensions[4].height = 22
    sheet.freeze_panes = "A5"
    row = 4
    for i, (label, _, _) in enumerate(next(iter(columns.values()))):
        if all(figures[i][2] is None for figures in columns.values()):
            continue
        look = "band total" if label in (tr("Total cost"), tr("Saving")) else ""
        put(sheet, row, 0, label, look=look)
        for c, figures in enumerate(columns.values(), 1):
            put(sheet, row, c, figures[i][2], figures[i][1], look, "right")
        row += 1
    for text, look in _remarks(legs, round_trip):
        row += 1
        put(sheet, row, 0, text, look=look, wrap=True)
        sheet.merge_cells(start_row=row + 1, end_row=row + 1, start_column=1, end_column=len(columns) + 1)
        # Excel does not fit the height of merged cells by itself.
        sheet.row_dimensions[row + 1].height = min(400, 3 + 15 * (1 + text_width(text) // (36 + 30 * len(columns))))


def _times_note(leg: Planned) -> str:
    clock = leg.scenario.clock
    if not clock.dated:
        return tr("Times are hours from zero.")
    return tr("Times are in {zone}.", zone=clock.time_zone) if clock.time_zone else tr("Times are local clock times.")


def _figures(leg: Planned) -> list[Figure]:
    schedule, money, when = leg.schedule, leg.money, leg.time_column("").number_format
    sailing = [train for train in schedule.trains if train.legs]
    voyages = [*(voyage for train in sailing for voyage in train.voyages), *schedule.crewed]
    orders = leg.snapshot.orders.schedule if leg.snapshot.orders else None
    return [
        (tr("Status"), GENERAL, status_text(leg.snapshot)),
        (tr("Sailing cost"), money, schedule.sailing_cost),
        (tr("Penalty"), money, schedule.penalty_cost),
        (tr("Total cost"), money, schedule.total_cost),
        (tr("Cost with conventional ships"), money, schedule.conventional_cost),
        (tr("Saving"), PERCENT, schedule.saving),
        (tr("Penalty share"), PERCENT, schedule.penalty_share),
        (tr("Cost of the earlier orders"), money, orders.total_cost if orders else None),
        (tr("Price of changes, not in the total"), money, schedule.change_cost or None),
        (tr("Trains"), GENERAL, len(sailing)),
        (tr("Followers in trains"), GENERAL, sum(len(train.followers) for train in sailing)),
        (tr("Followers with a crew"), GENERAL, len(schedule.crewed) or None),
        (tr("Unserved vessels"), GENERAL, len(schedule.unserved) or None),
        (tr("Late vessels"), GENERAL, len(schedule.late_vessels)),
        (tr("Hours late"), HOURS, sum(voyage.late_h for voyage in voyages)),
        (tr("Re-planned as of"), when, leg.time(leg.scenario.settings.now_h)),
        (tr("First departure"), when, leg.time(min((voyage.departure_h for voyage in voyages), default=None))),
        (tr("Last arrival"), when, leg.time(max((voyage.arrival_h for voyage in voyages), default=None))),
    ]


def _combined(legs: list[Planned]) -> list[Figure]:
    trip, (out, back) = RoundTrip(legs[0].schedule, legs[1].schedule), map(_figures, legs)
    penalty = trip.outbound.penalty_cost + trip.back.penalty_cost
    special: dict[str, Cell] = {
        tr("Saving"): trip.saving,
        tr("Penalty share"): penalty / trip.total_cost if trip.total_cost else 0.0,
        tr("First departure"): out[-2][2],
        tr("Last arrival"): back[-1][2],
    }
    special |= dict.fromkeys((tr("Status"), tr("Re-planned as of"), tr("Cost of the earlier orders")))
    figures: list[Figure] = []
    for (label, number_format, a), (_, _, b) in zip(out, back, strict=True):
        numbers = [value for value in (a, b) if isinstance(value, int | float)]
        figures.append((label, number_format, special.get(label, sum(numbers) if numbers else None)))
    return figures


def _remarks(legs: list[Planned], round_trip: bool) -> Iterator[tuple[str, str]]:
    for leg in legs:
        alerts = [broken.message for broken in leg.schedule.broken_rules if broken.rule != Rule.UNSERVED][:20]
        if leg.schedule.unserved:
            alerts.insert(0, tr("Not in the plan: {vessels}.", vessels=", ".join(leg.schedule.unserved)))
        if leg.snapshot.out_of_date:
            alerts.insert(0, tr("Out of date: the input has changed since this plan was made."))
        for text in alerts:
            yield tr("{leg}: {remark}", leg=leg.title, remark=text) if len(legs) > 1 else text, "alert"
    if len(legs) == 2 and (early := too_early(legs[0].scenario, legs[0].schedule, legs[1].scenario)):
        yield tr("The return has these ready before they arrive: {vessels}.", vessels=", ".join(early)), "alert"
    yield tr("The saving compares with every vessel sailing direct and manned, at the conventional rate."), "note"
    if any(leg.snapshot.proof and (leg.snapshot.proof.kept.trains or leg.snapshot.proof.kept.crewed) for leg in legs):
        yield tr("The status takes the locked and sailed trains as given."), "note"
    if any(leg.snapshot.inputs.estimates for leg in legs):
        yield tr("Some distances are estimates. They are marked on the Distances sheet."), "note"
    if round_trip:
        yield tr(ONE_AFTER_THE_OTHER), "note"
