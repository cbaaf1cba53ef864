"""Messages shown in a strip at the foot of the window, in place of pop-ups."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Literal

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QWidget

from vtgui import theme
from vtgui.formatting import tooltip
from vtgui.widgets.parts import button, column, command, label, row, tool_button
from vtmodel.i18n import tr

Level = Literal["info", "good", "warning", "error"]
Offers = Mapping[str, Callable[[], object]]
"""The buttons of a note: what each says, and what it does."""

MAX_LETTERS = 480
"""A longer text would hide too much of the work on a small screen. The rest is in the tooltip."""


def with_notes(text: str, notes: Sequence[str]) -> str:
    """Where there is room for one of them. The first is most often the cause of the others."""
    more = tr("({n} more like this.)", n=len(notes) - 1) if len(notes) > 1 else ""
    return " ".join(filter(None, (text, *notes[:1], more)))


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
        self.next_button = button("", lambda: None, "link")
        close = tool_button(command(self, tr("Dismiss"), dismiss, icon="close"), text=False)
        layout = row(sign, words, *self.buttons.values(), self.next_button, close, spacing=8, margins=(12, 2, 6, 2))
        layout.setStretchFactor(words, 1)
        self.setLayout(layout)


class NoteBar(QWidget):
    """Shows the newest note over the status bar. It is in no layout, so a note never moves the work.

    A note that only informs gives way to the next. Warnings and errors wait behind it, one for each topic, until the
    user dismisses them or their cause is gone.
    """

    remarked = Signal(str)
    """Something has gone as expected: it is for the status bar."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self.notes: dict[str, Note] = {}
        """The last is the one that is shown."""
        self._layout = column(spacing=0)
        self.setLayout(self._layout)
        self.hide()
        window.installEventFilter(self)

    @property
    def line_height(self) -> int:
        """That of a note of one line. The status bar is as high, so such a note hides none of the work."""
        return self.fontMetrics().height() + 18

    def post(self, topic: str, level: Level, text: str, offers: Offers | None = None) -> None:
        self.dismiss(topic, *self._topics("info", "good"))
        note = self.notes[topic] = Note(level, text, offers or {}, partial(self.dismiss, topic))
        note.next_button.clicked.connect(self._turn)
        self._layout.addWidget(note)
        self._arrange()

    def dismiss(self, *topics: str) -> None:
        for topic in topics:
            if note := self.notes.pop(topic, None):
                note.hide()
                note.deleteLater()
                self._arrange()

    def remark(self, text: str) -> None:
        self.dismiss(*self._topics("good"))
        self.remarked.emit(text)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._arrange()
        return False

    def _topics(self, *levels: Level) -> list[str]:
        return [topic for topic, note in self.notes.items() if note.level in levels]

    def _turn(self) -> None:
        topic, note = self.notes.popitem()
        self.notes = {topic: note} | self.notes
        self._arrange()

    def _arrange(self) -> None:
        self.setVisible(bool(self.notes))
        if not self.notes:
            return
        *behind, shown = self.notes.values()
        for note in behind:
            note.hide()
        shown.next_button.setText(tr("{n} more", n=len(behind)))
        shown.next_button.setVisible(bool(behind))
        shown.show()
        width = self._window.width()
        height = max(self.line_height, shown.heightForWidth(width))
        self.setGeometry(0, self._window.height() - height, width, height)
        self.raise_()
