"""The files that were last opened or saved."""

import json
from pathlib import Path

from vtgui.storage import preferences

MAX_RECENT = 8


def recent_files() -> list[Path]:
    """The latest first. Whether they still exist is not asked: one may be on a network drive that is slow to answer."""
    try:
        return [Path(text) for text in json.loads(str(preferences().value("recent", "[]")))]
    except (TypeError, ValueError):
        return []


def remember_file(path: Path) -> None:
    _store([path, *(other for other in recent_files() if other != path)])


def forget_file(path: Path) -> None:
    _store([other for other in recent_files() if other != path])


def _store(paths: list[Path]) -> None:
    preferences().setValue("recent", json.dumps([str(path) for path in paths[:MAX_RECENT]]))
