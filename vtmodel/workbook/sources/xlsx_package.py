"""The parts of an .xlsx file that its sheets share: the list of sheets, the texts and the styles.

Only the few facts that the reader needs are taken from the XML. openpyxl checks all of it, and so refuses many
workbooks of other programs over a style that plays no part here. Tags are matched without their namespace, which also
covers strict OOXML.
"""

import posixpath
import re
import zipfile
from dataclasses import dataclass
from functools import lru_cache
from typing import IO
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring, iterparse
from openpyxl.styles.numbers import BUILTIN_FORMATS

from vtmodel.inputs import limits
from vtmodel.workbook.colours import FILL_COLOURS
from vtmodel.workbook.sources.grid import format_shows

# Chinese, Japanese and Korean Excel has more built-in formats than the standard lists.
_BUILT_IN = (
    dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd")
    | dict.fromkeys((32, 33, 34, 35, 55, 56), "h:mm")
    | BUILTIN_FORMATS
)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


@dataclass(frozen=True)
class Style:
    number_format: str = ""
    """Empty for General."""
    shows: str = ""
    """What `format_shows` says of the number format."""
    struck: bool = False
    coloured: bool = False
    """It has a fill that the program does not use itself."""


@dataclass(frozen=True)
class SheetPart:
    name: str
    hidden: bool
    path: str
    """Empty for a sheet that is only a chart."""


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._paths = {name.lower(): name for name in archive.namelist()}
        book_path = next(path for kind, path in self._links("").values() if kind == "officeDocument")
        self.book: Element = fromstring(self.open(book_path).read())
        links = self._links(book_path)
        self.sheets = [_sheet_part(node, links) for node in children(self.book, "sheets", "sheet")]
        shared = {kind: path for kind, path in links.values() if path.lower() in self._paths}
        self.texts = self._texts(shared["sharedStrings"]) if "sharedStrings" in shared else []
        """Each shared text, and whether it is struck through."""
        self.styles = _styles(fromstring(self.open(shared["styles"]).read())) if "styles" in shared else []
        self.from_1904 = any(is_on(node.get("date1904")) for node in children(self.book, "workbookPr"))
        # Programs that cannot calculate store 0 for each formula, and ask Excel to calculate when it opens the file.
        self.uncalculated = any(is_on(node.get("fullCalcOnLoad")) for node in children(self.book, "calcPr"))

    def open(self, path: str) -> IO[bytes]:
        return self._archive.open(self._paths[path.lower()])

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this part points to, by the link's id."""
        folder, name = posixpath.split(path)
        links = {}
        for node in fromstring(self.open(posixpath.join(folder, "_rels", f"{name}.rels")).read()):
            target = posixpath.join("/", folder, unquote(node.get("Target", "")).replace("\\", "/"))
            links[node.get("Id", "")] = node.get("Type", "").rpartition("/")[2], posixpath.normpath(target).lstrip("/")
        return links

    def _texts(self, path: str) -> list[tuple[str, bool]]:
        texts = []
        with self.open(path) as stream:
            for _, node in iterparse(stream):
                if tag_of(node) == "si":
                    texts.append(rich_text(node))
                    node.clear()
                    limits.check_cells(len(texts))
        return texts


def tag_of(node: Element) -> str:
    return _without_namespace(node.tag)


@lru_cache(maxsize=512)
def _without_namespace(name: str) -> str:
    return name.rpartition("}")[2]


def children(node: Element, *tags: str) -> list[Element]:
    """The elements at the end of this path of tags."""
    found = [node]
    for tag in tags:
        found = [child for parent in found for child in parent if tag_of(child) == tag]
    return found


def is_on(value: str | None) -> bool:
    return value in ("1", "true")


def rich_text(node: Element) -> tuple[str, bool]:
    """The text without its pronunciation guide, and whether a part of it is struck through."""
    text = "".join(part.text or "" for part in (*children(node, "t"), *children(node, "r", "t")))
    return unescaped(text), any(map(_is_struck, children(node, "r", "rPr")))


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


def _sheet_part(node: Element, links: dict[str, tuple[str, str]]) -> SheetPart:
    link = next((value for name, value in node.attrib.items() if name.endswith("}id")), "")
    kind, path = links.get(link, ("", ""))
    return SheetPart(node.get("name", ""), node.get("state", "visible") != "visible", path * (kind == "worksheet"))


def _is_struck(font: Element) -> bool:
    return any(is_on(mark.get("val", "1")) for mark in children(font, "strike"))


def _is_coloured(fill: Element) -> bool:
    solid = [pattern for pattern in children(fill, "patternFill") if pattern.get("patternType") == "solid"]
    colours = [colour for pattern in solid for colour in children(pattern, "fgColor")]
    return any(colour.get("rgb", "")[-6:].upper() not in FILL_COLOURS for colour in colours)


def _styles(sheet: Element) -> list[Style]:
    own = children(sheet, "numFmts", "numFmt")
    formats = _BUILT_IN | {int(node.get("numFmtId", 0)): node.get("formatCode", "") for node in own}
    # A font that depends on the program stands inside a wrapper, so every child counts and not only those named font.
    fonts, fills = ([part for group in children(sheet, name) for part in group] for name in ("fonts", "fills"))
    struck = {str(i) for i, font in enumerate(fonts) if any(map(_is_struck, font.iter()))}
    coloured = {str(i) for i, fill in enumerate(fills) if _is_coloured(fill)}
    styles = []
    for node in (part for group in children(sheet, "cellXfs") for part in group):
        style = next((part for part in node.iter() if tag_of(part) == "xf"), node)
        code = formats.get(int(style.get("numFmtId") or 0), "")
        code = "" if code.lower() == "general" else code
        styles.append(Style(code, format_shows(code), style.get("fontId") in struck, style.get("fillId") in coloured))
    return styles
