"""Opens a workbook, or a folder of CSV files, as a Document."""

from dataclasses import dataclass
from pathlib import Path

from vtmodel.workbook.document import Document
from vtmodel.workbook.fields import TableName
from vtmodel.workbook.findings import Finding
from vtmodel.workbook.inputs import Inputs
from vtmodel.workbook.understanding import Question, Understanding

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt")


@dataclass(frozen=True, kw_only=True)
class Reading:
    document: Document
    findings: tuple[Finding, ...]
    """All of them, at their cells in the file. With any error among them, do not plan."""
    file_findings: tuple[Finding, ...]
    """Those that concern the file rather than the tables, so that `Snapshot.findings` will not repeat them."""
    understanding: Understanding
    questions: tuple[Question, ...]
    clean: bool
    """Every sheet and column had its standard name and nothing is in doubt: it needs no preview."""
    keep_reasons: tuple[str, ...]
    """Why saving over the file would lose something, as sentences. Empty if it is safe."""


def read_document(path: Path | str, understanding: Understanding | None = None, *, date_order: str = "") -> Reading:
    """A file with bad cells still opens. Raises WorkbookError only for one that cannot be opened at all."""
    raise NotImplementedError


def import_table(
    path: Path | str, inputs: Inputs, table: TableName, understanding: Understanding | None = None
) -> Reading:
    """Replace one table by a sheet or CSV file. The new inputs are the reading's `document.main.inputs`."""
    raise NotImplementedError
