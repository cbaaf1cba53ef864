"""Times all the trains of a plan together, in the order that their ships allow.

A train that arrives later holds up its ships' next voyages. So where it has a choice of speed or of departure, its own
cheapest timing need not be the best for the plan. The timetable then searches: it starts from the best of three simple
ways to time the plan, and changes one train at a time for as long as the whole gets cheaper.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from vtmodel.clock import SLACK_H
from vtmodel.evaluation.conventional import crewed_rate
from vtmodel.evaluation.departures import Timing, anchored, best_of, timings, under_way
from vtmodel.evaluation.route import Route, is_better
from vtmodel.plan import Crewed, Train
from vtmodel.scenario import Scenario

SEARCH_EFFORT = 2000
"""The most trains that one search times. It is counted, not timed, so the same plan always gets the same times."""

Releases = tuple[float, ...]
"""When each member of a train can leave."""


class Sailing:
    """A train, or a follower with a crew. It remembers its timings, because a search asks for the same ones often."""

    def __init__(self, scenario: Scenario, decision: Train | Crewed) -> None:
        self.decision = decision
        if isinstance(decision, Train):
            self.route = Route.of(scenario, decision)
        else:
            follower = scenario.follower_named[decision.follower]
            self.route = Route(scenario, follower, cost_per_h=crewed_rate(scenario, follower))
        self.voyages = [member.voyage for member in self.route.members]
        self.sailed = decision.sailed_h is not None
        self.earliest_h = tuple(map(scenario.ready_h, self.voyages)) if self.sailed else self.route.earliest_h()
        self.ordered_h = self._ordered_h()
        """When the orders of a train under way have it collect each member. It does not do so any sooner."""
        self._choices: dict[tuple[Releases, Releases], list[Timing]] = {}

    def choices(self, releases_h: Releases, targets_h: Releases = ()) -> list[Timing]:
        """The first is the earliest."""
        if (releases_h, targets_h) not in self._choices:
            self._choices[releases_h, targets_h] = self._find_choices(releases_h, targets_h)
        return self._choices[releases_h, targets_h]

    def cheapest(self, releases_h: Releases) -> Timing:
        return best_of(self.choices(releases_h))

    def soonest(self, releases_h: Releases) -> Timing:
        return self.choices(releases_h)[0]

    def hinted(self, releases_h: Releases) -> Timing:
        hint, choices = self.decision.hint, self.choices(releases_h)
        if hint is None or self.sailed or self.route.stays_in:
            return best_of(choices)
        passage = next((one.passage for one in choices if one.passage.speed_kn == hint.speed_kn), None)
        return anchored(passage, releases_h, hint.anchor_h) if passage else best_of(choices)

    def _ordered_h(self) -> Releases:
        """Where places close, a backhaul may be told to wait in a port on its way. Its hint keeps those orders."""
        route, hint = self.route, self.decision.hint
        if not (self.sailed and hint and route.backhaul and route.scenario.closures):
            return (-math.inf,) * len(self.voyages)
        left_h = route.at(hint.speed_kn).backwards(hint.anchor_h)
        return tuple(left_h[member.joins] if member.joins else -math.inf for member in route.members)

    def _find_choices(self, releases_h: Releases, targets_h: Releases) -> list[Timing]:
        route, speed_kn, sailed_h = self.route, self.decision.speed_kn, self.decision.sailed_h
        if route.stays_in:
            passage = route.at(speed_kn or route.speeds()[0])
            return [Timing(passage, passage.unhindered(releases_h[0] if sailed_h is None else sailed_h), (0.0, 0.0))]
        if sailed_h is not None:
            return [under_way(route, [*map(max, releases_h, self.ordered_h)], sailed_h, speed_kn)]
        return [*timings(route, releases_h, speed_kn, targets_h)]


class Link(NamedTuple):
    """One ship, from a member of one sailing to a member of the next. Each is given by its number."""

    earlier: int
    arriving: int
    later: int
    leaving: int
    turnaround_h: float


class Timetable:
    def __init__(self, scenario: Scenario, sailings: Sequence[Sailing]) -> None:
        self.sailings = sailings
        self.order: list[int] = []
        """The sailings' numbers, each after those that bring its ships."""
        self.circular: list[Link] = []
        """Links that no order can keep, because trains wait for each other in a circle. They are not timed."""
        self._into: list[list[Link]] = [[] for _ in sailings]
        self._out_of: list[list[Link]] = [[] for _ in sailings]
        self._put_in_order(_links(scenario, sailings))
        self._place = {i: place for place, i in enumerate(self.order)}
        self._effort = SEARCH_EFFORT
        self._has_choices = bool(scenario.voyage_before and (scenario.closures or scenario.settings.other_speeds_kn))
        self._timings: dict[int, Timing] = {}

    @property
    def timings(self) -> dict[int, Timing]:
        """By the sailing's number. They are worked out when first asked for."""
        if not self._timings:
            self._timings = self._time_all(Sailing.cheapest)
            if self._has_choices and self.sailings:
                self._search()
        return self._timings

    @property
    def rank(self) -> tuple[float, float]:
        return _total(list(self.timings.values()))

    def releases_h(self, i: int) -> Releases:
        return self._releases_h(i, self.timings.__getitem__)

    def _releases_h(self, i: int, timing_of: Callable[[int], Timing]) -> Releases:
        releases_h = list(self.sailings[i].earliest_h)
        for link in self._into[i]:
            free_h = timing_of(link.earlier).arrival_h(link.arriving) + link.turnaround_h
            releases_h[link.leaving] = max(releases_h[link.leaving], free_h)
        return tuple(releases_h)

    def _put_in_order(self, links: list[Link]) -> None:
        for link in links:
            self._into[link.later].append(link)
            self._out_of[link.earlier].append(link)
        awaited = [len(into) for into in self._into]
        free = [i for i, count in enumerate(awaited) if not count]
        done: set[int] = set()
        while len(done) < len(self.sailings):
            if not free:
                link = self._link_in_a_circle(done)
                self.circular.append(link)
                self._into[link.later].remove(link)
                self._out_of[link.earlier].remove(link)
                released = [link]
            else:
                self.order.append(heapq.heappop(free))
                done.add(self.order[-1])
                released = self._out_of[self.order[-1]]
            for link in released:
                awaited[link.later] -= 1
                if not awaited[link.later]:
                    heapq.heappush(free, link.later)

    def _link_in_a_circle(self, done: set[int]) -> Link:
        """Every sailing that is left awaits another that is left, so going back along the links must meet one twice."""
        i, seen = next(i for i in range(len(self.sailings)) if i not in done), set()
        while True:
            seen.add(i)
            link = next(link for link in self._into[i] if link.earlier not in done)
            if (i := link.earlier) in seen:
                return link

    def _time_all(self, choose: Callable[[Sailing, Releases], Timing]) -> dict[int, Timing]:
        chosen: dict[int, Timing] = {}
        for i in self.order:
            chosen[i] = choose(self.sailings[i], self._releases_h(i, chosen.__getitem__))
        return chosen

    def _search(self) -> None:
        hinted = any(sailing.decision.hint for sailing in self.sailings)
        for choose in (Sailing.soonest, Sailing.hinted) if hinted else (Sailing.soonest,):
            other = self._time_all(choose)
            if is_better(_total(list(other.values())), self.rank):
                self._timings = other
        improved = True
        while improved and self._effort > 0:
            improved = False
            for i in reversed(self.order):
                improved |= self._effort > 0 and self._improve(i)
        for i in self.order:
            self._bring_forward(i)

    def _bring_forward(self, i: int) -> None:
        """Among equal costs the earliest is taken. A hint or the search may have left a hold that gains nothing."""
        current, members = self.timings[i], range(len(self.sailings[i].voyages))
        for timing in self.sailings[i].choices(self.releases_h(i)):
            sooner = timing.anchor_h < current.anchor_h - SLACK_H and not is_better(current.rank, timing.rank)
            if sooner and all(timing.arrival_h(member) <= current.arrival_h(member) for member in members):
                self.timings[i] = timing
                return

    def _improve(self, i: int) -> bool:
        """Try each other timing of one sailing, with what it does to the later ones, and keep the best."""
        sailing, current = self.sailings[i], self.timings[i]
        targets_h = [math.inf] * len(sailing.voyages)
        for link in self._out_of[i]:
            later = self.timings[link.later]
            joins = later.passage.route.members[link.leaving].joins
            targets_h[link.arriving] = later.times.left_h[joins] - link.turnaround_h
        holds_up = any(target_h < current.arrival_h(member) + SLACK_H for member, target_h in enumerate(targets_h))
        best: dict[int, Timing] = {}
        best_gain = (0.0, 0.0)
        for timing in sailing.choices(self.releases_h(i), tuple(targets_h)):
            if timing.times == current.times or not (holds_up or is_better(timing.rank, current.rank)):
                continue
            for choose in (Sailing.cheapest, Sailing.soonest):
                changed = self._knock_on(i, timing, choose)
                after, before = _total(list(changed.values())), _total([self.timings[j] for j in changed])
                gain = (after[0] - before[0], after[1] - before[1])
                if is_better(after, before) and is_better(gain, best_gain):
                    best, best_gain = changed, gain
                if len(changed) == 1:
                    break
        self.timings.update(best)
        return bool(best)

    def _knock_on(self, i: int, timing: Timing, choose: Callable[[Sailing, Releases], Timing]) -> dict[int, Timing]:
        """This timing for one sailing, and new ones for the later sailings that it holds up or sets free."""
        changed = {i: timing}
        waiting = {link.later for link in self._out_of[i]}
        while waiting:
            waiting.remove(j := min(waiting, key=self._place.__getitem__))
            releases_h = self._releases_h(j, lambda k: changed.get(k) or self.timings[k])
            old = self.timings[j]
            left_h = [old.times.left_h[member.joins] for member in old.passage.route.members]
            pairs = list(zip(releases_h, self.releases_h(j), left_h, strict=True))
            held_up = any(new_h > leaves_h + 1e-9 for new_h, _, leaves_h in pairs)
            if held_up or any(new_h < old_h for new_h, old_h, _ in pairs):
                self._effort -= 1
                new = choose(self.sailings[j], releases_h)
                if new.times != old.times and (held_up or new.anchor_h < old.anchor_h or is_better(new.rank, old.rank)):
                    changed[j] = new
                    waiting.update(link.later for link in self._out_of[j])
        return changed


def _links(scenario: Scenario, sailings: Sequence[Sailing]) -> list[Link]:
    """A voyage that is not in the plan is passed over, and so is the trip of an escort that stays in."""
    if not scenario.voyage_before:
        return []
    place_of = {
        voyage.key: (i, member) for i, sailing in enumerate(sailings) for member, voyage in enumerate(sailing.voyages)
    }
    links = []
    for ship in scenario.ships:
        last = None
        for voyage in ship.voyages:
            if (place := place_of.get(voyage.key)) is None:
                continue
            stays_in = sailings[place[0]].route.stays_in
            if last:
                links.append(Link(*last, *place, 0.0 if stays_in else scenario.turnaround_h(voyage)))
            last = last if stays_in else place
    return links


def _total(chosen: list[Timing]) -> tuple[float, float]:
    return sum(timing.rank[0] for timing in chosen), sum(timing.rank[1] for timing in chosen)
