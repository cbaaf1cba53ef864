"""Bring the catalogues in resources/translations in line with the source, and list what is left to translate.

python .ci/data/update_translations.py
"""

import ast
import io
from contextlib import redirect_stderr
from pathlib import Path

import polib
from babel.messages.extract import extract

ROOT = Path(__file__).resolve().parents[2]
KEYWORDS = {"tr": None, "mark": None, "tr_n": (1, 2)}


def sources() -> list[Path]:
    """The product's Python files, in the same order on every system."""
    files = [*(ROOT / "vtmodel").rglob("*.py"), *(ROOT / "vtgui").rglob("*.py")]
    return sorted(files, key=lambda path: path.parts)


def wrapped_texts(path: Path) -> list[tuple[str, str]]:
    """Each text of this file with its plural, which is empty for a text without a count."""
    source = path.read_text("utf-8")
    # Under Python 3.11 babel does not look inside f-strings, so their fields are handed to it as well.
    fields = (
        f"({ast.unparse(node.value)})" for node in ast.walk(ast.parse(source)) if type(node) is ast.FormattedValue
    )
    # It also warns of an f-string that only fills a field. The tests refuse those that are the text itself.
    with redirect_stderr(io.StringIO()):
        found = [
            text for _, text, _, _ in extract("python", io.BytesIO("\n".join((source, *fields)).encode()), KEYWORDS)
        ]
    return [text if isinstance(text, tuple) else (text, "") for text in found]


def template() -> polib.POFile:
    """Every text once, in the order of first use, with the files that use it."""
    entries: dict[str, polib.POEntry] = {}
    for path in sources():
        place = (path.relative_to(ROOT).as_posix(), "")
        for text, plural in wrapped_texts(path):
            entry = entries.setdefault(text, polib.POEntry(msgid=text))
            if plural:
                entry.msgid_plural, entry.msgstr_plural = plural, {0: ""}
            if place not in entry.occurrences:
                entry.occurrences.append(place)
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.extend(entries.values())
    return catalogue


def update(path: Path) -> list[polib.POEntry]:
    """Rewrite one catalogue with exactly the texts of the source; return those that have no translation."""
    old, new = polib.pofile(str(path)), template()
    new.header, new.metadata = old.header, old.metadata
    known = {entry.msgid: entry for entry in old}
    for entry in new:
        if before := known.get(entry.msgid):
            entry.tcomment, entry.flags = before.tcomment, before.flags
            translation = before.msgstr or before.msgstr_plural.get(0, "")
            if entry.msgid_plural:
                entry.msgstr_plural[0] = translation
            else:
                entry.msgstr = translation
    new.save(str(path), newline="\n")
    return [entry for entry in new if not entry.translated()]


if __name__ == "__main__":
    for path in sorted((ROOT / "resources" / "translations").glob("*.po")):
        missing = update(path)
        for entry in missing:
            print(f"{entry.occurrences[0][0]}: {entry.msgid!r}")
        print(f"{path.name}: {len(missing)} to translate")
