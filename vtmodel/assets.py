"""Finds the files that ship with the product: examples, coastline, icons and translations."""

from pathlib import Path

_INSTALLED = Path(__file__).parent / "_resources"
_CHECKOUT = Path(__file__).parent.parent / "resources"


def asset(*parts: str) -> Path:
    """The path of a file under resources/, in a checkout, a wheel or a bundle."""
    return (_INSTALLED if _INSTALLED.is_dir() else _CHECKOUT).joinpath(*parts)
