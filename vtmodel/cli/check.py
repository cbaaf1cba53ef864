"""`vesseltrain check`: its options. The work is in checking.py, which is slow to import."""

import argparse

from vtmodel.cli.file_argument import add_file_arguments, refusals_as_json


def configure(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from vtmodel.cli.checking import check_file

    with refusals_as_json(args.json):
        return check_file(args)
