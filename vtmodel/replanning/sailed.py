"""Decides what has already sailed, and so what a new plan must keep.

What has sailed is judged on the earlier schedule, since that is what the ships were told. Where today's inputs show
that a vessel cannot have left as it was told, it is planned anew, and a note says so.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from vtmodel.clock import SLACK_H
from vtmodel.editing.moves import without
from vtmodel.evaluation.evaluator import evaluate
from vtmodel.evaluation.rules import known_part
from vtmodel.i18n import tr
from vtmodel.plan import Crewed, Plan, Train
from vtmodel.scenario import Scenario
from vtmodel.schedule import TimedVoyage
from vtmodel.voyages import Voyage


@dataclass(frozen=True)
class Start:
    """The plan to hand to the solver, and what was assumed in making it."""

    plan: Plan | None
    notes: tuple[str, ...] = ()


def starting_plan(scenario: Scenario, earlier: Scenario, orders: Plan, draft: Plan | None = None) -> Start:
    """What had left by Now under the orders, frozen; the rest, with its locks, from the draft or else the orders."""
    sailed, notes = _Departures(scenario, earlier).before_now(orders)
    gone = {*sailed.escorts(), *(train.leader for train in sailed.trains)}
    rest = without(known_part(scenario, _in_port(draft or orders))[0], gone)
    return Start(Plan((*sailed.trains, *rest.trains), (*sailed.crewed, *rest.crewed)), tuple(notes))


def rebased(earlier: Scenario, scenario: Scenario) -> Callable[[float], float]:
    """Turns the earlier scenario's hours into this one's. Start moves when the earliest vessel does."""
    if not (earlier.clock.dated and scenario.clock.dated):
        return lambda hours: hours
    offset_h = scenario.clock.hours(earlier.clock.moment(0.0))
    return lambda hours: hours + offset_h


def _in_port(plan: Plan) -> Plan:
    """Now may have been moved back, and the speeds on offer may have changed, so both are decided anew."""
    return Plan(
        tuple(replace(train, sailed_h=None, speed_kn=None) for train in plan.trains),
        tuple(Crewed(alone.follower) for alone in plan.crewed),
    )


class _Departures:
    def __init__(self, scenario: Scenario, earlier: Scenario) -> None:
        self.scenario, self.earlier, self.hours = scenario, earlier, rebased(earlier, scenario)
        self.notes: list[str] = []

    def before_now(self, orders: Plan) -> tuple[Plan, list[str]]:
        if self.scenario.settings.now_h is None or self.scenario.backhaul != self.earlier.backhaul:
            return Plan(), []
        orders, _ = known_part(self.earlier, orders)
        schedule = evaluate(self.earlier, orders)
        trains: list[Train] = []
        for train, timed in zip(orders.trains, schedule.trains, strict=True):
            if timed.legs and self._left(timed.voyages[0], self.scenario.leader_named.get(train.leader)):
                missing = {voyage.vessel for voyage in timed.voyages[1:] if not self._aboard(voyage)}
                frozen = replace(train, sailed_h=self.hours(timed.departure_h), speed_kn=timed.speed_kn)
                trains += without(Plan((frozen,)), missing).trains
        crewed = tuple(
            Crewed(voyage.vessel, sailed_h=self.hours(voyage.departure_h), speed_kn=voyage.speed_kn)
            for voyage in schedule.crewed
            if self._left(voyage, self.scenario.follower_named.get(voyage.vessel))
        )
        return Plan(tuple(trains), crewed), self.notes

    def _past(self, voyage: TimedVoyage) -> bool:
        now_h = self.scenario.settings.now_h
        return now_h is not None and self.hours(voyage.departure_h) < now_h - SLACK_H

    def _left(self, voyage: TimedVoyage, vessel: Voyage | None) -> bool:
        """Whether the vessel has left as it was told to."""
        if not self._past(voyage):
            return False
        departure_h = self.hours(voyage.departure_h)
        facts = {"vessel": voyage.vessel, "time": self.scenario.clock.text(departure_h)}
        if vessel is None:
            note = tr("{vessel} was to leave at {time} but is cancelled, so it is taken not to have sailed.", **facts)
        elif self.scenario.ends(vessel) != (voyage.origin, voyage.destination):
            note = tr("{vessel} was to leave at {time} but has a new port, so it is taken not to have sailed.", **facts)
        elif vessel.ready_h > departure_h + SLACK_H:
            note = tr("{vessel} was to leave at {time} but was not ready, so it is taken not to have sailed.", **facts)
        else:
            return True
        self.notes.append(note)
        return False

    def _aboard(self, voyage: TimedVoyage) -> bool:
        """Whether a follower stays in its sailed train. A backhaul train waits for one that it has yet to collect."""
        follower = self.scenario.follower_named.get(voyage.vessel)
        if self._past(voyage):
            return self._left(voyage, follower)
        return follower is not None and follower.port == voyage.origin
