"""`vesseltrain warm-up`: compiles the solver's kernels ahead of the first solve."""

import argparse

from vtmodel.cli.console import Exit, tell
from vtmodel.i18n import tr


def configure(parser: argparse.ArgumentParser) -> None:
    """It has no options."""


def run(args: argparse.Namespace) -> int:
    from vtmodel.solver import warm_up

    tell(tr("Preparing the solver. This is needed once for each installation."))
    warm_up()
    tell(tr("The solver is ready."))
    return Exit.OK
