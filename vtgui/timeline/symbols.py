"""The look of the timeline's bars and marks, and the key to them. Shape tells them apart, not colour alone."""

from PySide6.QtCore import QRectF, Qt

from vtgui.drawing.ink import LEFT, Ink, mixed, text_on, text_width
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
    elif bar.style == Style.LATE:
        ink.box(rect, scheme.error, 2 if rect.height() > 4 else 0)
        if rect.height() > 4:
            with ink.within(rect):
                for x in range(int(max(rect.left(), visible.left())) - 6, int(min(rect.right(), visible.right())), 6):
                    ink.line(x, rect.bottom(), x + 6, rect.top(), mixed(scheme.error, scheme.surface, 0.45))
    else:
        alone, body = bar.style == Style.ALONE, rect.adjusted(0.5, 0, -0.5, 0) if rect.width() > 2 else rect
        if alone:
            ink.box(body.adjusted(0.5, 0.5, -0.5, -0.5), mixed(colour, scheme.surface, 0.2), 3, colour)
        else:
            ink.box(body, colour, 3)
        room = QRectF(body)  # the text keeps in sight sideways, but goes with a row that is scrolled half away
        room.setLeft(max(body.left(), visible.left()) + 4)
        room.setRight(min(body.right(), visible.right()) - 4)
        text = next((text for text in bar.texts if text_width(text, 10) <= room.width()), "")
        if text and rect.height() > 10:
            opacity = ink.painter.opacity()
            ink.painter.setOpacity(max(opacity, 0.75))  # as pale as its bar, it could not be read
            ink.text(room, text, scheme.text if alone or opacity < 1 else text_on(colour), 10, align=align)
            ink.painter.setOpacity(opacity)


def draw_mark(ink: Ink, mark: Mark, x: float, y: float) -> None:
    scheme = ink.scheme
    if mark.sign == Sign.READY:
        ink.disc(x, y, 2.9, scheme.surface, scheme.muted, 1.3)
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
