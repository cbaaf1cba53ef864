"""Sails a whole plan under many draws of delays at once.

A train learns how late its own members are before it sets out, and knows nothing of later trains' delays. It keeps its
members and calls, waits for everyone, and takes the speed and departure that then cost it least. The exception is a
train that the plan hurries for the sake of later voyages: it keeps its planned speed and leaves as soon as it can.
"""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vtmodel.evaluation.conventional import conventional_rate
from vtmodel.evaluation.departures import Timing
from vtmodel.evaluation.route import Route
from vtmodel.evaluation.timetable import Sailing, Timetable
from vtmodel.i18n import tr
from vtmodel.plan import Crewed, Plan, Train
from vtmodel.risk.course import Course, Timed, is_lower
from vtmodel.risk.delays import Draws
from vtmodel.risk.openings import Openings
from vtmodel.scenario import Scenario
from vtmodel.voyages import Voyage

Decision = Train | Crewed
Change = Mapping[str, Decision | None]
"""New trains and crews, by their keys. None takes a crew away."""

_TRAINS_REMEMBERED = 2000


class Outcome(NamedTuple):
    """What becomes of one train or crewed follower. The releases and arrivals have a row for each of `keys`."""

    decision: Decision
    keys: list[str]
    releases_h: Draws
    arrivals_h: Draws
    cost: Draws
    past_latest_h: Draws


class Trial(NamedTuple):
    """A change that has been sailed, with the later trains that it affects."""

    change: Change
    outcomes: dict[str, Outcome]
    more_cost: Draws
    more_past_latest_h: Draws


class _Ready(NamedTuple):
    ready_h: Draws
    turnaround_h: Draws | float
    """A voyage without a Ready is ready when its ship has turned round, so its delay is part of this."""


class _Prepared(NamedTuple):
    sailing: Sailing
    keys: list[str]
    courses: list[Course]
    hurried_from_h: float | None
    """The earliest anchor of a train that the plan hurries."""


class Simulation:
    """Raises ValueError, in words for the user, if trains wait for each other in a circle."""

    def __init__(self, scenario: Scenario, timetable: Timetable, delays: Mapping[str, Draws], draws: int) -> None:
        self.scenario, self.draws = scenario, draws
        gone = set(_gone(scenario, timetable))
        self._ready = {
            v.key: self._readiness(v, None if v.key in gone else delays.get(v.key)) for v in scenario.voyages
        }
        sailed_h = [one.decision.sailed_h for one in timetable.sailings if one.decision.sailed_h is not None]
        left_h = [voyage.departed_h for voyage in scenario.voyages if voyage.departed_h is not None]
        first_h = min([*map(scenario.ready_h, scenario.voyages), *sailed_h, *left_h], default=0.0)
        self._waters = {place: Openings(calendar, first_h - 1) for place, calendar in scenario.calendars.items()}
        self._hurried: dict[str, tuple[Decision, Timing]] = {
            sailing.decision.key: (sailing.decision, timetable.timings[i])
            for i, sailing in enumerate(timetable.sailings)
            if timetable.timings[i].times != sailing.cheapest(timetable.releases_h(i)).times
        }
        self._prepared = lru_cache(_TRAINS_REMEMBERED)(self._prepare)
        planned = {voyage.key for sailing in timetable.sailings for voyage in sailing.voyages}
        self._before: dict[str, str] = {}
        for ship in scenario.ships:
            keys = [voyage.key for voyage in ship.voyages if voyage.key in planned]
            self._before.update(zip(keys[1:], keys, strict=False))
        self._after = {earlier: later for later, earlier in self._before.items()}
        self.outcomes: dict[str, Outcome] = {}
        """By the key of each train and crewed follower."""
        self.home: dict[str, str] = {}
        """For each voyage, the key of the outcome that holds it."""
        self.arrival_h: dict[str, Draws] = {}
        trial = self.trial({sailing.decision.key: sailing.decision for sailing in timetable.sailings})
        if trial is None:
            raise ValueError(tr("Some trains wait for each other in a circle, so the plan cannot be sailed."))
        self.accept(trial)

    @property
    def cost(self) -> Draws:
        return sum((outcome.cost for outcome in self.outcomes.values()), np.zeros(self.draws))

    @property
    def plan(self) -> Plan:
        decisions = [outcome.decision for outcome in self.outcomes.values()]
        return Plan(
            tuple(one for one in decisions if isinstance(one, Train)),
            tuple(one for one in decisions if isinstance(one, Crewed)),
        )

    def conventional_cost(self) -> Draws:
        """What the plan's voyages cost under the same delays, if each ship sails its own in turn, manned and direct."""
        scenario, rate, total = self.scenario, conventional_rate(self.scenario), np.zeros(self.draws)
        for ship in scenario.ships:
            arrival_h = np.full(self.draws, -np.inf)
            for voyage in ship.voyages:
                if voyage.port != scenario.hub:
                    ready_h, turnaround_h = self._ready[voyage.key]
                    route = Route(scenario, voyage, cost_per_h=rate)
                    courses = [Course(route.at(speed), self._waters) for speed in route.speeds()]
                    timed = _cheapest(courses, np.maximum(ready_h, arrival_h + turnaround_h)[None])
                    arrival_h = timed.came_h[0]
                    if voyage.key in self.home:
                        total += timed.cost + courses[0].waiting_rates @ (timed.left_h - ready_h)
        return total

    def can_sail(self, decision: Decision) -> bool:
        """Whether its members share a speed that stems the current."""
        return self._prepared(decision).courses[0].passage.stems_current

    def in_order(self, change: Change) -> bool:
        """Whether, after this change, no trains wait for each other in a circle."""
        return self._affected({key: self._prepared(one) for key, one in change.items() if one}) is not None

    def alone(self, decision: Decision, ready_h: Mapping[str, Draws] | None = None) -> Outcome:
        """One train or crew, with every other arrival as it stands. `ready_h` replaces some voyages' Ready."""
        prepared = self._prepared(decision)
        return self._sail(prepared, self._releases_h(prepared, self.arrival_h, ready_h or {}), ready_h or {})

    def trial(self, change: Change, ready_h: Mapping[str, Draws] | None = None) -> Trial | None:
        """Sails a change and all that follows from it. None if trains would wait for each other in a circle."""
        fresh = {key: self._prepared(decision) for key, decision in change.items() if decision}
        order = self._affected(fresh)
        if order is None:
            return None
        arrival_h = dict(self.arrival_h)
        moved: set[str] = set()
        outcomes: dict[str, Outcome] = {}
        for key in order:
            if key not in fresh and moved.isdisjoint(map(self._before.get, self.outcomes[key].keys)):
                continue
            prepared = fresh.get(key) or self._prepared(self.outcomes[key].decision)
            releases_h = self._releases_h(prepared, arrival_h, ready_h or {})
            if key in fresh or not (releases_h == self.outcomes[key].releases_h).all():
                outcomes[key] = outcome = self._sail(prepared, releases_h, ready_h or {})
                arrival_h.update(zip(outcome.keys, outcome.arrivals_h, strict=True))
                moved.update(outcome.keys)
        old = [self.outcomes[key] for key in dict.fromkeys([*change, *outcomes]) if key in self.outcomes]
        new, nothing = outcomes.values(), np.zeros(self.draws)
        return Trial(
            change,
            outcomes,
            sum((one.cost for one in new), nothing) - sum(one.cost for one in old),
            sum((one.past_latest_h for one in new), nothing) - sum(one.past_latest_h for one in old),
        )

    def accept(self, trial: Trial) -> None:
        for key in trial.change.keys() - trial.outcomes.keys():
            del self.outcomes[key]
        for key, outcome in trial.outcomes.items():
            self.outcomes[key] = outcome
            self.home.update(dict.fromkeys(outcome.keys, key))
            self.arrival_h.update(zip(outcome.keys, outcome.arrivals_h, strict=True))

    def _readiness(self, voyage: Voyage, delay_h: Draws | None) -> _Ready:
        delay_h = np.zeros(self.draws) if delay_h is None else delay_h
        turnaround_h = self.scenario.turnaround_h(voyage)
        ready_h = self.scenario.ready_h(voyage) + delay_h
        return _Ready(ready_h, turnaround_h + delay_h if voyage.ready_h is None else turnaround_h)

    def _prepare(self, decision: Decision) -> _Prepared:
        sailing = Sailing(self.scenario, decision)
        speeds = [decision.speed_kn] if decision.speed_kn else sailing.route.speeds()
        from_h = None
        if decision.key in self._hurried:
            planned, timing = self._hurried[decision.key]
            if timing.passage.speed_kn in speeds:
                speeds, from_h = [timing.passage.speed_kn], timing.anchor_h if decision == planned else -math.inf
        courses = [Course(sailing.route.at(speed), self._waters) for speed in speeds]
        return _Prepared(sailing, [voyage.key for voyage in sailing.voyages], courses, from_h)

    def _affected(self, fresh: Mapping[str, _Prepared]) -> list[str] | None:
        """These sailings and all that depend on them, each after those that bring its ships."""
        if not self._before:
            return list(fresh)
        home = self.home | {member: key for key, prepared in fresh.items() for member in prepared.keys}
        onward: dict[str, list[str]] = {}
        awaited = dict.fromkeys(fresh, 0)
        reached = list(fresh)
        for key in reached:
            members = fresh[key].keys if key in fresh else self.outcomes[key].keys
            onward[key] = [home[self._after[member]] for member in members if member in self._after]
            for later in onward[key]:
                if later not in awaited:
                    reached.append(later)
                awaited[later] = awaited.get(later, 0) + 1
        order = [key for key in reached if not awaited[key]]
        for key in order:
            for later in onward[key]:
                awaited[later] -= 1
                if not awaited[later]:
                    order.append(later)
        return order if len(order) == len(reached) else None

    def _releases_h(self, prepared: _Prepared, arrival_h: Mapping[str, Draws], ready_h: Mapping[str, Draws]) -> Draws:
        """When each member can leave. For an escort that stays in, it is when its ship last arrived."""
        draws = max([self.draws, *map(len, ready_h.values())])
        releases_h = np.empty((len(prepared.keys), draws))
        if prepared.sailing.route.stays_in:
            releases_h[0] = arrival_h[self._before[key]] if (key := prepared.keys[0]) in self._before else -np.inf
            return releases_h
        for row, key in enumerate(prepared.keys):
            own = self._ready[key]
            releases_h[row] = ready_h.get(key, own.ready_h)
            if key in self._before:
                np.maximum(releases_h[row], arrival_h[self._before[key]] + own.turnaround_h, out=releases_h[row])
        now_h = self.scenario.settings.now_h
        return releases_h if now_h is None or prepared.sailing.sailed else np.maximum(releases_h, now_h)

    def _sail(self, prepared: _Prepared, releases_h: Draws, ready_h: Mapping[str, Draws]) -> Outcome:
        sailing, keys, courses, hurried_from_h = prepared
        decision = sailing.decision
        if sailing.route.stays_in:
            nothing = np.zeros(releases_h.shape[1])
            return Outcome(decision, keys, releases_h, releases_h, nothing, nothing)
        if decision.sailed_h is not None:
            collected_h = np.maximum(releases_h, np.array(sailing.ordered_h)[:, None])
            timed = _best(courses, [course.under_way(collected_h, decision.sailed_h) for course in courses])
        elif hurried_from_h is not None:
            timed = courses[0].soonest(releases_h, hurried_from_h)
        else:
            timed = _cheapest(courses, releases_h)
        cost = timed.cost
        for key, rate, left_h in zip(keys, courses[0].waiting_rates.tolist(), timed.left_h, strict=True):
            if rate:
                cost = cost + rate * np.maximum(left_h - ready_h.get(key, self._ready[key].ready_h), 0.0)
        return Outcome(decision, keys, releases_h, timed.came_h, cost, timed.past_latest_h)


def _cheapest(courses: list[Course], releases_h: Draws) -> Timed:
    return _best(courses, [course.cheapest(releases_h) for course in courses])


def _best(courses: list[Course], timings: list[Timed]) -> Timed:
    """The best speed in each draw. A tie goes to the fastest."""
    best, *others = timings
    for other in others:
        best = best.replaced(is_lower(courses[0].score(other), courses[0].score(best)), other)
    return best


def _gone(scenario: Scenario, timetable: Timetable) -> Iterator[str]:
    """The voyages that have left, and can no longer be late. A train under way may have others still to collect."""
    now_h = -math.inf if scenario.settings.now_h is None else scenario.settings.now_h
    for i, sailing in enumerate(timetable.sailings):
        if sailing.sailed:
            left_h = timetable.timings[i].times.left_h
            for voyage, _, joins, _ in sailing.route.members:
                if not joins or left_h[joins] <= now_h or voyage.departed_h is not None:
                    yield voyage.key
