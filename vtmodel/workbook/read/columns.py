"""Works out what each column under a header row is."""

import re
from dataclasses import replace
from datetime import time
from functools import partial

from vtmodel.inputs.cells import format_cell, read_flag, typed_cell
from vtmodel.inputs.fields import FIELDS, LEADER_FIELDS, YES, Kind, TableName, position
from vtmodel.inputs.limits import MAX_COLUMNS
from vtmodel.inputs.names import folded
from vtmodel.inputs.spelling import CellError, plain, tidy
from vtmodel.inputs.tables import Cell
from vtmodel.inputs.units import take_money, take_unit
from vtmodel.workbook.column_map import ColumnUse, SheetRole
from vtmodel.workbook.read.headers import GUESSED, Match, fields_for, header_unit, match_header
from vtmodel.workbook.sources.grid import Grid

_TYPES = {
    TableName.LEADERS: "leader lead leading l lv manned crewed conventional escort mother tug "
    "领航 引航 引导 领导 头 主 母 有人",
    TableName.FOLLOWERS: "follower follow following f fv autonomous unmanned uncrewed 跟随 跟驰 从 无人 自主",
}
_CLOCK = re.compile(r"\d\d?[:h]\d\d(:\d\d)? ?([ap]\.?m\.?|lt|hrs)?|[0-2]\d[0-5]\d")
_HUB = re.compile("hub(port)?|枢纽港?|中心港")
_MAX_FOLLOWERS = LEADER_FIELDS[position(TableName.LEADERS, "max_followers")]
_UNIT_WORDS = re.compile(r"[dmyh]+([-/.: ]+[dmyhs]+)+|\b(date|time|local|lt|text|name|no|number|deg|per|in)\b")


def vessel_type(cell: Cell) -> TableName | None:
    word = folded(re.sub(r"[(（].*|(?<=[a-z])\W*[\u4e00-\u9fff]+$", "", format_cell(None, cell)))
    forms = {word, re.sub("(vessels?|ships?|(?<=..)s|船舶?)$", "", word)}
    return next((table for table, words in _TYPES.items() if forms.intersection(words.split())), None)


def header_texts(grid: Grid, row: int, role: SheetRole) -> tuple[dict[int, str], int]:
    """Each column's header, and the header's last row: a second row may hold units or the rest of the words."""
    texts = {c: tidy(format_cell(None, cell)) for c, cell in sorted(grid.rows.get(row, {}).items())[:MAX_COLUMNS]}
    below = grid.rows.get(row + 1, {})
    if len(below) == 1 and not _is_unit(str(*below.values())):
        return texts, row
    if not below or not all(isinstance(cell, str) and not re.search(r"[1-9]", cell) for cell in below.values()):
        return texts, row
    joined = dict(texts)
    for c, cell in below.items():
        upper, lower = tidy(format_cell(None, grid.cell(row, c))), tidy(str(cell))
        tries = (f"{upper} {lower}", f"{upper} ({lower})" if _is_unit(lower) else lower, upper)
        joined[c] = next((text for text in tries if match_header(text, role)), tries[0]).strip()
    lower_matches = sum(bool(match_header(tidy(str(cell)), role)) for cell in below.values())
    units = sum(_is_unit(str(cell)) for cell in below.values())
    name_column = min(texts, default=0)
    if role == SheetRole.PORTS and name_column in below and not match_header(str(below[name_column]), role):
        return texts, row
    return (dict(sorted(joined.items())), row + 1) if lower_matches + units > len(below) / 2 else (texts, row)


def find_columns(grid: Grid, row: int, role: SheetRole, end: int | None) -> tuple[ColumnUse, ...]:
    """`end` is the row where the next table on the sheet begins."""
    texts, last = header_texts(grid, row, role)
    body = grid.between(last, end)[:200]
    for r in body:  # a column with no header still travels with its rows
        if len(grid.rows[r].keys() & texts.keys()) > 1:
            texts = dict.fromkeys(list(grid.rows[r])[:MAX_COLUMNS], "") | texts
    texts = dict(sorted(texts.items())[:MAX_COLUMNS])
    cells = {c: [grid.rows[r][c] for r in body if c in grid.rows[r]] for c in texts}
    standard = [field.header for field in FIELDS[TableName(role)]] if role in tuple(FIELDS) else None
    if standard and list(texts.values())[: len(standard)] == standard:
        keys = [field.key for field in FIELDS[TableName(role)]] + [""] * len(texts)
        return tuple(ColumnUse(c, text, key) for (c, text), key in zip(texts.items(), keys, strict=False))

    matches = {c: match for c, text in texts.items() if text and (match := match_header(text, role, True))}
    matches = {c: match for c, match in matches.items() if _suits(match, cells[c], role)}
    if any(match.key in ("window", "allowed") for match in matches.values()):
        matches = {c: match for c, match in matches.items() if (match.key, match.rank) != ("due", GUESSED)}
    if role == SheetRole.VESSELS:
        _find_type(texts, cells, matches)
    _pair_clock_columns(texts, cells, matches)
    winners: dict[str, int] = {}
    for c in sorted(matches, key=lambda c: (not cells[c], matches[c].rank)):
        winners.setdefault(matches[c].key, c)
    _settle(winners, role, cells)
    if _latest_is_due(winners, texts, cells):
        winners["due"] = winners.pop("latest")
    uses = {c: ColumnUse(c, text) for c, text in texts.items()}
    for field in fields_for(role):
        if (at := winners.get(field.key)) is not None:
            uses[at] = replace(uses[at], key=field.key, unit=header_unit(texts[at], field))
    return tuple(uses.values())


def holds_names(column: list[Cell], columns: dict[int, list[Cell]]) -> bool:
    """Whether every row has a word of its own here."""
    words = {cell for cell in column if isinstance(cell, str) and re.match(r"\s*[^\W\d]", cell)}
    return bool(words) and len(words) >= 0.8 * max(map(len, columns.values()))


def _is_unit(text: str) -> bool:
    rest = _UNIT_WORDS.sub(" ", plain(text))
    for kind in (Kind.SPEED, Kind.RATE, Kind.DISTANCE, Kind.COUNT):
        rest = take_unit(kind, rest)[1]
    return not folded(take_money(rest)[2])


def _suits(match: Match, cells: list[Cell], role: SheetRole) -> bool:
    """Vague headers such as Type or Capacity count only if the cells bear them out."""
    words = [folded(format_cell(None, cell)) for cell in cells]
    if match.key == "type":
        return not cells or any(map(vessel_type, cells))
    if match.key == "hub" and match.rank > 2:
        return YES in (flags(cells) or ()) or any(word.startswith(("hub", "枢纽", "中心")) for word in words)
    if match.key == "max_followers" and match.rank > 12:
        counts = [cell for cell in map(partial(typed_cell, _MAX_FOLLOWERS), cells) if cell is not None]
        return sum(isinstance(n, int | float) and n < 100 and n == int(n) for n in counts) >= 0.6 * len(counts)
    if match.rank == GUESSED and match.key in ("ready", "due", "cost", "penalty"):
        return not cells or any(re.search(r"\d", word) for word in words)
    return True


def flags(cells: list[Cell]) -> list[Cell] | None:
    """Each cell as yes or blank; None if any is neither."""
    try:
        return [read_flag(cell) for cell in cells]
    except CellError:
        return None


def flagged_type(header: str) -> TableName | None:
    """What a yes means under a header such as "Is leader?"."""
    return vessel_type(re.sub(r"^(is an? |is[ _]?|是否为?)", "", plain(header)))


def _find_type(texts: dict[int, str], cells: dict[int, list[Cell]], matches: dict[int, Match]) -> None:
    """Whatever its header, a column that holds both types is the Type, and so is a yes or no under "Leader"."""
    if any(match.key == "type" for match in matches.values()):
        return
    for c, column in cells.items():
        types = [vessel_type(cell) for cell in column]
        both = c not in matches and len(set(types) - {None}) == 2 and types.count(None) < len(types) / 3
        if both or (flagged_type(texts[c]) and YES in (flags(column) or ())):
            matches[c] = Match("type", "", GUESSED)
            return


def _latest_is_due(winners: dict[str, int], texts: dict[int, str], cells: dict[int, list[Cell]]) -> bool:
    """Beside a penalty and no other deadline, "Latest arrival" is the time from which that penalty runs."""
    if not {"latest", "penalty"} <= winners.keys() or winners.keys() & {"due", "window", "allowed"}:
        return False
    header = folded(texts[winners["latest"]])
    return bool(cells[winners["penalty"]]) and header != "latest" and "hard" not in header


def _pair_clock_columns(texts: dict[int, str], cells: dict[int, list[Cell]], matches: dict[int, Match]) -> None:
    """A column of dates with a column of clock times beside it is one field."""

    def clocks(c: int) -> bool:
        timed = sum(isinstance(cell, time) or bool(_CLOCK.fullmatch(plain(str(cell)))) for cell in cells[c])
        return timed > len(cells[c]) / 2

    readies = [c for c, match in matches.items() if match.key == "ready"]
    for c in list(matches):
        key = "ready" if matches[c].key == "day" and not readies else matches[c].key
        if key not in ("ready", "due", "latest") or not cells[c] or clocks(c):
            continue
        for other in filter(clocks, texts):
            headed = re.fullmatch(r"|(time|hour|时间|时刻)\d?", folded(texts[other]))
            lacking = other not in matches and not any(re.search(r"[1-9]\d?:|:0?[1-9]", str(one)) for one in cells[c])
            beside = other == c + 1 and (headed or (lacking and ":" in str(cells[other][0])))
            if beside or (other in matches and matches[other].key == key):
                matches[other] = Match(f"{key}_clock", "", 0)
                break


def _settle(winners: dict[str, int], role: SheetRole, cells: dict[int, list[Cell]]) -> None:
    """Stand-ins count only where the standard column is missing."""
    if role == SheetRole.PORTS:
        free = [c for c in cells if c not in winners.values()]
        if "name" not in winners and (named := [c for c in free if holds_names(cells[c], cells)]):
            winners["name"] = named[0]
        elif "name" not in winners and "code" in winners:
            winners["name"] = winners.pop("code")
        marked = [c for c in free if sum(bool(_HUB.fullmatch(folded(str(cell)))) for cell in cells[c]) == 1]
        if "hub" not in winners and marked and flags(cells[marked[0]]):
            winners["hub"] = marked[0]
    elif role == SheetRole.DISTANCE_LIST:
        if len(cells) == 3 and len(winners) < 3:
            keys = (key for key in ("origin", "destination", "distance") if key not in winners)
            winners.update(list(zip(keys, [c for c in cells if c not in winners.values()], strict=True)))
    else:
        if "name" not in winners and "leader" in winners and role == SheetRole.VESSELS:
            winners["name"] = winners.pop("leader")
        for standard, stand_ins in (("port", "origin destination"), ("due", "window allowed"), ("ready", "window")):
            for key in stand_ins.split() if standard in winners else ():
                winners.pop(key, None)
        if "ready" not in winners and "window" not in winners and "day" in winners:
            winners["ready"] = winners.pop("day")
