"""The time slider under the chart, with its play button."""

import math

from PySide6.QtCore import QElapsedTimer, Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSlider, QWidget

from vtgui import theme
from vtgui.drawing.canvas import small_button
from vtgui.drawing.wording import time_text
from vtmodel.clock import Clock
from vtmodel.i18n import tr

_STEPS = 20_000
_PLAY_MS, _MS_PER_H = 16_000, 100
"""A plan plays for this long, or at this pace if it lasts for weeks."""


class Player(QWidget):
    time_changed = Signal(float)
    """Hours on the scenario's clock; NaN with the slider at its start, where no moment is shown."""

    def __init__(self) -> None:
        super().__init__()
        self._clock, self._span_h = Clock(), (0.0, 0.0)
        self.button = small_button("play", tr("Play the plan (Space)"), self.play_or_pause)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, _STEPS)
        self.slider.setSingleStep(_STEPS // 200)
        self.slider.setPageStep(_STEPS // 10)
        self.slider.setAccessibleName(tr("Time"))
        self.slider.valueChanged.connect(self._announce)
        self.slider.sliderPressed.connect(self.pause)
        self.label = QLabel()
        self.label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._timer, self._stopwatch = QTimer(self, interval=33), QElapsedTimer()
        self._timer.timeout.connect(self._advance)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.button, self.slider, self.label):
            row.addWidget(widget)
        self.setEnabled(False)

    @property
    def time_h(self) -> float:
        start_h, end_h = self._span_h
        return start_h + (end_h - start_h) * self.slider.value() / _STEPS if self.slider.value() else math.nan

    def set_span(self, clock: Clock, span_h: tuple[float, float] | None) -> None:
        """The moment shown stays, if the new plan has it."""
        time_h, same_clock = self.time_h, clock == self._clock
        start_h, end_h = self._span_h = span_h or (0.0, 0.0)
        self._clock = clock
        self.setEnabled(span_h is not None)
        if same_clock and start_h < time_h <= end_h:
            self.slider.setValue(round(_STEPS * (time_h - start_h) / (end_h - start_h)))
        else:
            self.rewind()
        self.label.setFixedWidth(self.fontMetrics().horizontalAdvance(time_text(clock, end_h)) + 16)
        self._announce()

    def play_or_pause(self) -> None:
        if self._timer.isActive() or not self.isEnabled():
            self.pause()
            return
        if self.slider.value() == _STEPS:
            self.slider.setValue(0)
        self.button.setIcon(theme.icon("pause"))
        self._stopwatch.start()
        self._timer.start()

    def pause(self) -> None:
        self._timer.stop()
        self.button.setIcon(theme.icon("play"))

    def rewind(self) -> None:
        self.pause()
        self.slider.setValue(0)

    def _advance(self) -> None:
        play_ms = max(_PLAY_MS, _MS_PER_H * (self._span_h[1] - self._span_h[0]))
        self.slider.setValue(self.slider.value() + max(1, round(self._stopwatch.restart() * _STEPS / play_ms)))
        if self.slider.value() == _STEPS:
            self.pause()

    def _announce(self) -> None:
        shown_h = self.time_h if self.slider.value() else self._span_h[0]
        self.label.setText(time_text(self._clock, shown_h) if self.isEnabled() else "")
        self.time_changed.emit(self.time_h)
