"""Ports' labels, and places for them where they cover no other label, no port, and as little route as can be."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainterPath

from vtgui.drawing.ink import CENTRE, Ink, faded, text_on, text_width

_DISC_PX, _LINE_PX, _PAD_PX = 13.0, 14.0, 3.0
_SIDES = (
    (1, 0),
    (-1, 0),
    (0, -1),
    (0, 1),
    (1, -1),
    (1, 1),
    (-1, -1),
    (-1, 1),
    (0.5, 1),
    (-0.5, 1),
    (0.5, -1),
    (-0.5, -1),
)
_REACHES_PX = (8.0, 15.0, 23.0, 32.0, 45.0, 60.0)
_SQUARE_PX = 4
_TRIES = 3
_POOR, _FEW = 24, 16
"""Among few labels, one whose place has a greater flaw than this chooses early in the next try."""


@dataclass(frozen=True)
class Label:
    port: str
    x: float
    y: float
    count: str = ""
    """Follows the name: the followers handed over here."""
    calls: tuple[tuple[int, str], ...] = ()
    """Starts the second line: the number of each call here, in its train's colour."""
    note: str = ""
    bold: bool = False
    faint: bool = False

    @property
    def name_width(self) -> float:
        return min(text_width(self.port, 11, self.bold), 150.0)

    @property
    def line_widths(self) -> tuple[float, float]:
        first = self.name_width + (4 + text_width(self.count, 10) if self.count else 0)
        second = len(self.calls) * (_DISC_PX + 1) + (2 + min(text_width(self.note, 10), 170.0) if self.note else 0)
        return first, second

    @property
    def size(self) -> tuple[float, float]:
        first, second = self.line_widths
        return max(first, second) + 2 * _PAD_PX, _LINE_PX + (_LINE_PX + 2 if second else 1)


def place_labels(
    labels: Sequence[Label], rect: QRectF, routes: np.ndarray, taken: Sequence[QRectF]
) -> list[tuple[Label, QRectF]]:
    """Earlier labels choose first, and one that finds no room is left out. `routes` are points along the routes."""
    tries = []
    for _ in range(_TRIES):
        placed, flaws = _place_in_order(labels, rect, routes, taken)
        tries.append((needed_count(placed), -sum(flaws.values()), placed))
        unlucky = {label for label in labels if not label.faint and label not in flaws}
        if not unlucky and len(labels) <= _FEW:
            unlucky = {label for label, flaw in flaws.items() if not label.faint and flaw > _POOR}
        if not unlucky or len(placed) < 0.7 * len(labels):
            break
        labels = sorted(labels, key=lambda label: (not label.bold, label.faint, label not in unlucky))
    return max(tries, key=lambda each: each[:2])[2]


def needed_count(placed: Sequence[tuple[Label, QRectF]]) -> int:
    return sum(not label.faint for label, _ in placed)


def _place_in_order(
    labels: Sequence[Label], rect: QRectF, routes: np.ndarray, taken: Sequence[QRectF]
) -> tuple[list[tuple[Label, QRectF]], dict[Label, float]]:
    """The places, and the flaw of each: more for one that is far from its port, covers routes or crowds others."""
    corner, size = np.array([rect.left(), rect.top()]), np.array([rect.width(), rect.height()])
    ports = np.array([(label.x, label.y) for label in labels]).reshape(-1, 2)
    blocked = np.vstack([np.hstack([ports - 4.5, ports + 4.5]), *(np.array(r.getCoords()) for r in taken)])
    written, pointers = np.empty((0, 4)), np.empty((0, 2))
    busy = _busy_table(routes - corner, size)
    sides, reach = np.tile(_SIDES, (len(_REACHES_PX), 1)), np.repeat(_REACHES_PX, len(_SIDES))
    liking = reach + 0.03 * reach**2 + 2 * np.abs(sides[:, 1]) + np.abs(sides).sum(axis=1)
    placed, flaws = [], {}
    for label, port in zip(labels, ports, strict=True):
        half = np.array(label.size) / 2
        middle = port + sides * (half + (reach / np.hypot(*sides.T))[:, None])
        middle = np.clip(middle, corner + half + 2, corner + size - half - 2)
        low, high = middle - half, middle + half
        nearest = np.clip(port, low, high)
        pointer = port + (nearest - port)[:, None] * np.linspace(0.1, 0.95, 9)[:, None]
        # A pointer that ran under another label would seem to be that label's.
        free = ~(_overlap(low, high, blocked) | _overlap(low, high, np.hstack([pointers, pointers])))
        free &= ~_overlap(pointer, pointer, written).any(axis=1)
        # Nor can the eye follow one far across routes or past other ports.
        x, y = np.moveaxis((np.clip(pointer - corner, 0, size - _SQUARE_PX) // _SQUARE_PX).astype(int), -1, 0)
        on_routes = (busy[x + 1, y + 1] - busy[x, y + 1] - busy[x + 1, y] + busy[x, y]).mean(axis=1)
        others = ports[np.hypot(*(ports - port).T) > 7]
        free &= (on_routes * reach < 19) & ~_overlap(pointer, pointer, np.hstack([others - 3, others + 3])).any(axis=1)
        if label.faint:  # it may be missed, but it must not mislead
            free &= reach <= _REACHES_PX[1]
        if free.any():
            (x0, y0), (x1, y1) = ((np.clip(p - corner, 0, size) // _SQUARE_PX).astype(int).T for p in (low, high))
            covered = busy[x1, y1] - busy[x0, y1] - busy[x1, y0] + busy[x0, y0]
            apart = np.linalg.norm(np.clip(ports, low[:, None], high[:, None]) - ports, axis=2)
            crowding = (apart < 11).sum(axis=1) - (np.hypot(*(nearest - port).T) < 11)
            flaw = np.where(free, liking + 2.5 * covered + 9 * crowding, np.inf)
            best, flaws[label] = flaw.argmin(), float(flaw.min())
            blocked, written = (np.vstack([boxes, [*low[best], *high[best]]]) for boxes in (blocked, written))
            pointers = np.vstack([pointers, pointer[best]])
            placed.append((label, QRectF(QPointF(*low[best]), QPointF(*high[best]))))
    return placed, flaws


def _overlap(low: np.ndarray, high: np.ndarray, boxes: np.ndarray) -> np.ndarray:
    """For each rectangle, given by two corners, whether it touches any of the boxes."""
    (left, top), (right, bottom) = (np.moveaxis(corner, -1, 0)[..., None] for corner in (low - 1, high + 1))
    return ((left < boxes[:, 2]) & (top < boxes[:, 3]) & (right > boxes[:, 0]) & (bottom > boxes[:, 1])).any(axis=-1)


def _busy_table(points: np.ndarray, size: np.ndarray) -> np.ndarray:
    """How many small squares above and left of each corner have a route in them."""
    busy = np.zeros((size // _SQUARE_PX).astype(int) + 2)
    busy[tuple((points[((points >= 0) & (points < size)).all(axis=1)] // _SQUARE_PX).astype(int).T + 1)] = 1
    return busy.cumsum(axis=0).cumsum(axis=1)


def draw_pointer(ink: Ink, label: Label, rect: QRectF) -> None:
    """Ties a label to its port."""
    x, y = min(max(label.x, rect.left()), rect.right()), min(max(label.y, rect.top()), rect.bottom())
    ink.line(label.x, label.y, x, y, faded(ink.scheme.muted if label.faint else ink.scheme.text, 0.7), 0.8)


def draw_label(ink: Ink, label: Label, rect: QRectF) -> None:
    """The shorter line keeps to the port's side, so that the pointer meets the label."""
    scheme, y, leftward = ink.scheme, rect.top(), rect.center().x() < label.x
    lefts = [rect.right() - width - 2 * _PAD_PX if leftward else rect.left() for width in label.line_widths]
    card = QPainterPath()  # it hugs each line, to hide as little of the chart as it can
    card.setFillRule(Qt.FillRule.WindingFill)
    for left, top, width in zip(lefts, (y, y + _LINE_PX - 1), label.line_widths, strict=True):
        if width:
            card.addRoundedRect(QRectF(left, top, width + 2 * _PAD_PX, _LINE_PX + (1 if top == y else 3)), 4, 4)
    ink.painter.fillPath(card, faded(scheme.surface, 0.55 if label.faint else 0.86))
    colour, x = scheme.muted if label.faint else scheme.text, lefts[0] + _PAD_PX
    width = ink.text(QRectF(x, y, label.name_width, _LINE_PX + 1), label.port, colour, 11, label.bold)
    if label.count:
        ink.text(QRectF(x + width + 4, y, 60, _LINE_PX + 1), label.count, scheme.muted, 10)
    x, y = lefts[1] + _PAD_PX, y + _LINE_PX + 0.5
    for number, fill in label.calls:
        draw_call_number(ink, x + _DISC_PX / 2, y + _DISC_PX / 2, number, fill)
        x += _DISC_PX + 1
    if label.note:
        ink.text(
            QRectF(x + (2 if label.calls else 0), y, rect.right() - x - _PAD_PX, _DISC_PX), label.note, scheme.text, 10
        )


def draw_call_number(ink: Ink, x: float, y: float, number: int, fill: str) -> None:
    ink.disc(x, y, _DISC_PX / 2, fill)
    ink.text(QRectF(x - 10, y - 7, 20, 14), str(number), text_on(fill), 9 if number < 10 else 7, True, CENTRE)
