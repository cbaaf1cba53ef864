"""Offers back the work of a window that was killed."""

from PySide6.QtCore import QObject

from vtgui.files.autosave import Autosave, abandoned_copies
from vtgui.files.opening import Opener
from vtgui.jobs import wait_for
from vtgui.widgets.notes import NoteBar
from vtmodel.i18n import tr
from vtmodel.inputs.findings import WorkbookError

TOPIC = "recovery"


class Recovery(QObject):
    """One copy at a time. One that is neither recovered nor discarded is offered again at the next start."""

    def __init__(self, autosave: Autosave, opener: Opener, notes: NoteBar, parent: QObject) -> None:
        super().__init__(parent)
        self._autosave, self._opener, self._notes = autosave, opener, notes
        self._copies = abandoned_copies()
        self._offer()

    def close(self) -> None:
        while self._copies:
            self._copies.pop().release()

    def _offer(self) -> None:
        if self._copies:
            copy = self._copies[0]
            text = tr(
                "The planner was closed before {file} was saved. A copy from {time} was kept.",
                file=copy.origin().title,
                time=f"{copy.written():%Y-%m-%d %H:%M}",
            )
            self._notes.post(TOPIC, "warning", text, {tr("Recover"): self._recover, tr("Discard"): self._discard})

    def _recover(self) -> None:
        copy = self._copies[0]
        try:
            document = wait_for(copy.document)
        except WorkbookError as error:
            text = tr("The copy at {file} cannot be read. {reason}", file=copy.workbook, reason=error)
            self._notes.post(TOPIC, "error", text, {tr("Discard"): self._discard})
            return
        if self._opener.start(document, copy.origin(), unsaved=True):
            self._autosave.adopt(self._copies.pop(0))
        self._offer()

    def _discard(self) -> None:
        self._copies.pop(0).discard()
        self._offer()
