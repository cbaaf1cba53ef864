"""`vesseltrain solve`: its options. The work is in solving.py, which is slow to import."""

import argparse
import math
import time
from pathlib import Path

from vtmodel.cli.file_argument import add_file_arguments, refusals_as_json
from vtmodel.i18n import tr


def configure(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument
    add("--output", type=Path, metavar="PLAN.xlsx", help=tr("save the inputs and the plan as this workbook"))
    add(
        "--time-limit",
        type=_seconds,
        default=30.0,
        metavar="SECONDS",
        help=tr("30 by default; in a round trip, for each way"),
    )
    add("--direction", type=str.lower, choices=("outbound", "backhaul"), help=tr("instead of the Direction setting"))
    add("--method", choices=("auto", "compact", "printed"), default="auto", help=tr("auto by default"))
    add("--seed", type=_seed, default=0, metavar="N", help=tr("for the search; 0 by default"))
    add("--sturdy", action="store_true", help=tr("search for the least expected cost under the given delays"))

    add = parser.add_argument_group(tr("re-planning")).add_argument
    add("--now", metavar="TIME", help=tr("instead of the Now setting: a date and time, or plain hours"))
    add("--price-per-change", type=_amount, metavar="AMOUNT", help=tr("instead of the Price per change setting"))
    add("--issue", action="store_true", help=tr("record in the saved workbook that this plan goes out as the orders"))

    add = parser.add_argument_group(tr("round trip")).add_argument
    add("--round-trip", action="store_true", help=tr("plan the return too"))
    add("--turnaround", type=_amount, metavar="HOURS", help=tr("instead of the Turnaround setting; plans the return"))


def run(args: argparse.Namespace) -> int:
    began_s = time.perf_counter()
    from vtmodel.cli.solving import solve_file

    with refusals_as_json(args.json):
        return solve_file(args, began_s)


def _amount(text: str) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(tr("{text} is not a number from zero up", text=text))


def _seconds(text: str) -> float:
    if seconds := _amount(text):
        return seconds
    raise argparse.ArgumentTypeError(tr("the time limit must be above zero"))


def _seed(text: str) -> int:
    if text.isdecimal() and int(text) < 2**31:
        return int(text)
    raise argparse.ArgumentTypeError(tr("{text} is not a whole number from 0 to {top}", text=text, top=2**31 - 1))
