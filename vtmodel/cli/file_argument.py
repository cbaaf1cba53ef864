"""Opens the FILE of a verb: its arguments, and what is said when it cannot be used."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vtmodel.cli.console import UsageError, print_json
from vtmodel.i18n import tr


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=tr("a workbook, or a folder of CSV files"))
    parser.add_argument("--json", action="store_true", help=tr("write the result as JSON"))
    parser.add_argument(
        "--date-order", choices=("dmy", "mdy"), default="", help=tr("how to read dates such as 03/04/2027")
    )


@contextmanager
def refusals_as_json(wanted: bool) -> Iterator[None]:
    """With --json, input that cannot be used gets a JSON result too. `main` writes the message and sets the status."""
    from vtmodel.cli.records import refusal_record
    from vtmodel.inputs.findings import WorkbookError, refusal

    try:
        yield
    except (WorkbookError, UsageError, OSError) as error:
        if wanted and not isinstance(error, BrokenPipeError):
            print_json(refusal_record((error if isinstance(error, WorkbookError) else refusal(str(error))).findings))
        raise
