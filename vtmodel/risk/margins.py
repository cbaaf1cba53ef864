"""How much delay each train can absorb, and until when each follower is worth waiting for. No delay figures needed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from vtmodel.clock import SLACK_H
from vtmodel.evaluation.evaluator import Evaluator
from vtmodel.evaluation.rules import known_part
from vtmodel.evaluation.stretches import last_ready
from vtmodel.i18n import tr
from vtmodel.plan import Plan, Train
from vtmodel.risk.simulation import Simulation
from vtmodel.risk.waiting import Wait, wait_for
from vtmodel.scenario import Scenario


class Limit(StrEnum):
    """What a longer delay would bring about first. Of two at the same moment, the one listed first is named."""

    LATEST = "latest"
    LATE = "late"
    """Somebody who is late as planned would be later still."""
    DUE = "due"
    NEXT_VOYAGE = "next_voyage"
    OPENING = "opening"
    NONE = "none"


@dataclass(frozen=True, kw_only=True)
class Margin:
    held_by: str
    """The member that is ready last."""
    hours: float
    """Any member may be ready this much later, or a train under way may lose this much, at the planned speed."""
    limit: Limit
    about: str
    """The voyage that would be late or held up, or the place that would be closed."""

    @property
    def text(self) -> str:
        if self.limit == Limit.NONE:
            return tr("No delay makes anybody late.")
        if self.limit == Limit.LATE and not self.hours:
            return tr("No margin: {about} is late already.", about=self.about)
        effect = {
            Limit.LATEST: tr("{about} misses her Latest", about=self.about),
            Limit.LATE: tr("{about} is later still", about=self.about),
            Limit.DUE: tr("{about} is late", about=self.about),
            Limit.NEXT_VOYAGE: tr("{about} is held up", about=self.about),
            Limit.OPENING: tr("the train finds {about} closed", about=self.about),
        }[self.limit]
        if self.hours < 0.05:
            return tr("No margin: with any delay, {effect}.", effect=effect)
        return tr("Absorbs {hours:.1f} h of delay; after that, {effect}.", hours=self.hours, effect=effect)


class _Bound(NamedTuple):
    """The latest that the train may be at one point of its way, and why."""

    time_h: float
    limit: Limit
    about: str = ""


class Margins:
    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self._scenario = scenario
        self._timetable = timetable = Evaluator(scenario).timetable(known_part(scenario, plan)[0])
        self._waits: dict[str, Wait | None] = {}
        self._next_voyage = dict(self._next_voyages())
        self.trains = {
            sailing.decision.key: margin
            for i, sailing in enumerate(timetable.sailings)
            if isinstance(sailing.decision, Train) and not sailing.route.stays_in and (margin := self._margin(i))
        }
        """By the train's key. An escort that stays in has none, and nor has a train that has arrived."""

    def wait_for(self, follower: str) -> Wait | None:
        """None unless she is in a train that has yet to sail. It is worked out when it is first asked for."""
        if follower not in self._waits:
            self._waits[follower] = wait_for(self._simulation, follower) if self._simulation else None
        return self._waits[follower]

    @cached_property
    def _simulation(self) -> Simulation | None:
        return None if self._timetable.circular else Simulation(self._scenario, self._timetable, {}, 1)

    def _next_voyages(self) -> Iterator[tuple[str, _Bound]]:
        """For each voyage, the latest arrival that lets its ship leave again as planned."""
        left_h = {
            member.voyage.key: self._timetable.timings[i].times.left_h[member.joins]
            for i, sailing in enumerate(self._timetable.sailings)
            for member in sailing.route.members
            if not sailing.route.stays_in
        }
        for ship in self._scenario.ships:
            sailing = [voyage for voyage in ship.voyages if voyage.key in left_h]
            for earlier, later in pairwise(sailing):
                arrival_h = left_h[later.key] - self._scenario.turnaround_h(later)
                yield earlier.key, _Bound(arrival_h, Limit.NEXT_VOYAGE, later.key)

    def _margin(self, i: int) -> Margin | None:
        """Goes back along the route from its end, carrying the tightest bound. So planned waits absorb delay."""
        sailing, timing, releases_h = (
            self._timetable.sailings[i],
            self._timetable.timings[i],
            self._timetable.releases_h(i),
        )
        route, (came_h, left_h) = sailing.route, timing.times
        now_h = self._scenario.settings.now_h
        passed = self._last_stop_reached(i, -math.inf if now_h is None else now_h) if sailing.sailed else 0
        if passed == route.end:
            return None
        ready_h = route.by_stop(releases_h)
        bound = _Bound(math.inf, Limit.NONE)
        spare: list[_Bound] = []
        for stop in range(route.end, passed, -1):
            bound = _tightest(bound, self._closing(route.ports[stop], came_h[stop]), *self._deadlines(i, stop))
            for lock, time_h, hours in reversed([*self._steps(i, stop - 1)]):
                bound = bound._replace(time_h=bound.time_h - hours)
                bound = _tightest(bound, self._closing(lock, time_h))
            if sailing.sailed and stop - 1 == passed:
                spare.append(bound._replace(time_h=bound.time_h - left_h[passed]))
                break
            bound = _tightest(bound, self._closing(route.ports[stop - 1], left_h[stop - 1]))
            spare.append(bound._replace(time_h=bound.time_h - ready_h[stop - 1]))
            bound = bound._replace(time_h=bound.time_h - route.stays_h[stop - 1])
        hours, limit, about = _tightest(*spare)
        held_by = sailing.voyages[last_ready(timing, releases_h)[0]].key
        return Margin(held_by=held_by, hours=hours if hours > SLACK_H else 0.0, limit=limit, about=about)

    def _last_stop_reached(self, i: int, now_h: float) -> int:
        reached = (stop for stop, time_h in enumerate(self._timetable.timings[i].times.came_h) if time_h <= now_h)
        members = self._timetable.sailings[i].route.members
        return max([0, *reached, *(member.leaves for member in members if member.voyage.arrived_h is not None)])

    def _steps(self, i: int, stop: int) -> Iterator[tuple[str, float, float]]:
        """The leg that leaves a stop: each step's lock, if it is a lockage, its planned start, and its hours."""
        timing = self._timetable.timings[i]
        time_h = timing.times.left_h[stop]
        for step in timing.passage.legs[stop]:
            if calendar := self._scenario.calendars.get(step.lock):
                time_h = calendar.next_open(time_h)
            yield step.lock, time_h, step.hours
            time_h += step.hours

    def _closing(self, place: str, time_h: float) -> _Bound:
        calendar = self._scenario.calendars.get(place)
        span = calendar.upcoming(time_h) if calendar else None
        return _Bound(max(span.from_h, time_h), Limit.OPENING, place) if span else _Bound(math.inf, Limit.NONE)

    def _deadlines(self, i: int, stop: int) -> Iterator[_Bound]:
        came_h = self._timetable.timings[i].times.came_h[stop]
        for voyage, _, _, leaves in self._timetable.sailings[i].route.members:
            if leaves != stop:
                continue
            for deadline_h, limit in ((voyage.due_h, Limit.DUE), (voyage.latest_h, Limit.LATEST)):
                if deadline_h is not None:
                    late = deadline_h < came_h - SLACK_H
                    yield _Bound(max(deadline_h, came_h), Limit.LATE if late else limit, voyage.key)
            if bound := self._next_voyage.get(voyage.key):
                yield bound


def _tightest(*bounds: _Bound) -> _Bound:
    first_h = min(bound.time_h for bound in bounds)
    return min((one for one in bounds if one.time_h <= first_h + SLACK_H), key=lambda one: [*Limit].index(one.limit))
