"""A page of sailing orders for one train. It goes to the ships, so it holds no costs."""

from collections.abc import Iterator, Sequence

from vtgui.chart.chart import Chart
from vtgui.chart.picture import Picture
from vtgui.chart.routes import Route
from vtgui.drawing import wording
from vtgui.drawing.ink import RIGHT
from vtgui.report.paper import Cell, Column, Paper
from vtgui.report.summary import leg_name, zone_note
from vtgui.theme import LIGHT
from vtmodel.i18n import tr
from vtmodel.itinerary import Stop
from vtmodel.scenario import Scenario
from vtmodel.schedule import Role, Schedule, TimedVoyage

_CHART_PX, _LEAST_CHART_PX = 330.0, 170.0


def write_orders(paper: Paper, chart: Chart, schedule: Schedule, route: Route) -> None:
    if not schedule.sailable:
        raise ValueError("a plan that breaks a rule never becomes sailing orders")
    scenario, clock = chart.scenario, chart.scenario.clock
    voyages = route.train.voyages if route.train else (schedule.voyage_of[route.name],)
    stops = voyages[0].itinerary.stops
    facts = [leg_name(scenario), "" if route.train else tr("alone, with a crew"), zone_note(scenario)]
    heading = tr("Sailing orders: {vessel}", vessel=route.name)
    paper.new_page(heading, "  ·  ".join(filter(None, facts)), upright=True, colour=route.colour(LIGHT))
    paper.figures(
        [
            (tr("Leaves"), Cell(clock.text(voyages[0].departure_h))),
            (tr("Speed"), Cell(tr("{speed:g} kn", speed=voyages[0].speed_kn))),
            (tr("Distance"), Cell(tr("{miles:,.0f} n mile", miles=sum(leg.distance_nm for leg in route.legs)))),
            (tr("Followers"), Cell(str(len(voyages) - 1) if len(voyages) > 1 else "–")),
        ]
    )
    # The chart gives up height so that a long train still fits on its page.
    spare_px = paper.room.height() - 23 * (len(stops) + len(voyages) + 2) - 130
    if spare_px >= _LEAST_CHART_PX:
        alone, rect = chart.only(route), paper.take(min(spare_px, _CHART_PX))
        Picture(alone, alone.fitted(rect), LIGHT, route.name).draw(paper.ink)
        paper.ink.box(rect, None, 0, LIGHT.border)

    paper.section(tr("Route"))
    handed = Column(tr("Collect") if scenario.backhaul else tr("Drop"), wraps=True)
    columns = [Column(tr("Port")), Column(tr("Distance")), Column(tr("Arrive")), Column(tr("Leave")), handed]
    paper.table(columns, list(_stop_rows(scenario, stops)))
    paper.section(tr("Vessels"))
    titles = (
        tr("Vessel"),
        tr("From") if scenario.backhaul else tr("To"),
        tr("Sails") if scenario.backhaul else tr("Ready"),
    )
    columns = [*map(Column, (*titles, tr("Arrives"), tr("Due"), tr("Latest"))), Column(tr("Late"), RIGHT)]
    paper.table(columns, [_vessel_row(scenario, voyage) for voyage in voyages])
    paper.take(8)
    paper.paragraph(tr("The chart is a sketch, not for navigation. Distances are those of the distance table."))


def _time(scenario: Scenario, time_h: float | None) -> str:
    return scenario.clock.text(time_h) if wording.is_a_time(time_h) else ""


def _stop_rows(scenario: Scenario, stops: Sequence[Stop]) -> Iterator[list[Cell | str]]:
    for before, stop in zip((None, *stops), stops, strict=False):
        via = scenario.network.via(before.port, stop.port) if before else ()
        port = tr("{port} (by way of {ports})", port=stop.port, ports=", ".join(via)) if via else stop.port
        yield [
            Cell(port, bold=True),
            "" if stop.distance_nm is None else tr("{miles:,.0f} n mile", miles=stop.distance_nm),
            _time(scenario, stop.arrival_h),
            _time(scenario, stop.departure_h),
            wording.listed(stop.followers, 100),
        ]


def _vessel_row(scenario: Scenario, voyage: TimedVoyage) -> list[Cell | str]:
    vessel = scenario.leader_named.get(voyage.vessel) or scenario.follower_named[voyage.vessel]
    times = (
        voyage.departure_h if scenario.backhaul else vessel.ready_h,
        voyage.arrival_h,
        vessel.due_h,
        vessel.latest_h,
    )
    return [
        Cell(vessel.name, bold=voyage.role != Role.FOLLOWER),
        vessel.port,
        *(_time(scenario, time_h) for time_h in times),
        Cell(wording.lateness_text(voyage.late_h) if voyage.late_h else "", LIGHT.error, bold=True),
    ]
