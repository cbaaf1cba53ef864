"""Where the window keeps what it remembers: preferences, autosaves and the log."""

import contextlib
import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings


def data_folder(*parts: str) -> Path:
    """A folder of the user's, made if need be. VESSELTRAIN_HOME moves them all, as for a portable copy."""
    home = os.environ.get("VESSELTRAIN_HOME") or platformdirs.user_data_dir("vesseltrain", appauthor=False)
    folder = Path(home, *parts)
    with contextlib.suppress(OSError):  # a read-only home must not keep the window from opening
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def preferences() -> QSettings:
    return QSettings(str(data_folder() / "preferences.ini"), QSettings.Format.IniFormat)
