"""`vesseltrain template`: an empty workbook to fill in."""

import argparse
from pathlib import Path

from vtmodel.cli.console import Exit, UsageError, tell
from vtmodel.i18n import tr


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=tr("the .xlsx workbook to write"))


def run(args: argparse.Namespace) -> int:
    from vtmodel.workbook.write.overwriting import check_target
    from vtmodel.workbook.write.writing import write_template

    if args.file.exists():
        raise UsageError(tr("{file} exists already. Give the template a new name.", file=args.file))
    check_target(args.file)
    write_template(args.file)
    tell(tr("Wrote {file}.", file=args.file))
    return Exit.OK
