"""Finds a port's position from its name or UN/LOCODE, in the list that ships with the product."""

import csv
import difflib
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from statistics import median

from vtmodel.assets import asset

_UNACCENTED = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "đ": "d", "ı": "i"})
_FILLER = re.compile(r"^(port of|hafen|haven van) | (pt|port|harbou?r)$|(?<=..)(港口?|市)$")


@dataclass(frozen=True, kw_only=True)
class KnownPort:
    name: str
    code: str
    """Empty for some inland ports."""
    country: str
    latitude: float
    longitude: float
    time_zone: str = ""
    thousands: int = 0
    """The people in its town. It only decides between ports of one name."""


Index = dict[str, list[KnownPort]]


def find_ports(text: str, limit: int = 12) -> list[KnownPort]:
    """Suggestions, best first: exact matches, then names that begin with or hold the text, else near spellings."""
    key, (names, other_names, _) = name_key(text), _index()
    if not key:
        return []
    found = exact_ports(text)
    for index, fits in ((names, str.startswith), (other_names, str.startswith), (names, str.__contains__)):
        found += _largest_first(port for name, ports in index.items() if fits(name, key) for port in ports)
    return list(dict.fromkeys(found or spelt_like(text)))[:limit]


def exact_ports(text: str) -> list[KnownPort]:
    """The ports with just this name, else just this code, the largest first. Case, accents and spacing do not count."""
    names, other_names, codes = _index()
    key = name_key(text)
    by_name = _largest_first(names.get(key, [])) + _largest_first(other_names.get(key, []))
    by_code = codes.get("".join(text.split()).upper(), [])
    # Five letters can be both ("Paris", "DEHAM"): capitals say that a code is meant.
    return list((by_code or by_name) if text.isupper() else (by_name or by_code))


@lru_cache(maxsize=1024)
def spelt_like(text: str) -> tuple[KnownPort, ...]:
    """The ports whose names are a slip of the keyboard away, the closest first."""
    key, (names, other_names, _) = name_key(text)[:60], _index()
    for index in (names, other_names):
        alike = [name for name in index if name[:1] == key[:1] and abs(len(name) - len(key)) < 4]
        if close := difflib.get_close_matches(key, alike, 12, 0.8):
            return tuple(port for name in close for port in _largest_first(index[name]))
    return ()


def distinct(ports: Iterable[KnownPort]) -> list[KnownPort]:
    """The list has some ports twice, as Cologne and Koln. Only the first of them is kept."""
    kept: list[KnownPort] = []
    for port in ports:
        if all(abs(port.latitude - one.latitude) + abs(port.longitude - one.longitude) > 0.2 for one in kept):
            kept.append(port)
    return kept


def likeliest(namesakes: Sequence[KnownPort], others: Sequence[tuple[float, float]]) -> KnownPort:
    """The one nearest to the other ports, given by latitude and longitude. Without any, the first."""

    def apart(port: KnownPort) -> float:
        across = math.cos(math.radians(port.latitude))
        degrees = (
            math.hypot(port.latitude - lat, ((port.longitude - lon + 180) % 360 - 180) * across) for lat, lon in others
        )
        return median(degrees)

    return min(namesakes, key=apart) if others else namesakes[0]


def name_key(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_UNACCENTED))
    if not letters.isascii():
        letters = "".join(c for c in letters if not unicodedata.combining(c))
    if letters.isascii() and letters.isalpha():
        return letters  # most names are one plain word
    words = " ".join(re.findall(r"\w+", letters))
    return re.sub(r"\bsaint\b", "st", _FILLER.sub("", words)).replace(" ", "")


def _largest_first(ports: Iterable[KnownPort]) -> list[KnownPort]:
    return sorted(ports, key=lambda port: -port.thousands)


@cache
def _index() -> tuple[Index, Index, Index]:
    """By the ports' own names, by their other names, and by their codes."""
    names: Index = {}
    other_names: Index = {}
    codes: Index = {}
    with asset("geo", "ports.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            port = KnownPort(
                name=row["name"],
                code=row["code"],
                country=row["country"],
                latitude=float(row["latitude"]),
                longitude=float(row["longitude"]),
                time_zone=row["time_zone"],
                thousands=int(row["thousands"]),
            )
            names.setdefault(name_key(port.name), []).append(port)
            for name in filter(None, row["other_names"].split("|")):
                other_names.setdefault(name_key(name), []).append(port)
            for code in (*port.code.split(), *row["other_codes"].split()):
                codes.setdefault(code, []).append(port)
    return names, other_names, codes
