"""Finds a port's position from its name or UN/LOCODE, in the list that ships with the product."""

import csv
import difflib
import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from vtmodel.assets import asset

_UNACCENTED = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "đ": "d", "ı": "i"})
_FILLER = re.compile(r"^port of | (pt|port)$|(?<=..)港$")


@dataclass(frozen=True, kw_only=True)
class KnownPort:
    name: str
    code: str
    country: str
    latitude: float
    longitude: float


def find_ports(text: str, limit: int = 12) -> list[KnownPort]:
    """Suggestions, best first: exact matches, then names that begin with or hold the text, else near spellings."""
    key, names = _name_key(text), _index()[0]
    if not key:
        return []
    keys = sorted((name for name in names if key in name), key=lambda name: (not name.startswith(key), len(name)))
    found = exact_ports(text) + [port for name in keys for port in names[name]]
    if not found:
        found = [port for name in difflib.get_close_matches(key, names, limit, 0.8) for port in names[name]]
    return list(dict.fromkeys(found))[:limit]


def exact_ports(text: str) -> list[KnownPort]:
    """The ports with just this name, else just this code. Case, accents and spacing do not count."""
    names, codes = _index()
    by_name, by_code = names.get(_name_key(text), []), codes.get("".join(text.split()).upper(), [])
    # Five letters can be both ("Paris", "DEHAM"): capitals say that a code is meant.
    return list((by_code or by_name) if text.isupper() else (by_name or by_code))


def _name_key(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_UNACCENTED))
    words = " ".join(re.findall(r"\w+", "".join(c for c in letters if not unicodedata.combining(c))))
    return re.sub(r"\bsaint\b", "st", _FILLER.sub("", words)).replace(" ", "")


@cache
def _index() -> tuple[dict[str, list[KnownPort]], dict[str, list[KnownPort]]]:
    names: dict[str, list[KnownPort]] = {}
    codes: dict[str, list[KnownPort]] = {}
    with asset("geo", "ports.csv").open(encoding="utf-8", newline="") as file:
        for code, name, country, latitude, longitude, other_codes, other_names in list(csv.reader(file))[1:]:
            port = KnownPort(
                name=name, code=code, country=country, latitude=float(latitude), longitude=float(longitude)
            )
            for key in {_name_key(text) for text in (name, *other_names.split("|")) if text}:
                names.setdefault(key, []).append(port)
            for key in (code, *other_codes.split()):
                codes.setdefault(key, []).append(port)
    return names, codes
