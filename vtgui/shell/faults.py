"""Logs an unexpected error and hands it to the window, which goes on running."""

import contextlib
import logging
import sys
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Signal

from vtgui.storage import data_folder


def log_path() -> Path:
    # The Microsoft Store's Python redirects this folder, and only the resolved path is true for other programs.
    return (data_folder() / "errors.log").resolve()


def log_fault(error: BaseException) -> None:
    # The file is open only while it is written, so that several windows can share it.
    with contextlib.suppress(OSError):
        handler = RotatingFileHandler(log_path(), maxBytes=500_000, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        details = (type(error), error, error.__traceback__)
        handler.handle(logging.makeLogRecord({"msg": f"{sys.platform}, Python {sys.version}", "exc_info": details}))
        handler.close()


class FaultCatcher(QObject):
    """Takes over the errors that nothing has caught. Connect to `caught` queued: one may arise while painting."""

    caught = Signal(object)

    def install(self) -> None:
        sys.excepthook = self._catch

    def _catch(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if sys.stderr:  # a program without a console has none
            sys.__excepthook__(kind, error, trace)
        self.caught.emit(error)
