"""The report's first page for each leg: the figures, a line for each train, and the changes since the orders."""

from collections.abc import Iterator, Sequence

from vtgui.drawing import wording
from vtgui.drawing.ink import RIGHT
from vtgui.formatting import money, money_change, percent
from vtgui.plan.wording import cost_change_text, verdict
from vtgui.report.paper import Cell, Column, Paper
from vtgui.theme import LIGHT, train_colour
from vtmodel.document.document import Snapshot
from vtmodel.document.orders import changes_since_orders
from vtmodel.i18n import tr
from vtmodel.replanning.changes import Changes
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule, TimedVoyage

_MOST_RULES = 12


def leg_name(scenario: Scenario) -> str:
    if scenario.backhaul:
        return tr("Backhaul to {hub}", hub=scenario.hub)
    return tr("Outbound from {hub}", hub=scenario.hub)


def zone_note(scenario: Scenario) -> str:
    if not scenario.clock.dated:
        return tr("Times are hours from zero")
    return tr("Times are in {zone}", zone=scenario.settings.time_zone) if scenario.settings.time_zone else ""


def write_summary(paper: Paper, leg: Snapshot) -> None:
    scenario, schedule, said = leg.scenario, leg.schedule, verdict(leg)
    assert scenario and schedule
    clock, currency, voyages = scenario.clock, scenario.settings.currency, schedule.voyages
    facts = [
        tr(
            "Leaders: {leaders}; followers: {followers}",
            leaders=len(scenario.leaders),
            followers=len(scenario.followers),
        )
    ]
    if voyages:
        first, last = min(v.departure_h for v in voyages), max(v.arrival_h for v in voyages)
        facts.append(tr("{start} to {end}", start=clock.text(first), end=clock.text(last)))
    paper.new_page(leg_name(scenario), "  ·  ".join(filter(None, [*facts, zone_note(scenario)])))
    late = len(schedule.late_vessels)
    figures = [
        (tr("Total cost"), Cell(money(schedule.total_cost, currency))),
        (tr("Saving"), Cell(percent(schedule.saving), LIGHT.good if schedule.saving >= 0 else LIGHT.error)),
        (tr("Conventional cost"), Cell(money(schedule.conventional_cost, currency))),
        (tr("Sailing cost"), Cell(money(schedule.sailing_cost, currency))),
        (tr("Penalty cost"), Cell(money(schedule.penalty_cost, currency))),
        (tr("Late vessels"), Cell(str(late), LIGHT.error if late else LIGHT.text)),
    ]
    if schedule.change_cost:
        figures.append((tr("Price of changes"), Cell(money(schedule.change_cost, currency))))
    paper.figures(figures)
    paper.paragraph(tr("{status}. {detail}", status=said.title, detail=said.detail), LIGHT.text, bold=True)
    if broken := schedule.broken_rules:
        paper.paragraph(tr("This plan breaks a rule, so the report holds no sailing orders."), LIGHT.error, bold=True)
        for rule in broken[:_MOST_RULES]:
            paper.paragraph(rule.message, LIGHT.error)
        if len(broken) > _MOST_RULES:
            paper.paragraph(tr("And {n} more.", n=len(broken) - _MOST_RULES), LIGHT.error)
    if voyages:
        paper.section(tr("Trains"))
        columns = [
            Column(tr("Leader")),
            Column(tr("Followers"), wraps=True),
            Column(tr("Route"), wraps=True),
            Column(tr("Leaves")),
            Column(tr("Arrives")),
            Column(tr("Speed"), RIGHT),
            Column(tr("Late"), RIGHT),
            Column(tr("Cost"), RIGHT),
        ]
        paper.table(columns, list(_rows(scenario, schedule)))
    if (changes := changes_since_orders(leg)) and changes.entries:
        _write_changes(paper, changes, currency)


def _write_changes(paper: Paper, changes: Changes, currency: str) -> None:
    paper.section(tr("Changes ({n})", n=len(changes.entries)))
    paper.paragraph(cost_change_text(changes, currency), LIGHT.text)
    columns = [Column(tr("Vessel")), Column("", wraps=True), Column(tr("Change in cost"), RIGHT)]
    rows = [(Cell(one.vessel, bold=True), one.message, money_change(one.cost_change)) for one in changes.entries]
    paper.table(columns, rows)


def _rows(scenario: Scenario, schedule: Schedule) -> Iterator[list[Cell | str]]:
    def figures(voyages: Sequence[TimedVoyage]) -> list[Cell | str]:
        late = [voyage.late_h for voyage in voyages if voyage.late_h]
        lateness = tr("{n} late · {duration}", n=len(late), duration=wording.lateness_text(sum(late))) if late else ""
        return [
            scenario.clock.text(voyages[0].departure_h),
            scenario.clock.text(voyages[0].arrival_h),
            tr("{speed:g} kn", speed=voyages[0].speed_kn),
            Cell(lateness, LIGHT.error),
            money(sum(voyage.cost for voyage in voyages)),
        ]

    for i, train in enumerate(schedule.trains):
        name = Cell(train.leader, bold=True, swatch=train_colour(i, LIGHT))
        if train.legs or train.followers:
            route = " → ".join(stop.port for stop in train.itinerary.stops)
            yield [name, wording.listed(train.followers, 40), route, *figures(train.voyages)]
        else:
            yield [name, "", Cell(tr("stays in port"), LIGHT.muted), *[""] * 5]
    for voyage in schedule.crewed:
        name, alone = Cell(voyage.vessel, bold=True, swatch=LIGHT.muted), Cell(tr("alone, with a crew"), LIGHT.muted)
        yield [name, alone, f"{voyage.origin} → {voyage.destination}", *figures([voyage])]
