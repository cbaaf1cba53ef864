"""Remembers how the user wanted files of each shape to be read.

`found` is what the reader makes of a file on its own. `purpose` tells opening it from importing it into one table.
"""

import hashlib
from dataclasses import replace

from vtgui.storage import preferences
from vtmodel.workbook.column_map import Understanding


def recall(found: Understanding, purpose: str) -> Understanding | None:
    """The answers given last time, and the sheets that were corrected. None for a shape that is new."""
    try:
        return Understanding.from_json(str(preferences().value(_key(found, purpose), "")))
    except ValueError:
        return None


def remember(found: Understanding, purpose: str, agreed: Understanding | None) -> None:
    """None forgets the shape."""
    if agreed is None:
        preferences().remove(_key(found, purpose))
        return
    corrected = {use.name for use in agreed.sheets if use not in found.sheets}
    kept = replace(agreed, sheets=tuple(use for use in agreed.sheets if use.name in corrected))
    preferences().setValue(_key(found, purpose), kept.to_json())


def _key(found: Understanding, purpose: str) -> str:
    """A table in km is another shape than one in n mile, or last week's unit would overrule the file's own."""
    shape = repr((found.shape_key, sorted(use.unit for use in found.sheets)))
    return f"shapes/{purpose}-{hashlib.sha256(shape.encode(errors='replace')).hexdigest()[:24]}"
