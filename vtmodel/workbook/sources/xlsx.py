"""Reads .xlsx and .xlsm files, strict ones too, through openpyxl's streaming parser."""

import io
import re
import warnings
import zipfile
from datetime import date, datetime, time
from typing import IO, Any

from openpyxl.cell.text import Text
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from openpyxl.xml.functions import iterparse

from vtmodel.i18n import tr
from vtmodel.inputs import limits
from vtmodel.inputs.cells import UNCALCULATED
from vtmodel.workbook.colours import FILL_COLOURS
from vtmodel.workbook.sources.grid import Grid, Source, format_shows, from_serial

_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": SHEET_MAIN_NS.encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
}
# Chinese, Japanese and Korean Excel has built-in formats that openpyxl takes for plain numbers.
_EAST_ASIAN = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd") | dict.fromkeys(
    (32, 33, 34, 35, 55, 56), "h:mm"
)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
# Only where the next one names its place too, since one that does not is placed by counting.
_BLANK_CELL = re.compile(rb'<c r="[^<>]*/>(?=<c r="|</row>)')
_BLANK_ROW = re.compile(rb'<row r="[^<>]*(?:/>|></row>)(?=<row r="|</sheetData>)')
_EXTRAS = re.compile("comments|charts/|media/|pivot|externalLink|tables/|embeddings|connections", re.IGNORECASE)


class _Parser(WorkSheetParser):
    """Keeps what openpyxl drops when it reads values: that a cell has a formula, and whether it was calculated."""

    formulas = False
    zero_is_unknown = False

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        if (formula := element.find(FORMULA_TAG)) is not None:
            self.formulas = True
            calculated = element.get("t") == "str" and element.find(VALUE_TAG) is not None  # to an empty text
            if (cell["value"] is None and not calculated) or (cell["value"] == 0 and self.zero_is_unknown):
                cell["value"] = f"{UNCALCULATED} ={formula.text or '…'}"
        return cell


def read_xlsx(archive: zipfile.ZipFile, data: bytes) -> Source:
    _check_size(archive)
    if any(mark in archive.read("_rels/.rels") for mark in _STRICT):
        data = _transitional(archive)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about Excel features that openpyxl would not write back
        reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
        reader.read_manifest()
        reader.read_workbook()
        apply_stylesheet(reader.archive, reader.wb)
        strings, source = _strings(reader), Source([])
        decorated = False
        # Programs that cannot calculate store 0 for each formula, and ask Excel to calculate when it opens the file.
        uncalculated = re.search(b'fullCalcOnLoad="(1|true)"', reader.archive.read(reader.parser.workbook_part_name))
        for sheet, part in reader.parser.find_sheets():
            grid = Grid(sheet.name, hidden=sheet.state != "visible", from_1904=reader.wb.epoch.year == 1904)
            if "chartsheet" not in part.Type:
                with reader.archive.open(part.target) as stream:
                    parser = _Parser(_without_blanks(stream), strings, data_only=True)
                    parser.zero_is_unknown = bool(uncalculated)
                    decorated |= _fill(grid, parser, reader.wb)
            source.grids.append(grid)
    drawn = any(b"Anchor" in archive.read(name) for name in archive.namelist() if "drawings/drawing" in name)
    if drawn or any(_EXTRAS.search(name) for name in archive.namelist()):
        source.keep_reasons.append(tr("It has comments, charts, pictures or Excel tables, which would be lost."))
    if decorated:
        source.keep_reasons.append(tr("It has coloured cells or links, which would be lost."))
    return source


def _check_size(archive: zipfile.ZipFile) -> None:
    """Counting tags is many times quicker than parsing them."""
    cells = 0
    for name in archive.namelist():
        if "worksheets/" in name:
            with archive.open(name) as stream:
                while chunk := stream.read(1 << 20):
                    cells += chunk.count(b"v>") // 2 + chunk.count(b"is>") // 2
                    limits.check_cells(cells)


def _without_blanks(stream: IO[bytes]) -> IO[bytes]:
    """Formatting that runs to the foot of a sheet leaves millions of empty cells, which would take minutes to parse."""
    kept, cells = io.BytesIO(), 0
    while chunk := stream.read(1 << 20):
        chunk = _BLANK_ROW.sub(b"", _BLANK_CELL.sub(b"", chunk))
        cells += chunk.count(b"<c ") + chunk.count(b"<c/>")
        limits.check_cells(cells // 2)
        kept.write(chunk)
    kept.seek(0)
    return kept


def _transitional(archive: zipfile.ZipFile) -> bytes:
    """Strict OOXML differs from the usual kind in its namespaces, and in ISO dates, which openpyxl reads."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for name in archive.namelist():
            content = archive.read(name)
            for strict, usual in _STRICT.items():
                content = content.replace(strict, usual)
            copy.writestr(name, content.replace(b' conformance="strict"', b""))
    return packed.getvalue()


def _strings(reader: ExcelReader) -> list[str]:
    """openpyxl's own reader undoes a part of the _xHHHH_ escapes, after which the rest cannot be told from text."""
    part, strings = reader.package.find(SHARED_STRINGS), []
    if part is not None and part.PartName[1:] in reader.valid_files:
        with reader.archive.open(part.PartName[1:]) as stream:
            for _, node in iterparse(stream):
                if node.tag == f"{{{SHEET_MAIN_NS}}}si":
                    strings.append(Text.from_tree(node).content)
                    node.clear()
                    limits.check_cells(len(strings))
    return strings


def _fill(grid: Grid, parser: _Parser, book: Any) -> bool:
    """Returns whether the user has coloured cells or added links."""
    looks: dict[int, tuple[str, bool, bool]] = {}
    decorated = False
    for number, cells in parser.parse():
        limits.check_rows(len(grid.rows), grid.name)
        if parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true"):
            grid.hidden_rows.add(number - 1)
        for cell in cells:
            value, style = cell["value"], cell["style_id"] or 0
            if value is None:
                continue
            if style not in looks:
                looks[style] = _look(book, style)
            shows, struck, coloured = looks[style]
            if isinstance(value, str):
                value = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value)
            elif shows and cell["data_type"] == "n":
                value = from_serial(value, shows, grid.from_1904)
            elif type(value) is date:
                value = datetime.combine(value, time())
            grid.put(cell["row"] - 1, cell["column"] - 1, value)
            decorated |= coloured and cell["row"] > 1
            if struck:
                grid.struck.add((cell["row"] - 1, cell["column"] - 1))
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        left, top, right, bottom = range_boundaries(merged.ref)
        grid.merged.append((top - 1, left - 1, bottom - 1, right - 1))
    grid.formulas = parser.formulas
    return decorated or bool(parser.formatting or parser.hyperlinks.hyperlink)


def _look(book: Any, style_id: int) -> tuple[str, bool, bool]:
    """What the style shows a number as, whether it is struck through, and whether it has a colour not ours."""
    if style_id >= len(book._cell_styles):
        return "", False, False
    style = book._cell_styles[style_id]
    code = style.numFmtId
    text = book._number_formats[code - 164] if code >= 164 else BUILTIN_FORMATS.get(code) or _EAST_ASIAN.get(code, "")
    fill = book._fills[style.fillId]
    coloured = getattr(fill, "patternType", None) == "solid" and str(fill.fgColor.value)[-6:] not in FILL_COLOURS
    return format_shows(text), bool(book._fonts[style.fontId].strike), coloured
