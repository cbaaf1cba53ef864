"""Compares a result with its record. The result may hold more keys, fields and properties than the record."""

import inspect
import math
from collections.abc import Mapping
from datetime import datetime
from enum import Enum

import pytest

SOME_TEXT, SOME_NUMBER = "<text>", "<number>"
"""Recorded in place of wording and of running times, which may change."""
MAY_GROW = ("findings", "notes")
IN_SAILING_ORDER = ("calls", "legs")
_NAMES = ("name", "vessel", "follower", "leader", "rule")
_MISSING = object()


def part(whole, key):
    return whole.get(key, _MISSING) if isinstance(whole, Mapping) else getattr(whole, key, _MISSING)


def plain(value):
    """A single value as JSON holds it."""
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, datetime):
        return value.isoformat()
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def differences(recorded, value, path=""):
    """A sentence for each place where `value` lacks or contradicts what was recorded."""
    if value is _MISSING:
        yield f"{path} is gone"
    elif isinstance(recorded, dict) and value is not None:
        for key, expected in recorded.items():
            yield from differences(expected, part(value, key), f"{path}.{key}")
    elif isinstance(recorded, list) and isinstance(value, list | tuple):
        yield from _list_differences(recorded, value, path)
    elif not _same(recorded, plain(value)):
        yield f"{path} was {recorded!r:.200} and is {value!r:.200}"


def _list_differences(recorded, values, path):
    key = path.rpartition(".")[2]
    if key in MAY_GROW:
        for expected in recorded:
            if all(any(differences(expected, value)) for value in values):
                yield f"{path} no longer has {expected!r}"
        return
    if len(recorded) != len(values):
        yield f"{path} had {len(recorded)} items and has {len(values)}"
        return
    if recorded and key not in IN_SAILING_ORDER:  # a solver may list the same trains or followers in another order
        if all(isinstance(item, str) for item in recorded):
            recorded, values = sorted(recorded), sorted(values, key=str)
        elif isinstance(recorded[0], dict):
            names = [name for name in _NAMES if name in recorded[0]]
            recorded, values = (
                sorted(items, key=lambda item: [str(part(item, name)) for name in names])
                for items in (recorded, values)
            )
    for number, (expected, value) in enumerate(zip(recorded, values, strict=True)):
        yield from differences(expected, value, f"{path}[{number}]")


def _same(recorded, value):
    if recorded == SOME_TEXT:
        return isinstance(value, str) and bool(value)
    if isinstance(recorded, bool) or isinstance(value, bool):
        return recorded is value
    if recorded == SOME_NUMBER or isinstance(recorded, int | float):
        # A proof leaves the bound free within a millionth.
        close = recorded == SOME_NUMBER or value == pytest.approx(recorded, rel=2e-6, abs=2e-6)
        return isinstance(value, int | float) and close
    return recorded == value


def parameters(function):
    """By name: its place if it can be given by position, and its default if it has one."""
    found = {}
    for place, one in enumerate(inspect.signature(function).parameters.values()):
        found[one.name] = {"place": place} if one.kind == one.POSITIONAL_OR_KEYWORD else {}
        if one.kind == one.VAR_KEYWORD:
            found[one.name]["default"] = {}
        elif one.default is not one.empty:
            simple = isinstance(one.default, str | int | float | tuple | None)
            found[one.name]["default"] = plain(one.default) if simple else "made anew"
    return found
