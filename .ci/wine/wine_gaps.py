"""Runs in Windows Python before the product does, and keeps it from calling what Wine 8 lacks."""

import _winapi
import sys

del _winapi.CopyFile2  # without it, `shutil` copies files by itself


class QtWatcher:
    """Qt aborts when it asks for the desktop's colours. At the first import after Qt's, this tells it not to ask."""

    @staticmethod
    def find_spec(*_: object) -> None:
        if hasattr(gui := sys.modules.get("PySide6.QtGui"), "QGuiApplication"):
            gui.QGuiApplication.setDesktopSettingsAware(False)


sys.meta_path.insert(0, QtWatcher)
