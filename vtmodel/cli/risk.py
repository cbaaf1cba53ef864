"""`vesseltrain risk`: its options. The work is in assessing.py, which is slow to import."""

import argparse

from vtmodel.cli.file_argument import add_file_arguments, refusals_as_json
from vtmodel.i18n import tr


def configure(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument
    add("--draws", type=int, default=1000, metavar="N", help=tr("how often the plan is sailed; 1,000 by default"))
    add("--seed", type=int, default=0, metavar="N", help=tr("the same seed gives the same delays; 0 by default"))
    add("--time-limit", type=float, default=30.0, metavar="SECONDS", help=tr("for solving first; 30 by default"))


def run(args: argparse.Namespace) -> int:
    from vtmodel.cli.assessing import assess_file

    with refusals_as_json(args.json):
        return assess_file(args)
