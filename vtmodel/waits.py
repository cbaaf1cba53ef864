"""Names the waits, holds and lockages of an itinerary. The window, the workbook and the orders all use these words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TypeGuard

from vtmodel.clock import SLACK_H
from vtmodel.i18n import tr, tr_n
from vtmodel.itinerary import Activity, Cause, Stretch
from vtmodel.scenario import Scenario
from vtmodel.schedule import Role, TimedVoyage

_HALF_A_MINUTE_H = 1 / 120
_TIDE = re.compile(r"(the |low |high )?tides?|tidal( window)?|low water|潮汐?|潮水|候潮|低潮", re.IGNORECASE)
_NIGHT = re.compile(r"(at )?nights?|night[ -]?time|dark(ness)?|daylight( only)?|夜间?|夜晚", re.IGNORECASE)


class WaitKind(Enum):
    MEMBER = auto()
    """For another ship of the train."""
    CLOSED = auto()
    """For a port or a river lock to open, here or ahead."""
    LOCKAGE = auto()
    OTHER = auto()
    """A delay, or a hold that suits a later voyage."""


@dataclass(frozen=True, kw_only=True)
class Wait:
    kind: WaitKind
    start_h: float
    end_h: float
    place: str
    stop: int
    """The number of the stop where it happens or, between two stops, of the next one."""
    text: str
    """It follows a ship's name: "waits 3 h for the tide at Dandong"."""
    cause: str
    """A word or two, for a narrow place: "tide"."""


def waits_of(scenario: Scenario, voyage: TimedVoyage, *, local: bool = False) -> list[Wait]:
    """All that keeps a voyage from sailing, from when it could leave until it arrives. A leader's are its train's.

    With `local`, a time is on the clock of the port where the train lies.
    """
    stops, waits = voyage.itinerary.stops, []
    for stretch, count in _own_stretches(voyage):
        zone = scenario.port_named[stops[stretch.stop].port].time_zone if local else ""
        text, cause = _words(scenario, stretch, count, zone)
        times = {"start_h": stretch.start_h, "end_h": stretch.end_h}
        waits.append(Wait(kind=_kind(stretch), place=stretch.place, stop=stretch.stop, text=text, cause=cause, **times))
    return waits


def duration_text(hours: float) -> str:
    """Such as "3 h", "2.5 h" or "20 min". Never zero, unless it is."""
    if SLACK_H < hours < 0.95:
        return tr("{minutes} min", minutes=max(1, round(hours * 60)))
    return tr("{hours:g} h", hours=round(hours, 1))


def is_a_time(time_h: float | None) -> TypeGuard[float]:
    """A date a century away means "no deadline", and may lie beyond what a calendar can print."""
    return time_h is not None and abs(time_h) < 876_000


def _own_stretches(voyage: TimedVoyage) -> Iterator[tuple[Stretch, int]]:
    """Lockages that follow each other at one lock are given as one stretch, with their number."""
    stretches, stops = voyage.itinerary.stretches, voyage.itinerary.stops
    if not stretches:
        return
    joins = next((i for i, stop in enumerate(stops[:-1]) if stop.departure_h == voyage.departure_h), 0)
    # Until the leader is there, the itinerary says nothing of a follower. It waits for that leader.
    leader_here_h = stops[joins].arrival_h
    leader_here_h = stretches[0].start_h if leader_here_h is None else leader_here_h
    from_h = min(max(voyage.release_h, leader_here_h), voyage.departure_h)
    if voyage.role == Role.FOLLOWER and from_h - voyage.release_h > _HALF_A_MINUTE_H:
        first = Stretch(
            activity=Activity.HELD,
            start_h=voyage.release_h,
            end_h=from_h,
            place=voyage.origin,
            stop=joins,
            followers=(),
            cause=Cause.MEMBER,
            about=voyage.leader or "",
        )
        yield first, 1
    merged: list[tuple[Stretch, int]] = []
    for stretch in stretches:
        start_h, end_h = max(stretch.start_h, from_h), min(stretch.end_h, voyage.arrival_h)
        if stretch.activity in (Activity.UNDER_WAY, Activity.CALL) or end_h - start_h < _HALF_A_MINUTE_H:
            continue
        last, count = merged[-1] if merged else (None, 0)
        if last and _is_like(last, stretch) and start_h - last.end_h < SLACK_H:
            merged[-1] = replace(last, end_h=end_h), count + 1
        else:
            merged.append((replace(stretch, start_h=start_h, end_h=end_h), 1))
    yield from merged


def _is_like(one: Stretch, other: Stretch) -> bool:
    return (one.activity, one.place, one.cause, one.about) == (other.activity, other.place, other.cause, other.about)


def _kind(stretch: Stretch) -> WaitKind:
    if stretch.activity == Activity.LOCKAGE:
        return WaitKind.LOCKAGE
    if stretch.cause in (Cause.CLOSED, Cause.CLOSED_AHEAD):
        return WaitKind.CLOSED
    return WaitKind.MEMBER if stretch.cause == Cause.MEMBER else WaitKind.OTHER


def _words(scenario: Scenario, stretch: Stretch, count: int, zone: str) -> tuple[str, str]:
    """The text and the cause of a Wait."""
    time = _end_text(scenario, stretch, zone)
    values = {"duration": duration_text(stretch.hours), "place": stretch.place, "time": time}
    if stretch.activity == Activity.LOCKAGE:
        text = tr_n("passes {place} in {duration}", "passes {place} in {n} lockages, {duration}", count, **values)
        return text, tr("lockage")
    if stretch.cause == Cause.MEMBER:
        return tr("waits {duration} for {vessel}", vessel=stretch.about, **values), stretch.about
    if stretch.cause == Cause.DELAY:
        return tr("delayed by {duration} at {place}", **values), tr("delay")
    if stretch.cause is None:
        return tr("held until {time}", **values), tr("held")

    here, ahead, cause = _closure_words(stretch.about.strip())
    text = (ahead if stretch.cause == Cause.CLOSED_AHEAD else here).format(**values)
    if cause or not stretch.about:
        return text, cause or tr("closed")
    return tr("{wait} ({reason})", wait=text, reason=stretch.about), stretch.about


def _closure_words(reason: str) -> tuple[str, str, str]:
    """The words for a wait at the closed place and for a hold before it, and the cause if the words name it."""
    if _TIDE.fullmatch(reason):
        here, ahead = tr("waits {duration} for the tide at {place}"), tr("held until {time} for the tide at {place}")
        return here, ahead, tr("tide")
    if _NIGHT.fullmatch(reason):
        here = tr("waits {duration} for daylight at {place}")
        return here, tr("held until {time} to arrive by day at {place}"), tr("night")
    return tr("waits {duration} for {place} to open"), tr("held until {time} to find {place} open"), ""


def _end_text(scenario: Scenario, stretch: Stretch, zone: str) -> str:
    """The time of day, with the date if the stretch is so long that the time comes twice."""
    if not scenario.clock.dated:
        return scenario.clock.text(stretch.end_h)
    moment = scenario.clock.local_moment(round(stretch.end_h * 60) / 60, zone)
    return f"{moment:%H:%M}" if stretch.hours < 23 else f"{moment:%Y-%m-%d %H:%M}"
