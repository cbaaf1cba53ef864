"""Chooses when one train sails and how fast.

At one speed, a single time decides all the others: the train's anchor, which is its time at the hub. Outbound, the
train leaves at the anchor and does everything as early as it can. In a backhaul it arrives at the anchor, and each
member leaves as late as it can. In open water the earliest anchor is the cheapest. Where places close, the cost changes
its course only at anchors that make the train meet a closing, an opening or a deadline, so only those are tried.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from vtmodel.clock import SLACK_H
from vtmodel.evaluation.route import Gate, Passage, Route, Times, is_better

LONGEST_HOLD_H = 14 * 24.0
"""A train is not held for a better tide or daylight once it could have arrived this long ago."""


class Timing(NamedTuple):
    passage: Passage
    times: Times
    rank: tuple[float, float]

    @property
    def anchor_h(self) -> float:
        return self.times.came_h[-1] if self.passage.route.backhaul else self.times.left_h[0]

    def arrival_h(self, member: int) -> float:
        return self.times.came_h[self.passage.route.members[member].leaves]


def cheapest(route: Route, releases_h: Sequence[float], speed_kn: float | None = None) -> Timing:
    """The train's own best timing, when each member can leave at its release. Ties go to the fastest and earliest."""
    return best_of(timings(route, releases_h, speed_kn))


def best_of(choices: Iterable[Timing]) -> Timing:
    best, *others = choices
    for other in others:
        if is_better(other.rank, best.rank):
            best = other
    return best


def timings(
    route: Route, releases_h: Sequence[float], speed_kn: float | None = None, targets_h: Sequence[float] = ()
) -> Iterator[Timing]:
    """At each speed, the earliest timing and every later one that is cheaper still.

    `targets_h` gives each member an arrival that is worth meeting exactly, because its ship is wanted again.
    """
    for speed in [speed_kn] if speed_kn else route.speeds():
        passage = route.at(speed)
        yield (first := anchored(passage, releases_h))
        if route.scenario.closures:
            yield from _held_back(first, releases_h, targets_h)


def anchored(passage: Passage, releases_h: Sequence[float], anchor_h: float = -math.inf) -> Timing:
    """The timing with this anchor, or with the first one after it that the members and the waters allow."""
    not_before_h = passage.route.by_stop(releases_h)
    if passage.route.backhaul:
        anchor_h = max(anchor_h, passage.forwards(not_before_h).came_h[-1])
        latest_h = passage.backwards(anchor_h)
        not_before_h = [
            late if late > ready + 1e-9 else ready for ready, late in zip(not_before_h, latest_h, strict=True)
        ]
    else:
        not_before_h[0] = max(not_before_h[0], anchor_h)
    times = passage.forwards(not_before_h)
    return Timing(passage, times, passage.rank(times))


def under_way(route: Route, releases_h: Sequence[float], sailed_h: float, speed_kn: float | None) -> Timing:
    """A train that has left. It does everything as early as it can, and actual times replace reckoned ones."""
    not_before_h = route.by_stop(releases_h)
    came_h: dict[int, float] = {}
    left_h: dict[int, float] = {}
    for voyage, _, joins, leaves in route.members:
        if voyage.departed_h is not None:
            left_h[joins] = max(voyage.departed_h, left_h.get(joins, -math.inf))
        if voyage.arrived_h is not None:
            came_h[leaves] = max(voyage.arrived_h, came_h.get(leaves, -math.inf))

    def sail(passage: Passage) -> Timing:
        time_h = left_h.get(0, sailed_h)
        times = Times([time_h], [time_h])
        for stop in range(1, route.end + 1):
            time_h = came_h[stop] if stop in came_h else passage.arrival_h(stop, time_h)
            times.came_h.append(time_h)
            if stop < route.end:
                time_h = left_h[stop] if stop in left_h else passage.departure_h(stop, time_h, not_before_h[stop])
            times.left_h.append(time_h)
        for stop in reversed(range(route.end)):  # An early actual time shows that the stops before it were early too.
            times.left_h[stop] = min(times.left_h[stop], times.came_h[stop + 1])
            times.came_h[stop] = min(times.came_h[stop], times.left_h[stop])
        return Timing(passage, times, passage.rank(times))

    return best_of(sail(route.at(speed)) for speed in ([speed_kn] if speed_kn else route.speeds()))


def _held_back(first: Timing, releases_h: Sequence[float], targets_h: Sequence[float]) -> Iterator[Timing]:
    passage, timing, best, anchor_h = first.passage, first, first, first.anchor_h
    while is_better(passage.rank(passage.unhindered(anchor_h)), best.rank):
        anchor_h += _to_next_change_h(timing, anchor_h, targets_h)
        if anchor_h > first.times.came_h[-1] + LONGEST_HOLD_H:
            return
        timing = anchored(passage, releases_h, anchor_h)
        anchor_h = max(anchor_h, timing.anchor_h)
        if timing.rank[0] > first.rank[0] + SLACK_H:
            return
        if is_better(timing.rank, best.rank):
            yield (best := timing)


def _to_next_change_h(timing: Timing, anchor_h: float, targets_h: Sequence[float]) -> float:
    """How much later the anchor can be before the train meets another closing, opening or deadline."""
    passage, route = timing.passage, timing.passage.route
    gates: list[Gate] = []
    steps_h = [math.inf]
    if route.backhaul:
        passage.backwards(anchor_h, gates)
    else:
        passage.forwards([anchor_h] * len(route.ports), gates)
        for i, member in enumerate(route.members):
            deadlines_h = (member.voyage.due_h, member.voyage.latest_h, targets_h[i] if targets_h else None)
            steps_h += (deadline_h - timing.arrival_h(i) for deadline_h in deadlines_h if deadline_h is not None)
    for calendar, time_h in gates:
        if span := calendar.upcoming(time_h):
            if span.from_h <= time_h + SLACK_H:
                steps_h.append(span.to_h - time_h)
                break  # The train stands at this gate, so those beyond it do not feel a later anchor.
            steps_h.append(span.from_h - time_h)
    return min(step_h for step_h in steps_h if step_h > SLACK_H)
