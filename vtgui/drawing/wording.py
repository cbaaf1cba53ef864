"""How the views put a time, a train and a voyage into words."""

import math
from collections.abc import Sequence
from datetime import date
from typing import TypeGuard

from PySide6.QtCore import QDate, QLocale

from vtgui.formatting import hours, money
from vtmodel.clock import Clock
from vtmodel.i18n import language, tr, tr_n
from vtmodel.scenario import Scenario
from vtmodel.schedule import Role, Schedule, TimedTrain, TimedVoyage


def day_text(day: date, pattern: str = "") -> str:
    """In the product's language, not the computer's. Patterns are Qt's date formats, and are translated too."""
    return QLocale(language()).toString(QDate(day.year, day.month, day.day), pattern or tr("ddd d MMM"))


def time_text(clock: Clock, time_h: float, day_pattern: str = "") -> str:
    if not clock.dated:
        return clock.text(time_h)
    moment = clock.moment(round(time_h * 60) / 60)
    return f"{day_text(moment, day_pattern)} {moment:%H:%M}"


def weekday_time(clock: Clock, time_h: float) -> str:
    """For a narrow place, near one that gives the date."""
    return time_text(clock, time_h, "ddd")


def is_a_time(time_h: float | None) -> TypeGuard[float]:
    """A date a century away means "no deadline", and may lie beyond what a calendar can print."""
    return time_h is not None and abs(time_h) < 876_000


def lateness_text(late_h: float) -> str:
    """Never "0.0 h": a ship that is late at all is late by some minutes."""
    return hours(late_h) if late_h >= 0.1 else tr("{minutes} min", minutes=math.ceil(late_h * 60))


def listed(names: Sequence[str], limit: int = 12) -> str:
    return ", ".join(names[:limit]) + (f" +{len(names) - limit}" if len(names) > limit else "")


def hand_over_sign(scenario: Scenario) -> str:
    """Stands for followers dropped, or in a backhaul collected."""
    return "↑" if scenario.backhaul else "↓"


def hand_over_text(scenario: Scenario, followers: Sequence[str], limit: int = 12) -> str:
    names = listed(followers, limit)
    return tr("collects {vessels}", vessels=names) if scenario.backhaul else tr("drops {vessels}", vessels=names)


def train_details(scenario: Scenario, train: TimedTrain) -> str:
    if not train.legs and not train.followers:
        return tr("{leader} stays in port.", leader=train.leader)
    clock, lead = scenario.clock, train.voyages[0]
    lines = [
        tr_n(
            "{leader} with {n} follower, at {speed:g} kn",
            "{leader} with {n} followers, at {speed:g} kn",
            len(train.followers),
            leader=train.leader,
            speed=train.speed_kn,
        ),
        tr("Leaves {port} {time}", port=lead.origin, time=time_text(clock, train.departure_h)),
        *(
            f"{number}. {call.port}, {time_text(clock, call.time_h)}: {hand_over_text(scenario, call.followers)}"
            for number, call in enumerate(train.calls, 1)
        ),
        tr("Reaches {port} {time}", port=lead.destination, time=time_text(clock, train.arrival_h)),
        tr("Cost {cost}", cost=money(train.cost, scenario.settings.currency)),
    ]
    return "\n".join([*lines, *(broken.message for broken in train.broken_rules)])


def vessel_details(scenario: Scenario, schedule: Schedule, name: str) -> str:
    vessel = scenario.leader_named.get(name) or scenario.follower_named[name]
    clock, voyage = scenario.clock, schedule.voyage_of.get(name)
    lines = [_role_text(voyage) if voyage else name, tr("Ready {time}", time=time_text(clock, vessel.ready_h))]
    if voyage:
        lines.append(tr("Leaves {port} {time}", port=voyage.origin, time=time_text(clock, voyage.departure_h)))
        lines.append(tr("Reaches {port} {time}", port=voyage.destination, time=time_text(clock, voyage.arrival_h)))
    for text, time_h in ((tr("Due {time}"), vessel.due_h), (tr("Latest {time}"), vessel.latest_h)):
        if is_a_time(time_h):
            lines.append(text.format(time=time_text(clock, time_h)))
    if voyage:
        currency = scenario.settings.currency
        if voyage.late_h:
            penalty = money(voyage.penalty_cost, currency)
            lines.append(tr("{duration} late, which costs {cost}", duration=lateness_text(voyage.late_h), cost=penalty))
        lines.append(tr("Cost {cost}", cost=money(voyage.cost, currency)))
    if pinned_to := getattr(vessel, "pinned_to", None):
        lines.append(tr("{vessel} is pinned to {leader}.", vessel=name, leader=pinned_to))
    lines += (broken.message for broken in schedule.broken_rules if broken.vessel == name)
    return "\n".join(dict.fromkeys(lines))


def _role_text(voyage: TimedVoyage) -> str:
    if voyage.role == Role.LEADER:
        return tr("{vessel} leads, at {speed:g} kn", vessel=voyage.vessel, speed=voyage.speed_kn)
    if voyage.role == Role.CREWED:
        return tr("{vessel} sails alone with a crew, at {speed:g} kn", vessel=voyage.vessel, speed=voyage.speed_kn)
    return tr(
        "{vessel} follows {leader}, at {speed:g} kn", vessel=voyage.vessel, leader=voyage.leader, speed=voyage.speed_kn
    )
