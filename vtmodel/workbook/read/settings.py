"""Reads the settings: one on each row, or all along one row with their values below."""

import re
from collections.abc import Iterator

from vtmodel.i18n import tr
from vtmodel.inputs.cells import format_cell, named_direction
from vtmodel.inputs.fields import YES, Kind
from vtmodel.inputs.findings import Finding, Severity, refusal
from vtmodel.inputs.names import folded
from vtmodel.inputs.spelling import short, tidy
from vtmodel.inputs.tables import Cell
from vtmodel.workbook.column_map import SheetRole
from vtmodel.workbook.read.entries import Entry, Notes
from vtmodel.workbook.read.find_tables import Block
from vtmodel.workbook.read.headers import (
    GUESSED,
    UNIT_HEADERS,
    Match,
    header_money,
    header_unit,
    match_header,
    setting_fields,
)
from vtmodel.workbook.read.vessel_types import flags

FORMAT_VERSION = 2

_LABELS = {
    "setting",
    "settings",
    "parameter",
    "parameters",
    "name",
    "key",
    "item",
    "option",
    "设置",
    "参数",
    "项目",
    "名称",
    "设置项",
}
_VALUES = {"value", "values", "值", "数值", "取值", "参数值"}


def read_settings(block: Block, notes: Notes) -> tuple[dict[str, Entry], list[tuple[str, Cell]]]:
    """The known settings by key, and the user's own. Raises WorkbookError for a newer format."""
    fields = {field.key: field for field in setting_fields()}
    entries: dict[str, Entry] = {}
    own = []
    pairs = list(_pairs(block, notes))
    sure = {match.key for label, *_ in pairs if (match := match_header(label, SheetRole.SETTINGS))}
    for label, unit, (row, column), raw in pairs:
        at = block.grid, row, column
        match = match_header(label, SheetRole.SETTINGS, True)
        if match is None and (direction := _direction_in(label, raw)):
            match, raw = Match("direction", "", GUESSED), raw if "direction" in sure else direction
        if match and match.rank == GUESSED and match.key in sure:
            match = None
        if match is None:
            own.append((label, raw))
            message = tr(
                "“{label}” is not a known setting. It is kept, but plays no part in the plan.", label=short(label)
            )
            notes.add(Severity.WARNING, at, message, tr("The template lists every setting."))
            continue
        field = fields[match.key]
        currency, scale = header_money(f"{label} {unit}") if field.kind in (Kind.RATE, Kind.MONEY) else ("", 1.0)
        if currency:
            notes.currencies.setdefault(currency, at)
        entry = Entry(*at, field, raw, header_unit(unit, field) or match.unit, scale)
        if match.rank == GUESSED:
            notes.taken_to_mean(at, label, field)
        other = entries.get(match.key)
        if other is None or other.raw is None:
            entries[match.key] = entry
        elif raw is not None and (raw, entry.unit) != (other.raw, other.unit):
            message = tr("{field} is set twice, to different values.", field=tr(field.header))
            notes.add(Severity.ERROR, at, message, tr("Delete or rename the one that is not meant."))
    if not entries:
        message = tr("No setting is given here, so each has its default.")
        notes.findings.append(Finding(Severity.NOTICE, message, sheet=block.grid.name))
    if "format_version" in entries:
        check_version(entries["format_version"].raw, block.grid.name)
    return entries, own


def _direction_in(label: str, raw: Cell) -> str | None:
    """As in "Problem: Backhaul" and "Backhaul: yes"."""
    text = label if flags([raw]) == [YES] else format_cell(None, raw)
    return named_direction(text) if re.search("haul|bound|return|程", text.lower()) else None


def check_version(version: Cell, sheet: str = "") -> None:
    text = format_cell(None, version).strip()
    if text and not (re.fullmatch(r"\d+([.,]\d+)?", text) and float(text.replace(",", ".")) <= FORMAT_VERSION):
        message = tr(
            "The workbook has Format version {version}, which is newer than this program's, {own}.",
            version=short(text),
            own=FORMAT_VERSION,
        )
        raise refusal(message, tr("Install the newer Vessel Train Planner to open it."), sheet)


def _pairs(block: Block, notes: Notes) -> Iterator[tuple[str, str, tuple[int, int], Cell]]:
    """Each label, the unit beside it, and its value with the value's place."""
    grid = block.grid
    rows = grid.between(block.use.header_row - 1, block.end)
    label_at = value_at = unit_at = help_at = None
    for row in rows:
        texts = {c: tidy(format_cell(None, cell)) for c, cell in sorted(grid.rows[row].items())[:40]}
        words = {folded(text): c for c, text in texts.items()}
        labels = len(texts) > 1 and all(match_header(text, SheetRole.SETTINGS) for text in list(texts.values())[:3])
        if labels and row + 1 in grid.rows and row == next(r for r in rows if len(grid.rows[r]) > 1):
            for c, text in texts.items():
                notes.take(grid, row, c)
                yield text, "", (row + 1, c), notes.take(grid, row + 1, c)
            return
        if words.keys() & _VALUES:
            label_at, value_at, unit_at, help_at = (
                next((c for word, c in words.items() if word in kind), None)
                for kind in (_LABELS, _VALUES, UNIT_HEADERS, {"help"})
            )
            for c in texts:
                notes.take(grid, row, c)
            continue
        left = label_at if label_at in texts else min(texts)
        right = value_at if value_at is not None else next((c for c in texts if c > left), left + 1)
        label, inline = texts[left], re.fullmatch(r"(.+?) ?[:=：] ?(.+)", texts[left])
        if len(texts) == 1 and inline and match_header(inline[1], SheetRole.SETTINGS):
            notes.take(grid, row, left)
            yield inline[1], "", (row, left), inline[2]
        elif right in texts or match_header(label, SheetRole.SETTINGS):
            beside = texts.get(right + 1, "") if value_at is None and len(texts.get(right + 1, "")) < 12 else ""
            if (
                grid.separator == ","
                and re.fullmatch(r"[\d. ]+", texts.get(right + 1, ""))
                and max(texts) >= grid.widths[rows[0]]
            ):
                notes.slipped((grid, row, right + 1))
            notes.check_label((grid, row, left), label)
            for read in (left, unit_at, help_at):
                if read is not None:
                    notes.take(grid, row, read)
            yield (
                label,
                beside if unit_at is None else texts.get(unit_at, ""),
                (row, right),
                notes.take(grid, row, right),
            )
