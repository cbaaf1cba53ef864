"""Reads a CSV or TSV file in any of the usual encodings and separators."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from vtmodel.i18n import mark, tr
from vtmodel.inputs import limits
from vtmodel.inputs.findings import Finding, Severity, refusal
from vtmodel.workbook.column_map import Question
from vtmodel.workbook.sources.grid import Grid, Source

CODE_PAGES = {
    "cp1252": mark("Western European (Windows-1252)"),
    "gb18030": mark("Simplified Chinese (GBK)"),
    "cp950": mark("Traditional Chinese (Big5)"),
    "cp1250": mark("Central European (Windows-1250)"),
    "cp1251": mark("Cyrillic (Windows-1251)"),
    "cp932": mark("Japanese (Shift JIS)"),
    "cp949": mark("Korean (Windows-949)"),
    "mac_roman": mark("Western European (Mac)"),
    "cp850": mark("Western European (DOS)"),
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SEPARATORS = "\t;,|"
_FIELD = re.compile(rb"[^,;|\t\r\n]+")
# How Excel users keep the zeros of 007 in a CSV file.
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')


def read_text(name: str, data: bytes, code_page: str = "") -> Source:
    _check_size(data)
    source = Source([])
    text = _decoded(name, data, code_page, source).lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise refusal(tr("{file} is not a spreadsheet or a text file.", file=name), tr("Save it from Excel as .xlsx."))
    declared = re.match(r'"?sep=(.)"?[^\r\n]*(?:\r\n?|\n)', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text  # Excel does not count that line as a row
    grid = Grid(name, separator=declared[1] if declared else max(_SEPARATORS, key=lambda one: _fit(text[:20_000], one)))
    count = 0
    for row, fields in enumerate(_lines(text, grid.separator)):
        for column, field in enumerate(fields):
            grid.put(row, column, kept[1] if field[:1] == "=" and (kept := _KEPT_AS_TEXT.fullmatch(field)) else field)
        if row in grid.rows:
            grid.widths[row] = len(fields)
            count += len(grid.rows[row])
            limits.check_cells(count)
            limits.check_rows(len(grid.rows), name)
            if any("\n" in field and field.count(grid.separator) > max(3, len(fields)) for field in fields):
                message = tr("A quotation mark in row {row} is never closed, and swallows the rows below.", row=row + 1)
                source.findings.append(Finding(Severity.ERROR, message, tr("Remove it, or close it."), sheet=name))
    source.grids.append(grid)
    return source


def _check_size(data: bytes) -> None:
    """Refuses what is far too large before it is decoded. Commas within cells may count each up to three times."""
    fields = 0
    for at in range(0, len(data), 1 << 18):
        fields += len(_FIELD.findall(data[at : at + (1 << 18)].replace(b"\0", b"")))
        limits.check_cells(fields // 3)


def _lines(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=separator != " ")


def _fit(text: str, separator: str) -> int:
    """How many fields come out free of the other separators. A comma inside a number does not count as one."""
    others = [r"(?<!\d),|,(?!\d)" if one == "," else re.escape(one) for one in _SEPARATORS if one != separator]
    other = re.compile("|".join(others))
    fields = [field for line in islice(_lines(text, separator), 60) if len(line) > 1 for field in line]
    torn = sum(bool(re.search("[;\t]", field)) for field in fields) if separator == "," else 0
    return sum(not other.search(field) for field in fields) - torn


def _decoded(name: str, data: bytes, code_page: str, source: Source) -> str:
    for start, encoding in _MARKS:
        if data.startswith(start):
            return data.decode(encoding)
    head = data[:4000]
    if head.count(0) > len(head) / 8:
        return data.decode("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be")
    text = data.decode(errors="surrogateescape")
    strays = re.findall("[\udc80-\udcff]", text)
    if not strays:
        return text
    if len(strays) * 2 < len(re.findall("[\x80-\u017f\u4e00-\u9fff]", text)) and not code_page:
        # UTF-8 with a few letters pasted in from a Windows program.
        return text.translate({ord(one): bytes([ord(one) - 0xDC00]).decode("cp1252", "replace") for one in strays})
    chosen = code_page if code_page in CODE_PAGES else _likely_code_page(data)
    text = data.decode(chosen, errors="replace")
    if not code_page or "\ufffd" in text:
        sample = max(re.findall(r"\w*[^\x00-\x7f]+\w*", text[:100_000]), key=len, default="")[:30]
        message = tr(
            "The file does not name its encoding. Read as {encoding}, it has “{sample}”.",
            encoding=tr(CODE_PAGES[chosen]),
            sample=sample,
        )
        cure = tr("If that looks wrong, save it from Excel as CSV UTF-8.")
        source.findings.append(Finding(Severity.WARNING, message, cure, sheet=name))
        choices = tuple((key, tr(CODE_PAGES[key])) for key in dict.fromkeys((chosen, *CODE_PAGES)))
        source.questions.append(Question("encoding", tr("Which encoding is the text in?"), choices))
    return text


def _likely_code_page(data: bytes) -> str:
    """European accents stand alone between plain letters; other scripts come in runs of high bytes."""
    runs = re.findall(rb"[\x80-\xff]+", data[:200_000])
    high = b"".join(runs)
    if len(re.findall("[ぁ-ヿ]", data[:200_000].decode("cp932", "ignore"))) > len(high) / 8:
        return "cp932"
    if sum(len(run) for run in runs if len(run) > 1) < 0.7 * len(high):
        return "cp1252"
    # Russian small letters lie above the first bytes of all everyday Chinese characters.
    if min(high) >= 0xA8 and sum(byte >= 0xE0 for byte in high) > 0.6 * len(high) and len(high) > 6:
        return "cp1251"
    return "cp1252" if "\ufffd" in data.decode("gb18030", "replace") else "gb18030"
