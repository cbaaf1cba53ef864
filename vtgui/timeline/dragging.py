"""A follower on its way to another train: what each train would cost, or why it cannot take it."""

from PySide6.QtCore import QPointF, QRectF

from vtgui.drawing.ink import CENTRE, Ink, faded, text_width
from vtgui.plan.pricing import Pricer
from vtgui.plan.wording import choice_price, move_label, saves
from vtgui.timeline.rows import CREWED, Kind, Row, Strip
from vtmodel.editing.moves import Choice, move_follower
from vtmodel.i18n import tr
from vtmodel.plan import Plan
from vtmodel.scenario import Scenario
from vtmodel.schedule import Schedule


def places_of(lane: Row, strips: list[Strip]) -> list[str | None]:
    """Where a follower goes if it is dropped on these strips of a lane. Each is a leader, or None for a crew."""
    if lane.kind == Kind.SHIP:
        return [strip.train for strip in strips if strip.train]
    if lane.kind == Kind.TRAIN:
        return [lane.strips[0].train]
    return [None] if lane.key == CREWED else []


class Drag:
    def __init__(
        self, pricer: Pricer, scenario: Scenario, plan: Plan, schedule: Schedule, follower: str, at: QPointF
    ) -> None:
        self._pricer, self._scenario, self._plan, self._schedule = pricer, scenario, plan, schedule
        self.follower, self.at = follower, at
        self.target: Choice | None = None
        """The place under the mouse."""

    @property
    def choices(self) -> dict[str | None, Choice]:
        """Those that are priced so far."""
        return self._pricer.choices

    def price_first(self, places: list[str | None]) -> None:
        self._pricer.start(self._scenario, self._plan, self._schedule, self.follower, places)

    def aim(self, at: QPointF, places: list[str | None]) -> None:
        """`places` holds the place under the mouse, if there is one."""
        self.at, self.target = at, self._pricer.price(places[0]) if places else None

    def drop(self) -> tuple[str, Plan] | None:
        """The edit's label and the new plan; None where dropping changes nothing."""
        choice = self.target
        if choice is None or choice.current or not choice.allowed:
            return None
        label = move_label(self.follower, choice.leader)
        return label, move_follower(self._scenario, self._plan, self.follower, choice.leader)

    def draw_offer(self, ink: Ink, place: str | None, rect: QRectF, *, on_voyage: bool = False) -> None:
        """At the right end of a lane's row or, without words, in the middle of a leader's voyage."""
        choice = self.choices.get(place)
        if choice is None:
            return
        if choice.refusal:
            ink.box(rect, faded(ink.scheme.surface, 0.7))
        if on_voyage and (choice.refusal or choice.current):
            return
        text = choice_price(choice) if on_voyage else self._text(choice)
        width = text_width(text, 11, True) + 10 if on_voyage else min(max(self._width(choice), 64), rect.width() - 8)
        left = rect.center().x() - width / 2 if on_voyage else rect.right() - width - 4
        _draw_pill(ink, QRectF(left, rect.center().y() - 8.5, width, 17), choice, text)

    def draw_follower(self, ink: Ink, view: QRectF, *, with_offer: bool) -> None:
        """Left of the mouse. Where rows have no room for words, the offer under the mouse goes to its right."""
        width, apart = min(text_width(self.follower, 11, True) + 16, 160), 36 if with_offer else 8
        tag = QRectF(max(self.at.x() - width - apart, 2), self.at.y() - 9, width, 18)
        ink.box(tag, ink.scheme.accent, 5, ink.scheme.surface)
        ink.text(tag.adjusted(6, 0, -6, 0), self.follower, ink.scheme.on_accent, 11, True, CENTRE)
        if with_offer and (choice := self.target):
            text = self._text(choice) if choice.refusal else f"{choice.leader}: {self._text(choice)}"
            width = min(text_width(text, 11, choice.allowed) + 16, view.width() - 4)
            pill = QRectF(self.at.x() + apart, tag.top(), width, 18)
            if pill.right() > view.right() - 2:
                pill.moveRight(view.right() - 2)
                pill.translate(0, 22 if pill.bottom() + 22 < view.bottom() else -22)
            _draw_pill(ink, pill, choice, text)

    def _text(self, choice: Choice) -> str:
        if choice.current:
            return tr("here now")
        return choice.refusal or choice_price(choice, self._scenario.settings.currency)

    def _width(self, choice: Choice) -> float:
        return text_width(self._text(choice), 11, choice.allowed and not choice.current) + 16


def _draw_pill(ink: Ink, pill: QRectF, choice: Choice, text: str) -> None:
    scheme = ink.scheme
    if choice.current:
        colour, fill = scheme.muted, scheme.surface
    elif choice.refusal:
        colour, fill = scheme.error, scheme.error_fill
    else:
        colour, fill = (scheme.good, scheme.good_fill) if saves(choice) else (scheme.text, scheme.accent_fill)
    ink.box(pill, fill, 8.5, faded(colour, 0.35))
    ink.text(pill.adjusted(4, 0, -4, 0), text, colour, 11, choice.allowed and not choice.current, CENTRE)
