"""Works out the columns of a table of closures, or of a published table of the hours when a port is open."""

import re

from vtmodel.inputs.cells import format_cell
from vtmodel.inputs.names import folded
from vtmodel.inputs.spelling import plain
from vtmodel.inputs.tables import Cell
from vtmodel.workbook.column_map import SheetRole
from vtmodel.workbook.read.header_rows import Sample
from vtmodel.workbook.read.headers import match_header

CLOSED_WORDS = re.compile(r"clos|shut|封航|关闭|停航|禁航")
OPEN_WORDS = re.compile(r"open|window|working|access|开放|窗口|通航|乘潮|作业时间")
STATES = {"open": "yes", "开放": "yes", "closed": "no", "shut": "no", "关闭": "no"}
"""What a column of states says under Open."""

_OPENS = re.compile(r"(window|gate)? ?(open(s|ing)?( (at|from|time))?|开放(开始|时间)?)")
_CLOSES = re.compile(r"(window|gate)? ?(clos(es?|ing)( (at|time))?|关闭(时间)?)|open (to|until)|开放结束")
_ORDINAL = re.compile(r"\b(\d(st|nd|rd)?|first|second|[ap]m|morning|evening)\b|第[一二]|\d$|\(.*\)")
_SPAN = re.compile(r"\d ?(?:-|~|to|至) ?\d")


def settle_closures(winners: dict[str, int], sample: Sample) -> None:
    """Changes `winners`, the column of each field. A table of tidal windows often has two for each day."""
    timed = [column for column in sample.headers if column != winners.get("day") and _has_digits(sample.cells[column])]
    headers = {column: _without_ordinal(sample.headers[column]) for column in timed}
    opens, closes = ([c for c in timed if form.fullmatch(headers[c])] for form in (_OPENS, _CLOSES))
    keys = {c: match.key for c in timed if (match := match_header(headers[c], SheetRole.CLOSURES))}
    spans = [c for c in timed if keys.get(c) in ("window", "open", "from", None) and _are_spans(sample.cells[c])]
    if opens and closes:  # whichever stands first begins the span
        starts, ends = sorted((opens, closes))
    else:
        starts = [c for c in timed if (keys.get(c) == "from" or c in opens) and c not in spans]
        ends = [c for c in timed if keys.get(c) == "to"]
        if not ends and len(starts) == 2 and starts[1] in opens:  # "Closed from" and "Opens"
            starts, ends = starts[:1], starts[1:]
    chosen = {"from": starts, "to": ends} if starts and ends else {"window": spans}
    if any(chosen.values()):
        taken = {column for columns in chosen.values() for column in columns}
        for key in [key for key, column in winners.items() if column in taken or key in ("from", "to", "window")]:
            del winners[key]
        for key, columns in chosen.items():
            winners.update(zip((key, f"{key}_2"), columns, strict=False))
    free = (column for column in sample.headers if column not in winners.values())
    states = [c for c in free if sample.cells[c] and all(folded(str(cell)) in STATES for cell in sample.cells[c])]
    if states:
        winners.setdefault("open", states[0])


def _without_ordinal(header: str) -> str:
    return _ORDINAL.sub("", plain(header)).strip()


def _has_digits(cells: list[Cell]) -> bool:
    """An empty column counts, since a table may not be filled in yet."""
    return not cells or any(re.search(r"\d", format_cell(None, cell)) for cell in cells)


def _are_spans(cells: list[Cell]) -> bool:
    texts = [plain(str(cell)) for cell in cells if re.search(r"\d", str(cell))]
    return sum(bool(_SPAN.search(re.sub(r"\d{4}-\d\d-\d\d", "1", text))) for text in texts) > len(texts) / 2
