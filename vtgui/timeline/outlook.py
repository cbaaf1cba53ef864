"""The columns at the right of the timeline: each train's margin, and each voyage's chance of being on time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from vtgui.drawing.wording import time_text
from vtgui.risk.watch import risk_of
from vtgui.risk.wording import chance_figure, margin_figure, margin_sentences
from vtgui.theme import Colours
from vtgui.timeline.rows import Kind, Row, Strip
from vtmodel.clock import SLACK_H
from vtmodel.document.document import Snapshot
from vtmodel.i18n import tr
from vtmodel.risk.assessment import Risk
from vtmodel.risk.delays import has_delays
from vtmodel.risk.margins import Margins
from vtmodel.sailing_orders.visits import stays_in
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule

COLUMN_PX = 52.0
_TIGHT_H, _DOUBTFUL, _UNLIKELY = 1.0, 0.9, 0.5


@dataclass(frozen=True, eq=False)
class Outlook:
    """The margins and the risk arrive later than the plan. Their columns are there before, so that nothing moves."""

    scenario: Scenario
    schedule: Schedule
    margins: Margins | None = None
    risk: Risk | None = None

    @property
    def titles(self) -> tuple[str, ...]:
        return (tr("Margin"), tr("On time")) if has_delays(self.scenario) else (tr("Margin"),)

    def figures(self, row: Row, scheme: Colours) -> Iterator[tuple[int, str, str]]:
        """Each with the number of its column and its colour."""
        if row.kind not in (Kind.TRAIN, Kind.SHIP, Kind.VOYAGE) or (strip := self.strip_of(row)) is None:
            return
        margin = self.margins.trains.get(strip.train or strip.vessel or "") if self.margins else None
        if margin and not (row.kind == Kind.VOYAGE and strip.train):
            if self._is_late(strip):  # its margin is the delay that makes it later still, which would read as comfort
                yield 0, tr("late"), scheme.error
            else:
                yield 0, margin_figure(margin), scheme.warning if margin.hours < _TIGHT_H else scheme.muted
        if (chance := self._on_time(row, strip)) is not None:
            colour = scheme.error if chance < _UNLIKELY else scheme.warning if chance < _DOUBTFUL else scheme.muted
            yield 1, chance_figure(chance), colour

    def strip_of(self, row: Row) -> Strip | None:
        """The one that the row's figures are about. For a ship, that is the first voyage that has not ended by Now."""
        if row.kind != Kind.SHIP:
            return row.strips[0] if row.strips else None
        now_h = self.scenario.settings.now_h
        for strip in row.strips:
            voyage = self.schedule.voyage_of.get(strip.vessel or strip.train or "")
            if voyage and not stays_in(voyage) and (now_h is None or voyage.arrival_h > now_h + SLACK_H):
                return strip
        return None

    def details(self, row: Row, strip: Strip) -> Iterator[str]:
        """Lines for the strip's tooltip."""
        if row.kind not in (Kind.TRAIN, Kind.SHIP, Kind.VOYAGE):
            return
        key = strip.vessel or strip.train or ""
        yield from margin_sentences(self.margins, strip.train or key)
        if self.margins and key in self.scenario.follower_named and (wait := self.margins.wait_for(key)):
            yield wait.text
        if self.risk and (chance := self._on_time(row, strip)) is not None:
            if row.kind == Kind.TRAIN:
                yield tr("With delays, all are on time in {share} of cases.", share=chance_figure(chance))
            else:
                yield tr(
                    "With delays, on time in {share} of cases; one time in ten it arrives after {time}.",
                    share=chance_figure(chance),
                    time=time_text(self.scenario.clock, self.risk.p90_arrival_h[key]),
                )

    def _is_late(self, strip: Strip) -> bool:
        """A train is late if any of its members is."""
        return self.schedule.voyage_of[strip.vessel].late_h > 0 if strip.vessel else strip.train in self._late_trains

    @cached_property
    def _late_trains(self) -> set[str | None]:
        return {voyage.leader for voyage in self.schedule.voyages if voyage.late_h > 0}

    def _on_time(self, row: Row, strip: Strip) -> float | None:
        if self.risk is None:
            return None
        key = strip.vessel or strip.train or ""
        if row.kind == Kind.TRAIN:
            return self.risk.train_on_time.get(key)
        return None if self.scenario.voyage_named[key].due_h is None else self.risk.on_time.get(key)


def outlook_of(snapshot: Snapshot) -> Outlook:
    """Worked out at once, for paper."""
    scenario, plan, schedule = snapshot.scenario, snapshot.plan, snapshot.schedule
    assert scenario and plan and schedule
    return Outlook(scenario, schedule, Margins(scenario, plan), risk_of(snapshot))
