"""Carries out `vesseltrain solve`: read, solve each leg, save, and print."""

import argparse
import threading
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from vtmodel.cli import records, text
from vtmodel.cli.console import Exit, UsageError, print_json, tell
from vtmodel.cli.progress import ProgressLines, interruptible
from vtmodel.document.document import Document, Snapshot
from vtmodel.document.orders import Solved, changes_since_orders, issue_orders, saved_plan_as_orders, solve_leg
from vtmodel.document.return_leg import return_warning, round_trip, with_return_leg
from vtmodel.i18n import tr
from vtmodel.inputs.edits import set_setting
from vtmodel.inputs.findings import Finding, SaveError, WorkbookError, errors
from vtmodel.replanning.round_trip import RoundTrip
from vtmodel.solution import Status, UnsupportedRuleError
from vtmodel.workbook.read.reading import read_document
from vtmodel.workbook.write.overwriting import check_target

_EXITS = {Status.INFEASIBLE: Exit.NO_PLAN, Status.UNKNOWN: Exit.UNDECIDED}


def solve_file(args: argparse.Namespace) -> Exit:
    returning = args.round_trip or args.turnaround is not None
    _check_options(args, returning)
    reading = read_document(args.file, date_order=args.date_order)
    # The return leg's inputs are either left alone or made afresh, so their faults do not stop the outbound.
    findings = tuple(finding for finding in reading.findings if not finding.returning)
    if errors(findings):
        raise WorkbookError(*findings)
    tell(*findings)

    main = _with_options(_with_direction(reading.document.main, args.direction), args)
    if returning and main.scenario and main.scenario.backhaul:
        raise UsageError(tr("This plan is a backhaul already. A return is planned from an outbound plan."))
    stop = threading.Event()
    legs = [_solve(main, args, stop)]
    document = replace(reading.document, main=legs[0].snapshot)
    if returning and legs[0].solution.status not in _EXITS:
        document = with_return_leg(document, args.turnaround)
        legs.append(_solve(_with_options(document.leg(returning=True), args), args, stop))
        document = document.with_leg(legs[1].snapshot, returning=True)
    elif warning := return_warning(document):
        tell(warning)

    status = _EXITS.get(legs[-1].solution.status, Exit.OK)
    if args.output:
        try:
            _save(args, document, len(legs) if args.issue and status == Exit.OK else 0)
        except SaveError as error:  # the result is still printed, so the solve is not lost
            tell(tr("Error: {reason}", reason=error))
            status = Exit.BAD_INPUT
    trip = round_trip(document) if len(legs) == 2 and legs[1].solution.status not in _EXITS else None
    if args.json:
        print_json(_record(legs, trip, findings))
    else:
        print("\n".join(_lines(legs, trip)), flush=True)
    return status


def _check_options(args: argparse.Namespace, returning: bool) -> None:
    """Before the solve, which may take long."""
    if args.method == "printed" and (args.output or returning):
        raise UsageError(tr("--method printed gives a bound, not a plan, so there is nothing to save or return from."))
    if args.issue and not args.output:
        raise UsageError(tr("--issue needs --output, the workbook in which the orders are recorded."))
    if args.output:
        check_target(args.output)


def _with_direction(leg: Snapshot, direction: str | None) -> Snapshot:
    """A plan and orders for one direction say nothing about the other."""
    if direction is None or leg.scenario is None or leg.scenario.settings.direction == direction:
        return leg
    return Snapshot(set_setting(leg.inputs, "direction", direction.capitalize()))


def _with_options(leg: Snapshot, args: argparse.Namespace) -> Snapshot:
    inputs = leg.inputs
    if args.price_per_change is not None:
        inputs = set_setting(inputs, "price_per_change", args.price_per_change)
    if args.now is not None:
        inputs = set_setting(inputs, "now", args.now)
        if not isinstance(inputs.setting("now"), datetime if inputs.dated else int | float):
            example = "2027-03-01T14:00" if inputs.dated else "14.5"
            raise UsageError(
                tr("--now {text} cannot be read. Write it like {example}.", text=args.now, example=example)
            )
    replanning = inputs.setting("now") is not None or inputs.setting("price_per_change")
    if replanning and leg.plan is not None and args.method != "printed":
        if leg.orders is None:
            tell(tr("No orders were issued, so the saved plan stands for them, timed on the inputs as they are now."))
        elif leg.orders.plan and leg.orders.plan.escorts() != leg.plan.escorts():
            tell(tr("The saved plan was never issued. Changes, and what has sailed, count from the earlier orders."))
        leg = saved_plan_as_orders(leg)
    return replace(leg, inputs=inputs)


def _solve(leg: Snapshot, args: argparse.Namespace, stop: threading.Event) -> Solved:
    options = {"method": args.method, "time_limit_s": args.time_limit, "seed": args.seed, "stop": stop}
    try:
        solved = interruptible(lambda: solve_leg(leg, on_progress=ProgressLines(), **options), stop)
    except UnsupportedRuleError as error:
        raise UsageError(str(error)) from error
    tell(*solved.notes)
    reasons = [f"{conflict.message} {conflict.cure}" for conflict in solved.solution.conflicts]
    if solved.solution.status == Status.INFEASIBLE:
        tell(tr("No plan serves every vessel."))
    elif solved.solution.status == Status.UNKNOWN:
        tell(tr("No plan for every vessel was found in the time allowed."))
    tell(*(f"  {reason}" for reason in reasons))
    return solved


def _save(args: argparse.Namespace, document: Document, legs_to_issue: int) -> None:
    from vtmodel.workbook.write.writing import write_document

    for returning in (False, True)[:legs_to_issue]:
        document = document.with_leg(issue_orders(document.leg(returning)), returning)
    write_document(args.output, document)
    tell(tr("Wrote {file}.", file=args.output))
    if args.issue and not legs_to_issue:
        tell(tr("No orders were issued, because the plan does not serve every vessel."))


def _record(legs: list[Solved], trip: RoundTrip | None, findings: tuple[Finding, ...]) -> records.Record:
    first, *back = (_leg_record(leg) for leg in legs)
    if back:
        first["return"] = back[0]
    if trip:
        first["round_trip"] = records.round_trip_record(trip)
    return first | {"findings": records.finding_records(findings)}


def _leg_record(leg: Solved) -> records.Record:
    scenario = leg.snapshot.scenario
    assert scenario is not None
    record = records.solution_record(scenario, leg.solution)
    if leg.solution.plan is not None and (changes := changes_since_orders(leg.snapshot)):
        record["changes"] = records.changes_record(scenario.clock, changes)
    return record | {"notes": leg.notes}


def _lines(legs: list[Solved], trip: RoundTrip | None) -> Iterator[str]:
    for leg in legs:
        scenario = leg.snapshot.scenario
        assert scenario is not None
        if leg is not legs[0]:
            yield from text.heading(tr("Return"))
        yield from text.solution_lines(scenario, leg.solution)
        if leg.solution.plan is not None and (changes := changes_since_orders(leg.snapshot)):
            yield from text.change_lines(scenario, changes)
        if trip and leg is legs[-1]:
            yield from text.round_trip_lines(scenario, trip)
