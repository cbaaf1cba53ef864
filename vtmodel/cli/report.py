"""`vesseltrain report`: the plan as a PDF, and its chart and timeline as pictures. The one verb that uses Qt."""

import argparse
import importlib
import threading
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from vtmodel.cli.console import Exit, UsageError, tell
from vtmodel.cli.progress import ProgressLines, interruptible
from vtmodel.i18n import tr

if TYPE_CHECKING:
    from vtmodel.document.document import Document

_SUFFIXES = {"output": ".pdf", "chart": ".png", "timeline": ".png"}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help=tr("a workbook; one that holds no plan is solved first"))
    add("--output", type=Path, metavar="REPORT.pdf", help=tr("the summary, chart, timeline and sailing orders"))
    add("--chart", type=Path, metavar="CHART.png", help=tr("the chart as a picture"))
    add("--timeline", type=Path, metavar="TIMELINE.png", help=tr("the timeline as a picture"))
    add("--date-order", choices=("dmy", "mdy"), default="", help=tr("how to read dates such as 03/04/2027"))
    parser.epilog = tr("With none of --output, --chart and --timeline, the PDF goes beside FILE, under the same name.")


def run(args: argparse.Namespace) -> int:
    targets = _targets(args)
    # By name, so that nothing in vtmodel depends on the window or on Qt.
    if not importlib.import_module("vtgui.system_libraries").ensure_libraries(on_screen=False):
        return Exit.FAULT
    document = _planned(args)
    if document.main.schedule is None:
        tell(tr("No plan for every vessel was found in the time allowed."))
        return Exit.UNDECIDED
    handing_over = importlib.import_module("vtgui.report.headless")
    for path in handing_over.write_reports(document, args.file.resolve().stem, **targets):
        tell(tr("Wrote {file}.", file=path))
    broken = [rule.message for rule in document.main.schedule.broken_rules]
    if broken:
        tell(tr("This plan breaks a rule, so the report holds no sailing orders."), *(f"  {text}" for text in broken))
    return Exit.NO_PLAN if broken else Exit.OK


def _targets(args: argparse.Namespace) -> dict[str, Path]:
    """Checked before the work, which may take long. The endings keep a slip from overwriting a workbook."""
    targets = {key: path for key in _SUFFIXES if (path := getattr(args, key))}
    for key, path in targets.items():
        if path.suffix.lower() != _SUFFIXES[key]:
            raise UsageError(tr("The name after --{flag} must end in {ending}.", flag=key, ending=_SUFFIXES[key]))
        if not path.parent.is_dir():
            raise UsageError(tr("The folder {folder} does not exist.", folder=path.parent))
    if len({path.resolve() for path in targets.values()}) < len(targets):
        raise UsageError(tr("Give the chart and the timeline different names."))
    source = args.file.resolve()
    return targets or {"output": source.parent / f"{source.name if source.is_dir() else source.stem}.pdf"}


def _planned(args: argparse.Namespace) -> "Document":
    from vtmodel.document.orders import solve_leg
    from vtmodel.inputs.findings import WorkbookError, errors
    from vtmodel.workbook.read.reading import read_document

    reading = read_document(args.file, date_order=args.date_order)
    if errors(reading.findings):
        raise WorkbookError(*reading.findings)
    tell(*reading.findings)
    document, stop = reading.document, threading.Event()
    if document.main.plan is None:
        tell(tr("No plan is saved in it, so it is solved first. That plan is not saved: for that, use solve --output."))
        solved = interruptible(lambda: solve_leg(reading.document.main, on_progress=ProgressLines(), stop=stop), stop)
        tell(*solved.notes, *(f"{conflict.message} {conflict.cure}" for conflict in solved.solution.conflicts))
        document = replace(document, main=solved.snapshot)
    if document.main.out_of_date:
        tell(tr("The inputs have changed since the saved plan was made. It is priced here on today's inputs."))
    return document
