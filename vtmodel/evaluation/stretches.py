"""Writes a timed route out as an itinerary: every stop, every stretch, and the cause of every wait."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from vtmodel.clock import SLACK_H
from vtmodel.evaluation.departures import Timing
from vtmodel.evaluation.route import Gate
from vtmodel.itinerary import Activity, Cause, Itinerary, Stop, Stretch


def itinerary_of(timing: Timing, releases_h: Sequence[float], sailed: bool) -> Itinerary:
    route, (came_h, left_h) = timing.passage.route, timing.times
    if route.stays_in:
        return Itinerary((Stop(route.ports[0], None, None, (), None),))
    handed_over: list[tuple[str, ...]] = [()] * len(route.ports)
    for call, stop in zip(route.calls, route.stop_of_call, strict=True):
        handed_over[stop] += call.followers
    stops = tuple(
        Stop(
            port,
            came_h[i] if i else None,
            left_h[i] if i < route.end else None,
            handed_over[i],
            route.scenario.network.distance_nm(route.ports[i - 1], port) if i else None,
        )
        for i, port in enumerate(route.ports)
    )
    log = _Log(timing, releases_h, sailed)
    if not sailed:
        log.hold()
    for stop in range(1, route.end + 1):
        log.sail_to(stop)
        if stop < route.end:
            log.call_at(stop)
    return Itinerary(stops, tuple(log.stretches))


def last_ready(timing: Timing, releases_h: Sequence[float]) -> tuple[int, float]:
    """The member that the train must wait for longest, and the departure that it would allow in open water."""
    left_h, members = timing.passage.unhindered().left_h, timing.passage.route.members
    starts_h = [release_h - left_h[one.joins] + left_h[0] for one, release_h in zip(members, releases_h, strict=True)]
    latest_h = max(starts_h)
    return next(i for i, start_h in enumerate(starts_h) if start_h > latest_h - SLACK_H), latest_h


class _Log:
    """Goes along the route with a clock, as a ship's log does."""

    def __init__(self, timing: Timing, releases_h: Sequence[float], sailed: bool) -> None:
        self.timing, self.route, self.releases_h, self.sailed = timing, timing.passage.route, releases_h, sailed
        self.keys = [member.voyage.key for member in self.route.members]
        self.stretches: list[Stretch] = []
        self.time_h, self.stop = timing.times.left_h[0], 0
        self.followers: tuple[str, ...] = ()

    def hold(self) -> None:
        departure_h, port = self.time_h, self.route.ports[0]
        self.time_h = min(self.releases_h[0], departure_h)
        member, ready_h = last_ready(self.timing, self.releases_h)
        self._add(Activity.HELD, min(ready_h, departure_h), port, Cause.MEMBER, self.keys[member])
        self._until_open(Activity.HELD, port, departure_h)
        self._spare_time(Activity.HELD, departure_h)

    def sail_to(self, stop: int) -> None:
        port, came_h = self.route.ports[stop], self.timing.times.came_h[stop]
        self.stop, self.followers = stop, self._aboard(stop - 1, stop)
        first, left_h = len(self.stretches), self.time_h
        reckoned_h = self.timing.passage.arrival_h(stop, left_h)
        for step in self.timing.passage.legs[stop - 1]:
            if step.lock:
                self._until_open(Activity.WAITING, step.lock, reckoned_h)
                self._add(Activity.LOCKAGE, self.time_h + step.hours, step.lock)
            else:
                self._add(Activity.UNDER_WAY, self.time_h + step.hours, port, distance_nm=step.distance_nm)
        self._until_open(Activity.WAITING, port, came_h)
        self._add(Activity.WAITING, came_h, port, Cause.DELAY)
        if self.time_h > came_h + SLACK_H:  # The actual arrival was early, so the whole leg was quicker.
            share = (came_h - left_h) / (self.time_h - left_h)
            self.stretches[first:] = [
                replace(
                    one, start_h=left_h + share * (one.start_h - left_h), end_h=left_h + share * (one.end_h - left_h)
                )
                for one in self.stretches[first:]
            ]
        self.time_h = came_h

    def call_at(self, stop: int) -> None:
        port, left_h = self.route.ports[stop], self.timing.times.left_h[stop]
        self.followers = self._aboard(stop - 1, stop + 1)
        self._add(Activity.CALL, min(self.time_h + self.route.stays_h[stop], left_h), port)
        joining = [i for i, member in enumerate(self.route.members) if member.joins == stop]
        if joining:
            last = max(joining, key=self.releases_h.__getitem__)
            self._add(Activity.WAITING, min(self.releases_h[last], left_h), port, Cause.MEMBER, self.keys[last])
        self._until_open(Activity.WAITING, port, left_h)
        self._spare_time(Activity.WAITING, left_h)

    def _until_open(self, activity: Activity, place: str, until_h: float) -> None:
        calendar = self.route.scenario.calendars.get(place)
        while calendar and self.time_h < until_h - SLACK_H and (span := calendar.closed_at(self.time_h)):
            self._add(activity, min(span.to_h, until_h), place, Cause.CLOSED, span.reason)

    def _spare_time(self, activity: Activity, until_h: float) -> None:
        """The train could leave, but stays until `until_h`. Unless it was delayed, something ahead is the cause."""
        if until_h > self.time_h + SLACK_H:
            here = (member.voyage for member in self.route.members if member.joins == self.stop)
            recorded = self.sailed and any(voyage.departed_h is not None for voyage in here)
            ahead = None if recorded else next(self._closed_ahead(), None)
            place, cause, about = ahead or (self.route.ports[self.stop], Cause.DELAY if self.sailed else None, "")
            self._add(activity, until_h, place, cause, about)
        self.time_h = until_h

    def _closed_ahead(self) -> Iterator[tuple[str, Cause, str]]:
        """The closed places that the train would meet if it left now."""
        passage, time_h, not_before_h = self.timing.passage, self.time_h, self.route.by_stop(self.releases_h)
        gates: list[Gate] = []
        for stop in range(self.stop + 1, self.route.end + 1):
            time_h = passage.arrival_h(stop, time_h, gates)
            if stop < self.route.end:
                time_h = passage.departure_h(stop, time_h, not_before_h[stop], gates)
        place_of = {calendar: place for place, calendar in self.route.scenario.calendars.items()}
        for calendar, time_h in gates:
            if span := calendar.closed_at(time_h):
                yield place_of[calendar], Cause.CLOSED_AHEAD, span.reason

    def _aboard(self, first: int, last: int) -> tuple[str, ...]:
        members = enumerate(self.route.members)
        return tuple(self.keys[i] for i, member in members if i and member.joins <= first and last <= member.leaves)

    def _add(
        self,
        activity: Activity,
        end_h: float,
        place: str,
        cause: Cause | None = None,
        about: str = "",
        distance_nm: float = 0.0,
    ) -> None:
        if end_h > self.time_h + SLACK_H:
            self.stretches.append(
                Stretch(
                    activity=activity,
                    start_h=self.time_h,
                    end_h=end_h,
                    place=place,
                    stop=self.stop,
                    followers=self.followers,
                    distance_nm=distance_nm,
                    cause=cause,
                    about=about,
                )
            )
        self.time_h = max(self.time_h, end_h)
