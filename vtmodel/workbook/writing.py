"""Saves a Document as an .xlsx workbook."""

from pathlib import Path

from vtmodel.workbook.document import Document


def write_document(path: Path | str, document: Document, *, results: bool = True) -> None:
    """Atomic; raises SaveError. Without `results` the sheets for people are left out, which suits an autosave."""
    raise NotImplementedError


def write_template(path: Path | str) -> None:
    raise NotImplementedError
