"""Turns itineraries into the timeline's bars and marks."""

from bisect import bisect_right
from collections.abc import Collection, Iterator
from functools import cached_property, partial
from itertools import islice

from vtgui.drawing import wording
from vtgui.theme import colour_numbers
from vtgui.timeline.rows import Bar, Mark, Sign, Strip, Style
from vtmodel.clock import SLACK_H
from vtmodel.closures import Closed
from vtmodel.i18n import tr
from vtmodel.itinerary import Activity, Stretch
from vtmodel.sailing_orders.visits import stays_in
from vtmodel.scenario import Scenario
from vtmodel.schedule import Role, Schedule, TimedTrain, TimedVoyage
from vtmodel.voyages import Direction
from vtmodel.waits import Wait, WaitKind, duration_text, waits_of

_WAIT_STYLES = {
    WaitKind.MEMBER: Style.WAITING,
    WaitKind.CLOSED: Style.HELD_UP,
    WaitKind.LOCKAGE: Style.LOCKAGE,
    WaitKind.OTHER: Style.HELD_UP,
}


class Strips:
    def __init__(self, scenario: Scenario, schedule: Schedule) -> None:
        self.scenario, self.schedule, self.colours = scenario, schedule, colour_numbers(schedule)
        ports = {scenario.hub, *(voyage.port for voyage in scenario.voyages)}
        self.spellings = {port: _spellings(port, ports) for port in ports}
        """The texts for a port, from the longest to the shortest."""

    def train(self, train: TimedTrain) -> Strip:
        lead = train.voyages[0]
        strip = self._timed(lead, named=True)
        strip.details, strip.vessel = partial(wording.train_details, self.scenario, train), None
        if stays_in(lead):
            strip.note = tr("stays in port")
        elif late := [voyage for voyage in train.voyages if voyage.late_h]:
            strip.bars += map(_late_bar, late)
            duration = wording.lateness_text(sum(voyage.late_h for voyage in late))
            strip.note, strip.alarm = tr("{n} late · {duration}", n=len(late), duration=duration), True
        return strip

    def voyage(self, key: str, *, in_chain: bool = False) -> Strip:
        """In a ship's chain it has less room: it begins when its ship is free, and shows no deadlines or hours late."""
        voyage, timed = self.scenario.voyage_named[key], self.schedule.voyage_of.get(key)
        if timed is None:
            strip = Strip(partial(wording.vessel_details, self.scenario, self.schedule, key), None, key)
            strip.marks.append(Mark(self._unserved_from_h(key), Sign.UNSERVED))
            strip.note, strip.alarm = tr("not in the plan"), True
        else:
            strip = self._timed(timed, named=in_chain, from_ready=not in_chain)
            if timed.late_h and in_chain:
                late = _late_bar(timed)
                strip.bars.append(late._replace(start_h=max(late.start_h, timed.departure_h)))
            elif timed.late_h:
                strip.bars.append(_late_bar(timed))
                strip.note, strip.alarm = f"+{wording.lateness_text(timed.late_h)}", True
        if not in_chain:
            deadlines = ((voyage.due_h, Sign.DUE), (voyage.latest_h, Sign.LATEST))
            strip.marks += (Mark(time_h, sign) for time_h, sign in deadlines if time_h is not None)
        return strip

    def wait(self, lead: TimedVoyage, wait: Wait) -> Strip:
        """A row of its own names a wait that is too short to hold its words."""
        details = partial(wording.wait_details, self.scenario, lead.vessel, wait)
        bar = Bar(wait.start_h, wait.end_h, _WAIT_STYLES[wait.kind])
        return Strip(details, lead.leader, None if lead.leader else lead.vessel, [bar], note=wait.text)

    def closed_on_the_way(self, timed: TimedVoyage) -> Iterator[Bar]:
        """At each moment of a voyage, the closures of the port where it lies or to which it is sailing."""
        from_h = timed.release_h
        for stop in timed.itinerary.stops if self.scenario.calendars else ():
            to_h = timed.arrival_h if stop.departure_h is None else min(stop.departure_h, timed.arrival_h)
            if to_h >= timed.departure_h and to_h > from_h:
                yield from self.closed(stop.port, from_h, to_h)
                from_h = to_h

    def closed(self, place: str, from_h: float, to_h: float) -> Iterator[Bar]:
        spans = self._closed_spans.get(place, [])
        for span in islice(spans, bisect_right(spans, from_h, key=lambda span: span.to_h), None):
            if span.from_h >= to_h:
                return
            details = partial(wording.closed_details, self.scenario, place, span)
            yield Bar(max(span.from_h, from_h), min(span.to_h, to_h), Style.CLOSED, details=details)

    @cached_property
    def _closed_spans(self) -> dict[str, list[Closed]]:
        """They go on before and after the plan, to the edges of the view."""
        start_h = min((min(one.release_h, one.departure_h) for one in self.schedule.voyages), default=0.0)
        end_h = max((one.arrival_h for one in self.schedule.voyages), default=0.0)
        around_h = 48 + 0.3 * (end_h - start_h)
        calendars = self.scenario.calendars.items()
        return {place: calendar.spans(start_h - around_h, end_h + around_h) for place, calendar in calendars}

    def _unserved_from_h(self, key: str) -> float:
        """A voyage with no Ready stands at the end of its ship's last one."""
        voyage = self.scenario.voyage_named[key]
        last = self.schedule.voyage_of.get(self.scenario.voyage_before[key].key) if voyage.ready_h is None else None
        return last.arrival_h if last else self.scenario.ready_h(voyage)

    def _timed(self, timed: TimedVoyage, *, named: bool, from_ready: bool = True) -> Strip:
        scenario, key = self.scenario, timed.vessel
        details = partial(wording.vessel_details, scenario, self.schedule, key)
        strip = Strip(details, timed.leader, key, backhaul=timed.direction == Direction.BACKHAUL)
        ready_h = scenario.voyage_named[key].ready_h if from_ready else None
        if ready_h is not None or stays_in(timed):
            strip.marks.append(Mark(timed.release_h if ready_h is None else ready_h, Sign.READY))
        if stays_in(timed):
            return strip
        from_h = min(timed.release_h if ready_h is None else ready_h, timed.departure_h)
        strip.bars = [Bar(from_h, timed.departure_h, Style.WAITING), *self._sailing(timed, named)]
        for wait in waits_of(scenario, timed):
            if wait.kind != WaitKind.MEMBER or wait.end_h > timed.departure_h + SLACK_H:
                texts = (wait.text, f"{wait.cause} {duration_text(wait.end_h - wait.start_h)}", wait.cause)
                strip.bars.append(Bar(wait.start_h, wait.end_h, _WAIT_STYLES[wait.kind], texts=texts))
        return strip

    def _sailing(self, timed: TimedVoyage, named: bool) -> Iterator[Bar]:
        colour = self.colours.get(timed.leader or "")
        from_h, to_h = timed.departure_h - SLACK_H, timed.arrival_h + SLACK_H
        own = [one for one in timed.itinerary.stretches if from_h < one.start_h and one.end_h < to_h]
        under_way = [one for one in own if one.activity == Activity.UNDER_WAY]
        # River locks cut a leg into parts. The part next to the port bears its name.
        by_port = {one.stop: one for one in under_way[:: -1 if timed.direction == Direction.BACKHAUL else 1]}
        for one in under_way:
            texts = self._texts(timed, one) if named and one is by_port[one.stop] else ()
            yield Bar(one.start_h, one.end_h, Style.SAILING if one.followers else Style.ALONE, colour, texts)
        yield from (Bar(one.start_h, one.end_h, Style.CALL, colour) for one in own if one.activity == Activity.CALL)

    def _texts(self, timed: TimedVoyage, stretch: Stretch) -> tuple[str, ...]:
        """A leg is named after the call where it ends (outbound) or begins (backhaul)."""
        stop = timed.itinerary.stops[stretch.stop - (timed.direction == Direction.BACKHAUL)]
        if not stop.followers or timed.role != Role.LEADER:
            return self.spellings[stop.port]
        handed = f"{wording.hand_over_sign(timed.direction)}{len(stop.followers)}"
        return *(f"{name} {handed}" for name in self.spellings[stop.port]), handed


def _late_bar(voyage: TimedVoyage) -> Bar:
    return Bar(voyage.arrival_h - voyage.late_h, voyage.arrival_h, Style.LATE)


def _spellings(name: str, names: Collection[str]) -> tuple[str, ...]:
    """Ever shorter, but never so short that it could be another port: "Qin." would be Qingdao or Qinhuangdao."""
    starts = (name[:n] for n in (8, 5, 4, 3) if n < len(name) - 1)
    return name, *(f"{start.rstrip()}." for start in starts if sum(other.startswith(start) for other in names) == 1)
