"""Guards a save that nobody is there to confirm: from the command line or a script."""

from pathlib import Path

from vtmodel.document.document import Document
from vtmodel.i18n import tr
from vtmodel.inputs.fields import TableName
from vtmodel.inputs.findings import SaveError, WorkbookError
from vtmodel.workbook.read.reading import read_document


def check_target(path: Path, *, scenario_only: bool = False) -> None:
    """Raises SaveError unless the path is new, or a workbook of ours that holds nothing but what we write.

    With `scenario_only`, what is to be written has no place for the user's own columns, history or what-ifs.
    """
    if path.suffix.lower() != ".xlsx":
        raise SaveError(tr("{file} cannot be written: give it a name that ends in .xlsx.", file=path))
    if not path.parent.is_dir():
        raise SaveError(tr("{file} cannot be written: its folder does not exist.", file=path))
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        return
    try:
        reading = read_document(path)
        reasons = " ".join(reading.keep_reasons)
        if not reasons and scenario_only and _holds_more(reading.document):
            reasons = tr("Its own columns, settings, history or what-ifs would be lost.")
    except WorkbookError as error:
        reasons = " ".join(finding.message for finding in error.findings)
    if reasons:
        raise SaveError(tr("{file} will not be overwritten. {reasons} Choose a new name.", file=path, reasons=reasons))


def _holds_more(document: Document) -> bool:
    inputs = document.main.inputs
    own_columns = any(inputs.table(name).own for name in TableName)
    return own_columns or bool(inputs.own_settings or inputs.history.rows or document.what_ifs)
