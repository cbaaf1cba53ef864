"""The evaluator's timing of one train at one speed, done for all draws at once. A property test holds the two together.

A course is a row of points: leaving the first port, each lockage that may have to wait, coming in at and leaving each
call, and coming in at the last port. As in the evaluator, the anchor is the train's time at the hub.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from vtmodel.clock import SLACK_H
from vtmodel.evaluation.departures import LONGEST_HOLD_H
from vtmodel.evaluation.route import Passage
from vtmodel.risk.delays import Draws
from vtmodel.risk.openings import Openings

_LATEST_WEIGHT = 1e6
"""An hour past Latest counts as this many hours of the whole train's costs, so it outweighs any saving."""


class Timed(NamedTuple):
    """The first two have a row for each member."""

    left_h: Draws
    came_h: Draws
    cost: Draws
    """Without the waiting costs, which depend on each member's Ready."""
    past_latest_h: Draws

    def replaced(self, where: np.ndarray, other: "Timed") -> "Timed":
        return Timed(*(np.where(where, theirs, ours) for ours, theirs in zip(self, other, strict=True)))


class _Holds(NamedTuple):
    """The anchors in a period that are worth holding a train for, in order, and the score of each."""

    from_h: float
    to_h: float
    anchors_h: Draws
    scores: Draws


class Course:
    def __init__(self, passage: Passage, waters: Mapping[str, Openings]) -> None:
        self.passage, self.route = passage, passage.route
        self._lay_out(waters)
        members = self.route.members
        self._joins = [self._left_at[member.joins] for member in members]
        self._leaves = [self._came_at[member.leaves] for member in members]
        figures = np.array(
            [
                (
                    rate,
                    voyage.penalty_per_h,
                    0.0 if voyage.ready_h is None else voyage.waiting_cost_per_h,
                    np.inf if voyage.due_h is None else voyage.due_h,
                    np.inf if voyage.latest_h is None else voyage.latest_h,
                    self._offsets_h[self._left_at[joins]],
                    self._offsets_h[self._came_at[leaves]],
                )
                for voyage, rate, joins, leaves in members
            ]
        ).T
        self._rates, self._penalties, self.waiting_rates = figures[:3]
        self._due_h, self._latest_h, self._joins_after_h, self._leaves_after_h = figures[3:, :, None]
        self._has_latest = any(member.voyage.latest_h is not None for member in members)
        self._speed_cost = (passage.factor - 1) * sum(
            rate * (passage.under_way_h[leaves] - passage.under_way_h[joins]) for _, rate, joins, leaves in members
        )
        self._holds: _Holds | None = None

    def soonest(self, releases_h: Draws, anchor_h: float = -np.inf) -> Timed:
        """As early as the members and the waters allow, but not before this anchor."""
        if not any(self._gates):
            start_h = (releases_h - self._joins_after_h).max(axis=0)
            if anchor_h > -np.inf:
                start_h = np.maximum(start_h, anchor_h - self._offsets_h[-1] if self.route.backhaul else anchor_h)
            return self._priced(start_h + self._joins_after_h, start_h + self._leaves_after_h)
        return self._anchored(np.maximum(self._first_anchor_h(releases_h), anchor_h))

    def cheapest(self, releases_h: Draws) -> Timed:
        """The soonest timing, or a later one where waiting in port for a tide or for daylight costs less."""
        first = self.soonest(releases_h)
        if not any(self._gates):
            return first
        anchor_h = first.came_h[0] if self.route.backhaul else first.left_h[0]
        held_h, score = self._best_hold(anchor_h, first.came_h[0] + LONGEST_HOLD_H)
        hold = is_lower(score, self.score(first))
        return self._anchored(np.where(hold, held_h, anchor_h)) if hold.any() else first

    def under_way(self, releases_h: Draws, sailed_h: float) -> Timed:
        """A train that has left. Actual times replace reckoned ones."""
        actual_h: dict[int, float] = {}
        for member, joins, leaves in zip(self.route.members, self._joins, self._leaves, strict=True):
            for point, time_h in ((joins, member.voyage.departed_h), (leaves, member.voyage.arrived_h)):
                if time_h is not None:
                    actual_h[point] = max(time_h, actual_h.get(point, time_h))
        times_h = self._forwards(self._by_point(releases_h), {0: sailed_h} | actual_h)
        # An early actual time shows that the points before it were early too.
        times_h = np.minimum.accumulate(times_h[::-1])[::-1]
        return self._priced(times_h[self._joins], times_h[self._leaves])

    def score(self, timed: Timed) -> Draws:
        """Ranks the timings of this route as the evaluator does: by the hours past Latest, and then by cost."""
        weight = _LATEST_WEIGHT * (1 + self._rates.sum() + self._penalties.sum() + self.waiting_rates.sum())
        return timed.cost + self.waiting_rates @ timed.left_h + weight * timed.past_latest_h

    def _lay_out(self, waters: Mapping[str, Openings]) -> None:
        route = self.route
        self._gates = gates = [waters.get(route.ports[0])]
        """For each point, the place that must be open. None is always open."""
        self._offsets_h = offsets_h = [0.0]
        """The hours from the first point to each, without any wait."""
        self._came_at, self._left_at = [0], [0]
        """Each stop's two points."""
        hours = 0.0
        for stop, leg in enumerate(self.passage.legs, 1):
            for step in leg:
                if step.lock in waters:
                    gates.append(waters[step.lock])
                    offsets_h.append(hours)
                hours += step.hours
            self._came_at.append(len(gates))
            gates.append(waters.get(route.ports[stop]))
            offsets_h.append(hours)
            if stop < route.end:
                hours += route.stays_h[stop]
                gates.append(gates[-1])
                offsets_h.append(hours)
            self._left_at.append(len(gates) - 1)

    def _priced(self, left_h: Draws, came_h: Draws) -> Timed:
        cost = self._rates @ (came_h - left_h) + self._penalties @ np.maximum(came_h - self._due_h, 0.0)
        if self._has_latest:
            over_h = came_h - self._latest_h
            past_latest_h = np.where(over_h > SLACK_H, over_h, 0.0).sum(axis=0)
        else:
            past_latest_h = np.zeros(len(cost))
        return Timed(left_h, came_h, cost + self._speed_cost, past_latest_h)

    def _by_point(self, releases_h: Draws) -> dict[int, Draws]:
        """When the last of those who start at each point can leave."""
        ready_h: dict[int, Draws] = {}
        for point, release_h in zip(self._joins, releases_h, strict=True):
            ready_h[point] = np.maximum(ready_h[point], release_h) if point in ready_h else release_h
        return ready_h

    def _first_anchor_h(self, releases_h: Draws) -> Draws:
        return self._forwards(self._by_point(releases_h))[-1] if self.route.backhaul else releases_h.max(axis=0)

    def _anchored(self, anchor_h: Draws) -> Timed:
        times_h = self._all_points(anchor_h)
        return self._priced(times_h[self._joins], times_h[self._leaves])

    def _all_points(self, anchor_h: Draws) -> Draws:
        """Outbound, everything is as early as it can be. In a backhaul it is as late as it can be."""
        if not self.route.backhaul:
            return self._forwards({0: anchor_h})
        times_h = np.empty((len(self._gates), len(anchor_h)))
        for point in reversed(range(len(self._gates))):
            times_h[point] = anchor_h = self._last_open(point, anchor_h)
            anchor_h = anchor_h - self._hours_to(point)
        return times_h

    def _forwards(self, not_before_h: Mapping[int, Draws], actual_h: Mapping[int, float] | None = None) -> Draws:
        time_h = not_before_h[0]
        times_h = np.empty((len(self._gates), len(time_h)))
        for point in range(len(self._gates)):
            if actual_h and point in actual_h:
                times_h[point] = actual_h[point]
            else:
                time_h = time_h + self._hours_to(point)
                if point in not_before_h:
                    time_h = np.maximum(time_h, not_before_h[point])
                times_h[point] = self._next_open(point, time_h)
            time_h = times_h[point]
        return times_h

    def _hours_to(self, point: int) -> float:
        return self._offsets_h[point] - self._offsets_h[point - 1] if point else 0.0

    def _next_open(self, point: int, times_h: Draws) -> Draws:
        return gate.next_open(times_h) if (gate := self._gates[point]) else times_h

    def _last_open(self, point: int, times_h: Draws) -> Draws:
        return gate.last_open(times_h) if (gate := self._gates[point]) else times_h

    def _best_hold(self, anchor_h: Draws, limit_h: Draws) -> tuple[Draws, Draws]:
        """For each draw, the best anchor after its own and up to its limit, and that anchor's score."""
        from_h, to_h = anchor_h.min(), limit_h.max()
        if self._holds is None or from_h < self._holds.from_h or to_h > self._holds.to_h:
            self._holds = self._find_holds(from_h - 24, to_h + 24)
        _, _, anchors_h, scores = self._holds
        unbeaten = np.flatnonzero(~is_lower(np.minimum.accumulate(scores[::-1])[::-1], scores))
        best = unbeaten[anchors_h[unbeaten].searchsorted(anchor_h + SLACK_H)]
        if len(too_late := np.flatnonzero(anchors_h[best] > limit_h)):
            within = (anchors_h > anchor_h[too_late, None] + SLACK_H) & (anchors_h <= limit_h[too_late, None])
            open_to_it = np.where(within, scores, scores[-1])
            lowest = open_to_it.min(axis=1, keepdims=True)
            best[too_late] = np.where(within.any(axis=1), (~is_lower(lowest, open_to_it)).argmax(axis=1), -1)
        return anchors_h[best], scores[best]

    def _find_holds(self, from_h: float, to_h: float) -> _Holds:
        """The cost changes its course only where the train just meets a closing, an opening or a deadline.

        Each such moment is carried along the course to the hub, which gives the anchor that meets it.
        """
        period_h = self._all_points(np.array([from_h, to_h]))
        deadlines_h = np.concatenate([self._due_h, self._latest_h], axis=1)
        found_h = np.empty(0)
        points = range(len(self._gates))
        for point in points if self.route.backhaul else reversed(points):
            met_h = [gate.changes_h(*period_h[point])] if (gate := self._gates[point]) else []
            if self.route.backhaul:
                found_h = self._next_open(point, np.concatenate([found_h + self._hours_to(point), *met_h]))
            else:
                own_h = deadlines_h[np.equal(self._leaves, point)].ravel()
                met_h.append(own_h[(period_h[point, 0] <= own_h) & (own_h <= period_h[point, 1])])
                found_h = self._last_open(point, np.concatenate([found_h, *met_h])) - self._hours_to(point)
        anchors_h = np.unique(found_h[found_h >= from_h])
        scores = self.score(self._anchored(anchors_h))
        # The last entry stands for "no hold is left", and loses every comparison.
        return _Holds(from_h, to_h, np.append(anchors_h, np.inf), np.append(scores, 1e300))


def is_lower(one: Draws, other: Draws) -> np.ndarray:
    """Whether one score beats another by more than rounding."""
    return one < other - 1e-7 - 1e-12 * np.abs(other)
