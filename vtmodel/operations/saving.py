"""Guards a save that nobody is there to confirm: from the command line or a script."""

from pathlib import Path

from vtmodel.i18n import tr
from vtmodel.workbook.findings import SaveError, WorkbookError
from vtmodel.workbook.reading import read_document


def check_target(path: Path) -> None:
    """Raises SaveError unless the path is new, or a workbook of ours that holds nothing but what we write."""
    if path.suffix.lower() != ".xlsx":
        raise SaveError(tr("{file} cannot be written: give it a name that ends in .xlsx.", file=path))
    if not path.parent.is_dir():
        raise SaveError(tr("{file} cannot be written: its folder does not exist.", file=path))
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        return
    try:
        reasons = " ".join(read_document(path).keep_reasons)
    except WorkbookError as error:
        reasons = " ".join(finding.message for finding in error.findings)
    if reasons:
        raise SaveError(tr("{file} will not be overwritten. {reasons} Choose a new name.", file=path, reasons=reasons))
