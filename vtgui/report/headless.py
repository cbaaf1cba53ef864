"""Starts Qt for the reports where there is no window."""

import sys

from PySide6.QtGui import QFontDatabase, QGuiApplication

from vtmodel.cli.console import UsageError
from vtmodel.i18n import tr


def start_qt() -> None:
    if QGuiApplication.instance() is None:
        # On Windows the offscreen platform sees none of the installed fonts, and the native one needs no display.
        QGuiApplication(["vesseltrain", "-platform", "windows" if sys.platform == "win32" else "offscreen"])
    if not QFontDatabase.families():
        raise UsageError(tr("No font is installed, so a report would have no text. Install one, such as DejaVu Sans."))
