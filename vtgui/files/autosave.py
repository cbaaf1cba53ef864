"""Keeps a copy of unsaved work, and finds the copies that a window which was killed has left behind.

Each window has a folder of its own with the workbook, a note of where it came from, and a lock that names its process.
"""

import json
import shutil
import uuid
from collections.abc import Callable
from dataclasses import asdict
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from vtgui.files.origin import Origin
from vtgui.jobs import JobRunner
from vtgui.session import Session
from vtgui.storage import data_folder
from vtmodel.document.document import Document
from vtmodel.workbook.atomic import write_atomically
from vtmodel.workbook.read.reading import read_document
from vtmodel.workbook.write.writing import write_document

DELAY_MS = 3000


class Copy:
    """One window's folder. Only whoever holds its lock may touch it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.workbook, self._note = folder / "work.xlsx", folder / "origin.json"
        self._lock = QLockFile(str(folder.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # a lock is stale only when its process is gone, however old it is

    def claim(self) -> bool:
        return self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, document: Document, origin: Origin) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        write_document(self.workbook, document, results=False)
        write_atomically(self._note, lambda stream: stream.write(json.dumps(asdict(origin), default=str).encode()))

    def document(self) -> Document:
        return read_document(self.workbook).document

    def origin(self) -> Origin:
        try:
            note = json.loads(self._note.read_bytes())
            path, stamp = note["path"] and Path(note["path"]), note["stamp"] and tuple(note["stamp"])
            return Origin(note["title"], path, stamp, tuple(note["keep_reasons"]))
        except (OSError, ValueError, KeyError, TypeError):
            return Origin(self.workbook.stem)

    def written(self) -> datetime:
        return datetime.fromtimestamp(self.workbook.stat().st_mtime)

    def erase(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def discard(self) -> None:
        self.erase()
        self.release()


def abandoned_copies() -> list[Copy]:
    """The latest first, each claimed, so that no other window offers it too."""
    found = []
    for folder in {path.with_suffix("") for path in data_folder("autosave").glob("*")}:
        copy = Copy(folder)
        if copy.claim():
            if copy.workbook.exists():
                found.append(copy)
            else:
                copy.discard()
    return sorted(found, key=Copy.written, reverse=True)


class Autosave(QObject):
    """Writes in the background, a few seconds after a change. The copy goes when there is nothing left to save."""

    def __init__(self, session: Session, origin: Callable[[], Origin | None], parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._origin = session, origin
        self.copy = Copy(data_folder("autosave") / uuid.uuid4().hex)
        self.copy.claim()
        self.jobs = JobRunner(self)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self.write_soon)
        session.changed.connect(self._wait)
        session.undo_stack.cleanChanged.connect(self._clean_changed)
        self._wait()

    def write_soon(self) -> None:
        if self.jobs.running:
            self._timer.start()
        elif self._session.unsaved and (origin := self._origin()):
            document, copy = self._session.document, self.copy
            self.jobs.start(lambda _report, _stop: copy.write(document, origin))

    def adopt(self, copy: Copy) -> None:
        """Go on with a recovered copy, so that at no moment is the work in memory only."""
        self.close()
        self.copy = copy

    def close(self) -> None:
        self._drop()
        self.copy.release()

    def _wait(self) -> None:
        # Not restarted by further edits, or steady typing would put the copy off for ever.
        if not self._timer.isActive():
            self._timer.start()

    def _clean_changed(self, clean: bool) -> None:
        if clean:
            self._drop()

    def _drop(self) -> None:
        self._timer.stop()
        self.jobs.shutdown()
        self.copy.erase()
