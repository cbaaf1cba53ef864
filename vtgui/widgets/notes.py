"""Messages shown in a strip above the work, in place of pop-ups."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Literal

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QWidget

from vtgui import theme
from vtgui.formatting import tooltip
from vtgui.widgets.parts import button, column, command, label, row, tool_button
from vtmodel.i18n import tr

Level = Literal["info", "good", "warning", "error"]
Offers = Mapping[str, Callable[[], object]]
"""The buttons of a note: what each says, and what it does."""

MAX_LETTERS = 480
"""A longer text would push the work off a small screen. The rest is in the tooltip."""


class Note(QFrame):
    def __init__(self, level: Level, text: str, offers: Offers, dismiss: Callable[[], None]) -> None:
        super().__init__()
        self.level, self.text = level, text
        self.setProperty("role", f"{level}-note")
        sign = QLabel()
        sign.setPixmap(theme.icon(level).pixmap(18))
        words = label(text if len(text) <= MAX_LETTERS else text[:MAX_LETTERS] + "…", wrap=True)
        words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        words.setToolTip(tooltip(text) if len(text) > MAX_LETTERS else "")

        def take(run: Callable[[], object]) -> None:
            dismiss()
            run()

        self.buttons: dict[str, QPushButton] = {name: button(name, partial(take, run)) for name, run in offers.items()}
        close = tool_button(command(self, tr("Dismiss"), dismiss, icon="close"), text=False)
        layout = row(sign, words, *self.buttons.values(), close, spacing=8, margins=(12, 5, 6, 5))
        layout.setStretchFactor(words, 1)
        self.setLayout(layout)


class NoteBar(QWidget):
    """Holds one note for each topic, until the user dismisses it or its cause is gone."""

    remarked = Signal(str)
    """Something has gone as expected: it is for the status bar."""

    def __init__(self) -> None:
        super().__init__()
        self.notes: dict[str, Note] = {}
        self._layout = column(spacing=1)
        self.setLayout(self._layout)

    def post(self, topic: str, level: Level, text: str, offers: Offers | None = None) -> None:
        self.dismiss(topic)
        self.notes[topic] = Note(level, text, offers or {}, partial(self.dismiss, topic))
        self._layout.addWidget(self.notes[topic])

    def dismiss(self, *topics: str) -> None:
        for topic in topics:
            if note := self.notes.pop(topic, None):
                note.hide()
                note.deleteLater()

    def remark(self, text: str) -> None:
        self.remarked.emit(text)
