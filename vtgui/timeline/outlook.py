"""The columns at the right of the timeline: each train's margin, and each voyage's chance of being on time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from vtgui.drawing.wording import time_text
from vtgui.formatting import percent
from vtgui.theme import Colours
from vtgui.timeline.rows import Kind, Row, Strip
from vtmodel.i18n import tr
from vtmodel.plan import Plan
from vtmodel.risk.assessment import Risk, assess
from vtmodel.risk.delays import has_delays
from vtmodel.risk.margins import Margins
from vtmodel.scenario import Scenario
from vtmodel.waits import duration_text

COLUMN_PX = 52.0
_TIGHT_H, _DOUBTFUL, _UNLIKELY = 1.0, 0.9, 0.5


@dataclass(frozen=True, eq=False)
class Outlook:
    """The margins and the risk arrive later than the plan. Their columns are there before, so that nothing moves."""

    scenario: Scenario
    margins: Margins | None = None
    risk: Risk | None = None

    @property
    def titles(self) -> tuple[str, ...]:
        return (tr("Margin"), tr("On time")) if has_delays(self.scenario) else (tr("Margin"),)

    def figures(self, row: Row, scheme: Colours) -> Iterator[tuple[int, str, str]]:
        """Each with the number of its column and its colour. A ship's row has its next margin and least chance."""
        if row.kind not in (Kind.TRAIN, Kind.SHIP, Kind.VOYAGE):
            return
        if self.margins and not (row.kind == Kind.VOYAGE and row.strips[0].train):
            own = (self.margins.trains.get(strip.train or strip.vessel or "") for strip in row.strips)
            if margin := next(filter(None, own), None):  # a train that has arrived has none
                yield 0, margin_text(margin.hours), scheme.warning if margin.hours < _TIGHT_H else scheme.muted
        if chances := [chance for strip in row.strips if (chance := self._on_time(row, strip)) is not None]:
            least = min(chances)
            colour = scheme.error if least < _UNLIKELY else scheme.warning if least < _DOUBTFUL else scheme.muted
            yield 1, _chance_text(least), colour

    def details(self, row: Row, strip: Strip) -> Iterator[str]:
        """Lines for the strip's tooltip."""
        if row.kind not in (Kind.TRAIN, Kind.SHIP, Kind.VOYAGE):
            return
        key = strip.vessel or strip.train or ""
        if self.margins and (margin := self.margins.trains.get(strip.train or key)):
            yield margin.text
            if key in self.scenario.follower_named and (wait := self.margins.wait_for(key)):
                yield wait.text
        if self.risk and (chance := self._on_time(row, strip)) is not None:
            if row.kind == Kind.TRAIN:
                yield tr("With delays, all are on time in {share} of cases.", share=_chance_text(chance))
            else:
                yield tr(
                    "With delays, on time in {share} of cases; one time in ten it arrives after {time}.",
                    share=_chance_text(chance),
                    time=time_text(self.scenario.clock, self.risk.p90_arrival_h[key]),
                )

    def _on_time(self, row: Row, strip: Strip) -> float | None:
        if self.risk is None:
            return None
        key = strip.vessel or strip.train or ""
        if row.kind == Kind.TRAIN:
            return self.risk.train_on_time.get(key)
        return None if self.scenario.voyage_named[key].due_h is None else self.risk.on_time.get(key)


def outlook_of(scenario: Scenario, plan: Plan) -> Outlook:
    """Worked out at once, for paper."""
    return Outlook(scenario, Margins(scenario, plan), assess(scenario, plan) if has_delays(scenario) else None)


def margin_text(hours: float) -> str:
    if math.isinf(hours):
        return tr("any")
    return duration_text(hours if 0.05 <= hours < 99 else round(hours))


def _chance_text(share: float) -> str:
    """Only what happened in every draw is 100%."""
    return percent(share if share == 1 else min(share, 0.99), 0)
