"""Pages that fill from the top: headings, paragraphs, figures, and tables that go on over the page."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from PySide6.QtCore import QIODevice, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPageLayout, QPageSize, QPainter, QPdfWriter

from vtgui.drawing.ink import LEFT, RIGHT, Ink, font, text_width
from vtgui.theme import LIGHT
from vtmodel.i18n import tr

_MARGIN_PX, _FOOT_PX = 48.0, 22.0
_PAD_PX, _SWATCH_PX = 6.0, 12.0
_WRAP = Qt.TextFlag.TextWordWrap


@dataclass(frozen=True)
class Column:
    title: str
    align: Qt.AlignmentFlag = LEFT
    wraps: bool = False
    """Takes the width that the others leave."""


@dataclass(frozen=True)
class Cell:
    text: str
    colour: str = LIGHT.text
    bold: bool = False
    swatch: str = ""


class Paper:
    """Lengths are pixels at 96 to the inch, as on the screen. Everything is drawn as lines and text."""

    def __init__(self, device: QIODevice, title: str) -> None:
        self._writer = QPdfWriter(device)
        self._writer.setResolution(96)
        self._writer.setTitle(title)
        self._writer.setCreator("Vessel Train Planner")
        # Orders are issued again after a re-plan, and a ship must be able to tell which sheet is the later.
        self._foot = "  ·  ".join((title, tr("Printed {time}", time=f"{datetime.now():%Y-%m-%d %H:%M}")))
        self._pages, self._heading = 0, ("", "", False, "")
        self.ink: Ink
        self.room = QRectF()
        """What is left of the page."""

    def new_page(self, heading: str, subheading: str = "", *, upright: bool = False, colour: str = "") -> None:
        orientation = QPageLayout.Orientation.Portrait if upright else QPageLayout.Orientation.Landscape
        layout = QPageLayout(QPageSize(QPageSize.PageSizeId.A4), orientation, QMarginsF())
        self._writer.setPageLayout(layout)
        if self._pages:
            self._writer.newPage()
        else:
            self.ink = Ink(QPainter(self._writer), LIGHT)
        self._pages, self._heading = self._pages + 1, (heading, subheading, upright, colour)
        self.room = QRectF(layout.fullRectPixels(96)).adjusted(_MARGIN_PX, _MARGIN_PX - 6, -_MARGIN_PX, -_MARGIN_PX)
        foot = QRectF(self.room.left(), self.room.bottom(), self.room.width(), _FOOT_PX)
        self.ink.text(foot.adjusted(0, 0, -90, 0), self._foot, LIGHT.muted, 10)
        self.ink.text(foot, tr("Page {number}", number=self._pages), LIGHT.muted, 10, align=RIGHT)
        self.room.adjust(0, 0, 0, -6)
        top = self.take(62)
        self.ink.box(QRectF(top.left(), top.top() + 2, 5, 44), colour or LIGHT.accent, 2)
        self.ink.text(QRectF(top.left() + 16, top.top(), top.width() - 16, 28), heading, LIGHT.text, 21, True)
        self.ink.text(QRectF(top.left() + 16, top.top() + 29, top.width() - 16, 18), subheading, LIGHT.muted, 12)

    def close(self) -> None:
        if self._pages:
            self.ink.painter.end()

    def take(self, height: float, keep: float = 0.0) -> QRectF:
        """The next strip, on a new page unless this one has room for it and for `keep` more."""
        if height + keep > self.room.height() + 0.5:
            self._continue()
        strip = QRectF(self.room.left(), self.room.top(), self.room.width(), height)
        self.room.setTop(strip.bottom())
        return strip

    def section(self, title: str) -> None:
        self.ink.text(self.take(36, keep=60).adjusted(0, 12, 0, 0), title, LIGHT.text, 13, True)

    def paragraph(self, text: str, colour: str = LIGHT.muted, bold: bool = False) -> None:
        cell = Cell(text, colour, bold)
        self._write(cell, self.take(self._height(cell, self.room.width()) + 5), LEFT)

    def figures(self, figures: Sequence[tuple[str, Cell]]) -> None:
        """A row of tiles, each a caption over a value."""
        strip = self.take(68)
        needs = [max(text_width(caption), text_width(value.text, 16, True)) + 24 for caption, value in figures]
        spare = strip.width() - 8 * (len(figures) - 1) - sum(needs)
        x = strip.left()
        for (caption, value), need in zip(figures, needs, strict=True):
            tile = QRectF(x, strip.top(), need + (spare / len(needs) if spare > 0 else spare * need / sum(needs)), 58)
            self.ink.box(tile, LIGHT.stripe, 6, LIGHT.grid)
            self.ink.text(tile.adjusted(12, 8, -6, -34), caption, LIGHT.muted)
            self.ink.text(tile.adjusted(12, 26, -6, -8), value.text, value.colour, 16, True)
            x = tile.right() + 8

    def table(self, columns: Sequence[Column], rows: Sequence[Sequence[Cell | str]]) -> None:
        """A column with nothing in it is left out. No text is cut: what does not fit wraps."""
        filled = [[cell if isinstance(cell, Cell) else Cell(cell) for cell in row] for row in rows]
        kept = [i for i in range(len(columns)) if any(row[i].text for row in filled)]
        columns, body = [columns[i] for i in kept], [[row[i] for i in kept] for row in filled]
        head = [Cell(column.title, LIGHT.muted) for column in columns]
        widths = self._widths(columns, [head, *body])

        def height(row: Sequence[Cell]) -> float:
            return max(self._height(cell, width - 2 * _PAD_PX) for cell, width in zip(row, widths, strict=True)) + 8

        def write(row: Sequence[Cell], strip: QRectF) -> None:
            x = strip.left()
            for cell, column, width in zip(row, columns, widths, strict=True):
                self._write(
                    cell, QRectF(x + _PAD_PX, strip.top() + 4, width - 2 * _PAD_PX, strip.height()), column.align
                )
                x += width
            rule = LIGHT.muted if row is head else LIGHT.grid
            self.ink.line(strip.left(), strip.bottom(), strip.right(), strip.bottom(), rule, 0.8)

        for i, row in enumerate(body):
            if i == 0 or height(row) > self.room.height():
                write(head, self.take(height(head), keep=height(row)))
            write(row, self.take(height(row)))

    def _widths(self, columns: Sequence[Column], rows: Sequence[Sequence[Cell]]) -> list[float]:
        needs = [
            max(text_width(cell.text, 11, cell.bold) + _SWATCH_PX * bool(cell.swatch) for cell in cells)
            + 2 * _PAD_PX
            + 3
            for cells in zip(*rows, strict=True)
        ]
        spare = self.room.width() - sum(needs)
        if spare >= 0:
            return [need + spare / len(needs) for need in needs]
        # Lists give way first, and then the widest of the rest, so that dates and figures stay on one line.
        least = [min(need, 150.0) if column.wraps else need for column, need in zip(columns, needs, strict=True)]
        spare = self.room.width() - sum(least)
        if spare >= 0:
            wanted = sum(needs) - sum(least)
            return [low + spare * (need - low) / wanted for low, need in zip(least, needs, strict=True)]
        cap = next(cap for cap in range(600, 0, -2) if sum(min(low, cap) for low in least) <= self.room.width())
        return [min(low, cap) for low in least]

    def _continue(self) -> None:
        heading, _, upright, colour = self._heading
        self.new_page(heading, tr("continued"), upright=upright, colour=colour)

    def _flags(self, cell: Cell, width: float) -> Qt.TextFlag:
        """A word that is wider than its column is broken rather than cut. Chinese breaks anywhere by itself."""
        words = (word for word in cell.text.split() if word.isascii())
        return Qt.TextFlag.TextWrapAnywhere if any(text_width(w, 11, cell.bold) > width for w in words) else _WRAP

    def _height(self, cell: Cell, width: float) -> float:
        width -= _SWATCH_PX * bool(cell.swatch)
        metrics = QFontMetricsF(font(11, cell.bold), self._writer)
        return max(metrics.boundingRect(QRectF(0, 0, width, 1e4), self._flags(cell, width), cell.text).height(), 14.0)

    def _write(self, cell: Cell, rect: QRectF, align: Qt.AlignmentFlag) -> None:
        if cell.swatch:
            self.ink.box(QRectF(rect.left(), rect.top() + 1, 6, 12), cell.swatch, 2)
            rect = rect.adjusted(_SWATCH_PX, 0, 0, 0)
        self.ink.painter.setFont(font(11, cell.bold))
        self.ink.painter.setPen(QColor(cell.colour))
        self.ink.painter.drawText(rect, align | self._flags(cell, rect.width()) | Qt.TextFlag.TextDontClip, cell.text)
