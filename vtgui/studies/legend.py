"""The legend that a study's charts share."""

from collections.abc import Sequence

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from vtgui import theme
from vtgui.studies.plot import MARKS, ink, line_pen, mark_fill
from vtmodel.studies.results import Curve

_SAMPLE_PX, _GAP_PX = 26, 16


class Legend(QWidget):
    """Centred, on as many lines as it needs."""

    def __init__(self) -> None:
        super().__init__()
        self.samples: Sequence[Curve] = ()

    def show_samples(self, samples: Sequence[Curve]) -> None:
        self.samples = samples
        self._fit()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for row, line in enumerate(self._lines()):
                left = (self.width() - sum(map(self._width, line)) + _GAP_PX) / 2
                for sample in line:
                    box = QRectF(left, row * self._line_height, self._width(sample), self._line_height)
                    self._paint_sample(painter, sample, box)
                    left = box.right()

    @property
    def _line_height(self) -> int:
        return self.fontMetrics().height() + 6

    def _fit(self) -> None:
        self.setFixedHeight(len(self._lines()) * self._line_height)

    def _width(self, sample: Curve) -> int:
        return _SAMPLE_PX + self.fontMetrics().horizontalAdvance(sample.label) + _GAP_PX

    def _lines(self) -> list[list[Curve]]:
        lines: list[list[Curve]] = [[]]
        for sample in self.samples:
            if lines[-1] and sum(map(self._width, [*lines[-1], sample])) > self.width():
                lines.append([])
            lines[-1].append(sample)
        return lines

    def _paint_sample(self, painter: QPainter, sample: Curve, box: QRectF) -> None:
        middle = QPointF(box.left() + _SAMPLE_PX / 2 - 3, box.center().y())
        if sample.stroke.joined:
            painter.setPen(line_pen(sample))
            painter.drawLine(middle - QPointF(10, 0), middle + QPointF(10, 0))
        if sample.stroke in MARKS:
            symbol, size = MARKS[sample.stroke]
            pen = QPen(ink(sample))
            pen.setCosmetic(True)
            painter.save()
            painter.translate(middle)
            drawSymbol(painter, symbol, size, pen, QBrush(mark_fill(sample)))
            painter.restore()
        painter.setPen(theme.colours().text)
        painter.drawText(box.adjusted(_SAMPLE_PX, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, sample.label)
