"""A lane for each port, which opens into the list of its arrivals and departures."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from vtgui.drawing import wording
from vtgui.timeline.rows import Bar, Mark, Part, Row, Sign, Strip, Style
from vtmodel.i18n import tr
from vtmodel.itinerary import Stop


def port_lanes(parts: Sequence[Part]) -> list[Row]:
    """The hub first, then the ports in the order in which ships first come there."""
    visits = defaultdict(list)
    for part in parts:
        for port, row in _visits(part):
            visits[port].append(row)
    lanes = []
    for port, rows in visits.items():
        rows.sort(key=lambda row: row.strips[0].span_h)
        strips = [replace(row.strips[0], note="") for row in rows]
        signs = [mark.sign for strip in strips for mark in strip.marks]
        remark = tr("{came} in · {left} out", came=signs.count(Sign.ARRIVAL), left=signs.count(Sign.DEPARTURE))
        lanes.append(Row(("port", port), port, remark, strips, rows))
    return sorted(lanes, key=lambda lane: (lane.name != parts[0].scenario.hub, lane.strips[0].span_h))


def _visits(part: Part) -> Iterator[tuple[str, Row]]:
    for colour, train in enumerate(part.schedule.trains):
        for place, stop in enumerate(train.itinerary.stops if train.legs else ()):
            yield stop.port, replace(_visit(part, train.leader, place, stop, colour), train=train.leader)
    for voyage in part.schedule.crewed:
        for place, stop in enumerate(voyage.itinerary.stops):
            yield stop.port, replace(_visit(part, voyage.vessel, place, stop, None), vessel=voyage.vessel)


def _visit(part: Part, name: str, place: int, stop: Stop, colour: int | None) -> Row:
    clock, marks, bars, times = part.scenario.clock, [], [], []
    if stop.arrival_h is not None:
        marks.append(Mark(stop.arrival_h, Sign.ARRIVAL, colour))
        times.append(tr("arrives {time}", time=wording.time_text(clock, stop.arrival_h)))
    if stop.departure_h is not None:
        marks.append(Mark(stop.departure_h, Sign.DEPARTURE, colour))
        if stop.arrival_h is None or stop.departure_h > stop.arrival_h:
            times.append(tr("leaves {time}", time=wording.time_text(clock, stop.departure_h)))
    if len(marks) == 2:
        bars.append(Bar(marks[0].time_h, marks[1].time_h, Style.CALL, colour))
    handed = [wording.hand_over_text(part.scenario, stop.followers)] if stop.followers else []
    details = partial("\n".join, [f"{name}, {stop.port}", *times, *handed])
    remark = f"{wording.hand_over_sign(part.scenario)} {wording.listed(stop.followers, 2)}" if handed else ""
    strip = Strip(part, details, bars, marks, " · ".join(times))
    key = ("visit", part.scenario.settings.direction, name, str(place))
    return Row(key, name, remark, [strip], colour=colour, inner=True)
