"""Finds the port or leader that a cell means, and suggests one where it means none."""

import difflib
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from vtmodel.inputs.fields import TableName
from vtmodel.inputs.spelling import SIMPLIFIED
from vtmodel.inputs.tables import Inputs


@lru_cache(maxsize=8192)
def folded(text: str) -> str:
    """Letters and digits only, without case, width or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold())).translate(SIMPLIFIED)


class NameIndex:
    """An exact name wins. A code or a looser spelling counts only where it fits one row alone."""

    def __init__(self, names: Sequence[str], codes: Sequence[str] = ()) -> None:
        self.names = names
        self._exact = {name: row for row, name in reversed(list(enumerate(names))) if name}
        self._codes = _unique(enumerate(codes))
        both = [(row, f"{names[row]}{code}") for row, code in enumerate(codes) if code]
        both += [(row, f"{code}{names[row]}") for row, code in enumerate(codes) if code]
        self._loose = _unique((row, folded(text)) for row, text in (*enumerate(names), *enumerate(codes), *both))

    def find(self, text: str) -> int | None:
        row = self._exact.get(text, self._codes.get(text))
        return self._loose.get(folded(text)) if row is None else row

    def suggest(self, text: str, cutoff: float = 0.6) -> str | None:
        close = difflib.get_close_matches(folded(text)[:80], self._loose, n=1, cutoff=cutoff)
        return self.names[self._loose[close[0]]] if close else None


def port_index(inputs: Inputs) -> NameIndex:
    codes = ["" if code is None else str(code) for code in inputs.column(TableName.PORTS, "code")]
    return NameIndex(inputs.names(TableName.PORTS), codes)


def _unique(spellings: Iterable[tuple[int, str]]) -> dict[str, int]:
    rows: dict[str, set[int]] = {}
    for row, text in spellings:
        rows.setdefault(text, set()).add(row)
    return {text: min(found) for text, found in rows.items() if text and len(found) == 1}
