"""Remembers how the user wanted files of each shape to be read."""

import hashlib

from vtgui.storage import preferences
from vtmodel.workbook.understanding import Understanding


def recall(shape_key: str, purpose: str) -> Understanding | None:
    """`purpose` tells opening a file from importing it into one table."""
    try:
        return Understanding.from_json(str(preferences().value(_key(shape_key, purpose), "")))
    except ValueError:
        return None


def remember(shape_key: str, purpose: str, understanding: Understanding | None) -> None:
    """None forgets the shape."""
    if understanding is None:
        preferences().remove(_key(shape_key, purpose))
    else:
        preferences().setValue(_key(shape_key, purpose), understanding.to_json())


def _key(shape_key: str, purpose: str) -> str:
    return f"shapes/{purpose}-{hashlib.sha256(shape_key.encode(errors='replace')).hexdigest()[:24]}"
