"""Blocks of cells on the clipboard, in the forms that Excel and LibreOffice read and write."""

import html
import re
from collections.abc import Sequence

from PySide6.QtCore import QMimeData

Block = list[list[str]]

# Excel quotes a cell only when it holds a tab or a line break, so that `"Star" II` arrives bare. The csv module would
# eat those quotes, and an unmatched one would swallow the rest of the block.
_CELL = re.compile(r'(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|\Z)')
_BARE_CELL = re.compile(r"()([^\t\n]*)(\t|\n|\Z)")
_HTML = '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><meta charset="utf-8"><table>{}</table></html>'


def block_from_text(text: str) -> Block:
    """Split tab-separated text into rows of equal length."""
    if not text:
        return []
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")
    rows: Block = [[]]
    at, ending = 0, "\t"
    while ending:
        match = _CELL.match(text, at)
        if match and match[1] is not None and not re.search(r'[\t\n"]', match[1]):
            match = _BARE_CELL.match(text, at)
        assert match
        rows[-1].append(match[1].replace('""', '"') if match[1] else match[2])
        at, ending = match.end(), match[3]
        if ending == "\n":
            rows.append([])
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) for row in rows]


def text_from_block(block: Sequence[Sequence[str]]) -> str:
    return "".join("\t".join(map(_quoted, row)) + "\n" for row in block)


def mime_from_block(block: Sequence[Sequence[str]], is_text: Sequence[Sequence[bool]]) -> QMimeData:
    """Spreadsheets prefer the HTML form, which can tell them that `=1+1` and `007` are names."""
    rows = ("".join(map(_html_cell, row, flags)) for row, flags in zip(block, is_text, strict=True))
    mime = QMimeData()
    mime.setText(text_from_block(block))
    mime.setHtml(_HTML.format("".join(f"<tr>{row}</tr>" for row in rows)))
    return mime


def tiled(block: Block, height: int, width: int) -> Block:
    """Repeat a block over a selection that is a whole number of times its size, as Excel does."""
    down, across = height / len(block), width / len(block[0])
    if not (down.is_integer() and across.is_integer()):
        return block
    return [row * int(across) for row in block] * int(down)


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if re.search(r'[\t\r\n]|^"', cell) else cell


def _html_cell(cell: str, is_text: bool) -> str:
    if is_text:
        return f"""<td style="mso-number-format:'\\@'" sdnum="1033;0;@">{html.escape(cell)}</td>"""
    if re.fullmatch(r"-?\d+\.\d+", cell):  # where the decimal mark is a comma, 1.125 alone would become 1125
        return f'<td x:num="{cell}" sdval="{cell}">{cell}</td>'
    return f"<td>{html.escape(cell)}</td>"
