"""A follower on its way to another train: what each lane would cost, or why it cannot take it."""

import time
from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF

from vtgui.drawing.ink import CENTRE, Ink, faded, text_width
from vtgui.plan.wording import choice_price, move_label, saves
from vtgui.timeline.rows import CREWED, Row
from vtmodel.editing.moves import Choice, move_follower, price_move
from vtmodel.i18n import tr
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule

_PRICING_S = 0.012
"""A frame spends about this long on prices, the lanes in view first, so that no size of plan slows the mouse."""


class Drag:
    def __init__(self, scenario: Scenario, plan: Plan, schedule: Schedule, follower: str, at: QPointF) -> None:
        self._scenario, self._plan, self._schedule = scenario, plan, schedule
        self.follower, self.at = follower, at
        self.choices: dict[tuple[str, ...], Choice] = {}

    def choice(self, lane: Row) -> Choice | None:
        """None for a lane that is no place for a follower."""
        if lane.key not in self.choices and (lane.train or lane.key == CREWED):
            self.choices[lane.key] = price_move(self._scenario, self._plan, self.follower, lane.train, self._schedule)
        return self.choices.get(lane.key)

    def price(self, lanes: Iterable[Row]) -> bool:
        """Price these lanes for a moment. Returns whether all of them are done."""
        until = time.perf_counter() + _PRICING_S
        for lane in lanes:
            if time.perf_counter() > until:
                return False
            self.choice(lane)
        return True

    def drop(self, lane: Row) -> tuple[str, Plan] | None:
        """The edit's label and the new plan; None where dropping changes nothing."""
        choice = self.choice(lane)
        if choice is None or choice.current or not choice.allowed:
            return None
        label = move_label(self.follower, choice.leader)
        return label, move_follower(self._scenario, self._plan, self.follower, choice.leader)

    def draw_offer(self, ink: Ink, lane: Row, rect: QRectF) -> None:
        """At the right end of a lane's row."""
        scheme, choice = ink.scheme, self.choices.get(lane.key)
        if choice is None:
            return
        if choice.current:
            text, colour, fill = tr("here now"), scheme.muted, scheme.surface
        elif choice.refusal:
            text, colour, fill = choice.refusal, scheme.error, scheme.error_fill
            ink.box(rect, faded(scheme.surface, 0.65))
        else:
            text = choice_price(choice, self._scenario.settings.currency)
            colour, fill = (scheme.good, scheme.good_fill) if saves(choice) else (scheme.text, scheme.accent_fill)
        bold = choice.allowed and not choice.current
        width = min(max(text_width(text, 11, bold) + 16, 64), rect.width() - 8)
        pill = QRectF(rect.right() - width - 4, rect.center().y() - 8.5, width, 17)
        ink.box(pill, fill, 8.5, faded(colour, 0.35))
        ink.text(pill.adjusted(7, 0, -7, 0), text, colour, 11, bold, CENTRE)

    def draw_follower(self, ink: Ink) -> None:
        width = min(text_width(self.follower, 11, True) + 16, 160)
        tag = QRectF(self.at.x() - width - 8, self.at.y() - 9, width, 18)
        tag.moveLeft(max(tag.left(), 2))
        ink.box(tag, ink.scheme.accent, 5, ink.scheme.surface)
        ink.text(tag.adjusted(6, 0, -6, 0), self.follower, ink.scheme.on_accent, 11, True, CENTRE)
