"""Draws the timeline's axis and rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, zip_longest

from PySide6.QtCore import QRectF
from PySide6.QtSvg import QSvgRenderer

from vtgui.drawing.ink import CENTRE, LEFT, RIGHT, Ink, faded, per_thread, text_width
from vtgui.theme import Colours, train_colour
from vtgui.timeline.axis import ticks
from vtgui.timeline.outlook import COLUMN_PX, Outlook
from vtgui.timeline.rows import Bar, Kind, Row, Strip, Style, every_row
from vtgui.timeline.symbols import draw_bar, draw_mark
from vtmodel.assets import asset
from vtmodel.clock import Clock
from vtmodel.i18n import tr

AXIS_PX, VESSEL_PX = 32.0, 20.0
_MARGIN_PX, _FAR_PX = 14.0, 8000.0
_NAME_AT_PX, _ICON_PX = 29.0, 15.0


@dataclass(frozen=True)
class Frame:
    """The axis lies along the top of `rect`, the rows' names down its left, and any columns of figures at its right."""

    rect: QRectF
    names_px: float
    start_h: float
    end_h: float
    brief: bool = False
    columns: tuple[str, ...] = ()

    @classmethod
    def fitted(
        cls, rect: QRectF, lanes: Sequence[Row], span_h: tuple[float, float], columns: tuple[str, ...] = ()
    ) -> "Frame":
        """All of the span, with room for the notes after the last bars."""
        most_px, rows = 0.3 * rect.width(), [row for row in every_row(lanes) if row.kind != Kind.WAIT]
        brief = any(_header_px(lane, False) > most_px for lane in lanes)
        names_px = round(min(max([104.0, *(_header_px(row, brief) for row in rows)]), most_px))
        room_px, (start_h, end_h) = max(rect.width() - names_px - COLUMN_PX * len(columns) - _MARGIN_PX, 160), span_h
        notes = (strip for row in rows if row.kind != Kind.VISIT for strip in row.strips if strip.note)
        ends = [(end_h, _MARGIN_PX), *((s.span_h[1], min(text_width(s.note, 10, s.alarm) + 20, 120)) for s in notes)]
        h_per_px = max((time_h - start_h) / (room_px - after_px) for time_h, after_px in ends)
        return cls(rect, names_px, start_h - _MARGIN_PX * h_per_px, start_h + room_px * h_per_px, brief, columns)

    @cached_property
    def plot(self) -> QRectF:
        return self.rect.adjusted(self.names_px, AXIS_PX, -COLUMN_PX * len(self.columns), 0)

    @cached_property
    def px_per_h(self) -> float:
        return max(self.plot.width(), 1) / (self.end_h - self.start_h)

    def column(self, number: int, top: float, height: float) -> QRectF:
        return QRectF(self.plot.right() + number * COLUMN_PX + 2, top, COLUMN_PX - 7, height)

    def place_of(self, strip: Strip, rect: QRectF) -> QRectF:
        """Where a strip lies in its row."""
        left, right = map(self.x, strip.span_h)
        return QRectF(left - 3, rect.top() + 1, right - left + 6, rect.height() - 2)

    def x(self, time_h: float) -> float:
        """Held near the frame: a deadline may lie millions of pixels away."""
        return self.plot.left() + min(max((time_h - self.start_h) * self.px_per_h, -_FAR_PX), _FAR_PX)

    def time_h(self, x: float) -> float:
        return self.start_h + (x - self.rect.left() - self.names_px) / self.px_per_h


@dataclass(frozen=True)
class Moment:
    """A line down the frame, with a tag on the axis."""

    time_h: float
    text: str
    colour: str
    dash: tuple[float, ...] = ()


def now_line(now_h: float | None, scheme: Colours) -> list[Moment]:
    return [] if now_h is None else [Moment(now_h, tr("Now"), scheme.text, (3, 2))]


def _is_bold(row: Row) -> bool:
    return not row.inner and (row.kind != Kind.SHIP or row.colour is not None)


def _header_px(row: Row, brief: bool) -> float:
    name_px = text_width(row.name, 11, _is_bold(row)) + _ICON_PX * bool(row.icon)
    return _NAME_AT_PX + name_px + text_width((brief and row.brief) or row.remark, 10) + 16


def draw_axis(ink: Ink, frame: Frame, clock: Clock, moments: Sequence[Moment]) -> None:
    """With its grid lines down the whole frame, and gaps for the moments' tags."""
    scheme, plot, top = ink.scheme, frame.plot, frame.rect.top()
    marks = ticks(clock, frame.start_h, frame.end_h, frame.px_per_h)
    tags = [tag.adjusted(-4, 0, 4, 0) for moment in moments if (tag := _tag(frame, moment))]
    with ink.within(plot.adjusted(0, -AXIS_PX, 0, 0)):
        for time_h, text in marks.lower:
            x = int(frame.x(time_h)) + 0.5
            ink.line(x, plot.top() - 3, x, plot.bottom(), faded(scheme.grid, 0.8))
            place = QRectF(x - text_width(text, 10) / 2, top + 16, text_width(text, 10), 13)
            if plot.left() <= place.left() and place.right() <= plot.right() and not any(map(place.intersects, tags)):
                ink.text(place, text, scheme.muted, 10, align=CENTRE)
        for (time_h, text), (next_h, _) in pairwise([*marks.upper, (frame.end_h, "")]):
            x = int(frame.x(time_h)) + 0.5
            if x > plot.left() + 1:
                ink.line(x, top + 3, x, top + 15, scheme.border)
                ink.line(x, plot.top() - 3, x, plot.bottom(), scheme.border)
            left = max(x, plot.left()) + 4
            if text_width(text, 11, True) <= frame.x(next_h) - left:
                ink.text(QRectF(left, top + 1, 200, 15), text, scheme.text, 11, True)
    ink.line(frame.rect.left(), plot.top() - 0.5, frame.rect.right(), plot.top() - 0.5, scheme.border)
    ink.line(plot.left() - 0.5, top, plot.left() - 0.5, plot.bottom(), scheme.border)
    if frame.columns:
        ink.line(plot.right() + 0.5, top, plot.right() + 0.5, plot.bottom(), scheme.border)
    for number, title in enumerate(frame.columns):
        ink.text(frame.column(number, top + 16, 13), title, scheme.muted, 10, align=RIGHT)


def draw_row(ink: Ink, frame: Frame, row: Row, rect: QRectF, is_open: bool, outlook: Outlook | None) -> None:
    if not row.inner and rect.top() > frame.plot.top():
        ink.line(rect.left(), rect.top() - 0.5, rect.right(), rect.top() - 0.5, ink.scheme.grid)
    _draw_header(ink, row, QRectF(rect.left(), rect.top(), frame.names_px, rect.height()), is_open, frame.brief)
    with ink.within(frame.plot):
        _draw_bars(ink, frame, row, row.ground, rect)
        for strip in row.strips:
            _draw_bars(ink, frame, row, strip.bars, rect, strip.backhaul)
            for mark in strip.marks:
                draw_mark(ink, mark, frame.x(mark.time_h), rect.center().y())
        for strip, following in zip_longest(row.strips, row.strips[1:]):
            if strip.note:
                _draw_note(ink, frame, strip, following, rect)
    for number, text, colour in outlook.figures(row, ink.scheme) if outlook else ():
        ink.text(frame.column(number, rect.top(), rect.height()), text, colour, 10, colour != ink.scheme.muted, RIGHT)


def draw_moment(ink: Ink, frame: Frame, moment: Moment) -> None:
    if tag := _tag(frame, moment):
        x, plot = frame.x(moment.time_h), frame.plot
        ink.line(x, tag.bottom(), x, plot.bottom(), faded(moment.colour, 0.75), 1.3, moment.dash)
        ink.box(tag, moment.colour, 4)
        ink.text(tag, moment.text, ink.scheme.surface, 10, True, CENTRE)


def _tag(frame: Frame, moment: Moment) -> QRectF | None:
    x, plot, width = frame.x(moment.time_h), frame.plot, text_width(moment.text, 10, True) + 12
    if not plot.left() <= x <= plot.right():
        return None
    return QRectF(min(max(x - width / 2, plot.left()), plot.right() - width), plot.top() - 16, width, 14)


def _draw_header(ink: Ink, row: Row, rect: QRectF, is_open: bool, brief: bool) -> None:
    scheme, left, y = ink.scheme, rect.left(), rect.center().y()
    if row.children:
        ink.shape(left + 9, y, ((-2, -3.6), (2.8, 0), (-2, 3.6)), scheme.muted, None, (0, 1) if is_open else (1, 0))
    if row.colour is not None and row.inner:
        ink.box(QRectF(left + 20, rect.top(), 2, rect.height()), faded(train_colour(row.colour, scheme), 0.6))
    elif row.colour is not None:
        ink.box(QRectF(left + 18, y - 7, 6, 14), train_colour(row.colour, scheme), 2)
    x, right = (
        left + (_NAME_AT_PX if row.inner or row.colour is not None or row.kind == Kind.SHIP else 18),
        rect.right() - 6,
    )
    name = QRectF(x, rect.top(), right - x - _ICON_PX * bool(row.icon), rect.height())
    colour = scheme.muted if row.kind == Kind.WAIT else scheme.text
    x += min(ink.text(name, row.name, colour, 11, _is_bold(row)), name.width())
    if row.icon:
        _icon(row.icon).render(ink.painter, QRectF(x + 3, y - 6, 12, 12))
        x += _ICON_PX
    remark = (brief and row.brief) or row.remark
    if right - x - 6 >= min(text_width(remark, 10), 34):
        ink.text(QRectF(x + 6, rect.top(), right - x - 6, rect.height()), remark, scheme.muted, 10, align=RIGHT)


def _draw_bars(ink: Ink, frame: Frame, row: Row, bars: Sequence[Bar], rect: QRectF, backhaul: bool = False) -> None:
    y, half = rect.center().y(), 4.0 if row.inner else min(8.0, rect.height() / 2 - 3.5)
    for bar in bars:
        if bar.start_h < bar.end_h and frame.start_h <= bar.end_h and bar.start_h <= frame.end_h:
            left = frame.x(bar.start_h)
            width = frame.x(bar.end_h) - left
            if bar.style == Style.CLOSED:
                place = QRectF(left, rect.top(), width, rect.height())
            elif bar.style == Style.LATE and not row.inner:  # under the bar, to leave the ports' names clear
                place = QRectF(left, y + half + 0.5, max(width, 2), 2.5)
            else:
                place = QRectF(left, y - half, width, 2 * half)
            draw_bar(ink, bar, place, frame.plot, LEFT if backhaul else RIGHT)


def _draw_note(ink: Ink, frame: Frame, strip: Strip, following: Strip | None, rect: QRectF) -> None:
    """After the strip and clear of its marks; before it where there is more room. It never covers the next strip."""
    start, end = map(frame.x, strip.span_h)
    width, x, plot = text_width(strip.note, 10, strip.alarm) + 4, end + 6, frame.plot
    for at in sorted(frame.x(mark.time_h) for mark in strip.marks):
        if x - 7 < at < x + width + 4:
            x = at + 7
    if end < plot.left() or start > plot.right() or (following and frame.x(following.span_h[0]) < x + width):
        return
    if not strip.alarm and x + width > plot.right() + 3:
        before, after = start - 8 - plot.left(), plot.right() - x
        width = min(width, max(before, after))
        x = start - width - 6 if before > after else x
    place = QRectF(x - 2, rect.center().y() - 7, width, 14)
    ink.box(place, faded(ink.scheme.surface, 0.75), 4)
    ink.text(place, strip.note, ink.scheme.error if strip.alarm else ink.scheme.muted, 10, strip.alarm, CENTRE)


@per_thread
def _icon(name: str) -> QSvgRenderer:
    return QSvgRenderer(str(asset("icons", f"{name}.svg")))
