"""Translation for the model and the window alike, from the gettext catalogues in resources/translations."""

from functools import cache

from vtmodel.assets import asset

LANGUAGES = {"en": "English", "zh_CN": "简体中文"}

_language = "en"
_catalogue: dict[str, str] = {}


def language() -> str:
    """The key in LANGUAGES of the language in use."""
    return _language


def set_language(code: str) -> None:
    """Use this language for all text made from now on."""
    global _language, _catalogue
    if code not in LANGUAGES:
        raise ValueError(f"unknown language {code!r}; choose from {', '.join(LANGUAGES)}")
    _language, _catalogue = code, {} if code == "en" else _load(code)


@cache
def _load(code: str) -> dict[str, str]:
    import polib

    entries = polib.pofile(str(asset("translations", f"{code}.po"))).translated_entries()
    return {entry.msgid: entry.msgstr or entry.msgstr_plural[0] for entry in entries}


def tr(text: str, /, **values: object) -> str:
    """Translate a literal and fill in its {named} fields."""
    text = _catalogue.get(text, text)
    return text.format(**values) if values else text


def tr_n(one: str, many: str, n: int, /, **values: object) -> str:
    """Like `tr`, for a text that depends on the count {n}. Chinese has one form for every count."""
    return _catalogue.get(one, one if n == 1 else many).format(n=n, **values)


def mark(text: str) -> str:
    """Put a literal in the catalogue without translating it yet: for constants, passed to `tr` when shown."""
    return text
