"""The look of the timeline's bars and marks, and the key to them. Shape tells them apart, not colour alone."""

from PySide6.QtCore import QRectF, Qt

from vtgui.drawing.ink import CENTRE, LEFT, Ink, faded, mixed, text_on, text_width
from vtgui.theme import train_colour
from vtgui.timeline.rows import Bar, Mark, Sign, Style
from vtmodel.i18n import tr


def draw_bar(ink: Ink, bar: Bar, rect: QRectF, visible: QRectF, align: Qt.AlignmentFlag = LEFT) -> None:
    scheme, y = ink.scheme, rect.center().y()
    colour = scheme.muted if bar.colour is None else train_colour(bar.colour, scheme)
    if bar.style == Style.WAITING:
        ink.line(rect.left(), y, rect.right(), y, scheme.muted, 1.3, (1.2, 1.8))
    elif bar.style == Style.CALL:
        ink.box(QRectF(rect.left() - 0.5, y - 2, rect.width() + 1, 4), scheme.text)
    elif bar.style == Style.CLOSED:
        ink.box(rect, faded(scheme.muted, 0.17))
    elif bar.style == Style.TURNAROUND:
        ink.box(QRectF(rect.left(), y - 2.5, rect.width(), 5), mixed(scheme.muted, scheme.surface, 0.5))
    elif bar.style == Style.IDLE:
        _draw_idle(ink, bar, rect, visible)
    elif bar.style == Style.LATE:
        ink.box(rect, scheme.error, 2 if rect.height() > 4 else 0)
        if rect.height() > 4:
            with ink.within(rect):
                for x in range(int(max(rect.left(), visible.left())) - 6, int(min(rect.right(), visible.right())), 6):
                    ink.line(x, rect.bottom(), x + 6, rect.top(), mixed(scheme.error, scheme.surface, 0.45))
    else:
        body = rect.adjusted(0.5, 0, -0.5, 0) if rect.width() > 2 else rect
        words = scheme.text
        if bar.style == Style.SAILING:
            ink.box(body, colour, 3)
            words = text_on(colour)
        elif bar.style == Style.ALONE:
            ink.box(body.adjusted(0.5, 0.5, -0.5, -0.5), mixed(colour, scheme.surface, 0.2), 3, colour)
        elif bar.style == Style.HELD_UP:
            ink.use(scheme.warning_fill, scheme.warning, 1, (2, 1.5))
            ink.painter.drawRect(body.adjusted(0, 0.5, 0, -0.5))
            align = CENTRE
        else:  # A lockage lies between two gates.
            ink.box(rect, scheme.accent_fill)
            for gate in (rect.left(), rect.right()):
                ink.line(gate, rect.top() - 1.5, gate, rect.bottom() + 1.5, scheme.text, 1.2)
            align = CENTRE
        text, room = _fitting(bar, body, visible)
        if text and rect.height() > 10:
            ink.text(room, text, words, 10, align=align)


def _fitting(bar: Bar, rect: QRectF, visible: QRectF) -> tuple[str, QRectF]:
    """The text keeps in sight sideways, but goes with a row that is scrolled half away."""
    left, right = max(rect.left(), visible.left()) + 4, min(rect.right(), visible.right()) - 4
    texts = bar.texts if right - left > 8 else ()
    text = next((text for text in texts if text_width(text, 10) <= right - left), "")
    return text, QRectF(left, rect.top(), right - left, rect.height())


def _draw_idle(ink: Ink, bar: Bar, rect: QRectF, visible: QRectF) -> None:
    """A thin line, broken by the name of the port."""
    (text, room), y, colour = _fitting(bar, rect, visible), rect.center().y(), ink.scheme.border
    if not text:
        ink.line(rect.left(), y, rect.right(), y, colour)
        return
    half = ink.text(room, text, ink.scheme.muted, 10, align=CENTRE) / 2 + 3
    ink.line(rect.left(), y, room.center().x() - half, y, colour)
    ink.line(room.center().x() + half, y, rect.right(), y, colour)


def draw_mark(ink: Ink, mark: Mark, x: float, y: float) -> None:
    scheme = ink.scheme
    if mark.sign == Sign.READY:
        ink.disc(x, y, 2.9, scheme.surface, scheme.muted, 1.3)
    elif mark.sign == Sign.UNSERVED:
        ink.disc(x, y, 3.6, scheme.error_fill, scheme.error, 1.8)
    elif mark.sign == Sign.DUE:
        ink.shape(x, y, ((0, -5.5), (4.3, 0), (0, 5.5), (-4.3, 0)), scheme.text, scheme.surface)
    elif mark.sign == Sign.LATEST:
        bracket = ((-4, -7), (1, -7), (1, 7), (-4, 7), (-4, 5.4), (-1, 5.4), (-1, -5.4), (-4, -5.4))
        ink.shape(x, y, bracket, scheme.error)
    else:
        colour = scheme.muted if mark.colour is None else train_colour(mark.colour, scheme)
        up = 1 if mark.sign == Sign.ARRIVAL else -1
        ink.shape(x, y, ((0, up), (-5, -8.5 * up), (5, -8.5 * up)), colour, scheme.surface)


def draw_key(ink: Ink, rect: QRectF, shown: set[Style | Sign]) -> None:
    """One line, for the symbols that the plan uses and as many of them as fit."""
    names: dict[Style | Sign, str] = {
        Sign.ARRIVAL: tr("arrival"),
        Sign.DEPARTURE: tr("departure"),
        Style.CLOSED: tr("port closed"),
        Style.HELD_UP: tr("held up"),
        Style.LOCKAGE: tr("lockage"),
        Style.TURNAROUND: tr("turnaround"),
        Style.IDLE: tr("idle"),
        Sign.READY: tr("ready"),
        Style.WAITING: tr("waiting"),
        Style.CALL: tr("in port"),
        Sign.DUE: tr("due"),
        Style.LATE: tr("late"),
        Sign.LATEST: tr("latest"),
        Style.ALONE: tr("alone"),
    }
    x, y = rect.left(), rect.center().y()
    for symbol, name in names.items():
        width = 10 if isinstance(symbol, Sign) else 15
        if symbol in shown and x + width + 4 + text_width(name, 10) <= rect.right():
            if isinstance(symbol, Sign):
                draw_mark(ink, Mark(0, symbol), x + 5, y + {Sign.ARRIVAL: 4, Sign.DEPARTURE: -4}.get(symbol, 0))
            else:
                draw_bar(ink, Bar(0, 0, symbol), QRectF(x, y - 4, width, 8), rect)
            x += (
                width + 14 + ink.text(QRectF(x + width + 4, rect.top(), 120, rect.height()), name, ink.scheme.muted, 10)
            )
