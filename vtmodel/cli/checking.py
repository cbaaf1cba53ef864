"""Carries out `vesseltrain check`: the findings on the input, and a saved plan priced again on today's inputs."""

import argparse
from collections.abc import Iterator

from vtmodel.cli import records, text
from vtmodel.cli.console import Exit, print_json, tell
from vtmodel.document.document import Snapshot
from vtmodel.document.return_leg import return_warning, round_trip
from vtmodel.i18n import tr
from vtmodel.inputs.findings import WorkbookError, errors
from vtmodel.solution import Status
from vtmodel.workbook.read.reading import read_document


def check_file(args: argparse.Namespace) -> Exit:
    reading = read_document(args.file, date_order=args.date_order)
    if errors(reading.findings):
        raise WorkbookError(*reading.findings)
    document = reading.document
    main, back, trip = document.main, document.return_leg, round_trip(document)
    notes = [warning] if (warning := return_warning(document)) else []
    tell(*reading.findings, *notes)

    if args.json:
        record = _record(main)
        if back:
            record["return"] = _record(back)
        if trip:
            record["round_trip"] = records.round_trip_record(trip)
        print_json(record | {"notes": notes, "findings": records.finding_records(reading.findings)})
    else:
        lines = [*_lines(main)]
        if back:
            lines += (*text.heading(tr("Return")), *_lines(back))
        if trip and main.scenario:
            lines += text.round_trip_lines(main.scenario, trip)
        print("\n".join(lines), flush=True)
    return Exit.NO_PLAN if any(leg.schedule and not leg.schedule.sailable for leg in document.legs) else Exit.OK


def _record(leg: Snapshot) -> records.Record:
    if not (leg.scenario and leg.plan and leg.schedule):
        return {"status": "valid"}
    return {
        "status": (leg.status or Status.FEASIBLE) if leg.schedule.sailable else "broken",
        "out_of_date": leg.out_of_date,
        "lower_bound": leg.lower_bound if leg.schedule.sailable else None,
        "gap": leg.gap,
        **records.plan_record(leg.scenario, leg.plan, leg.schedule),
    }


def _lines(leg: Snapshot) -> Iterator[str]:
    scenario = leg.scenario
    assert scenario is not None
    counts = {"ports": len(scenario.ports), "leaders": len(scenario.leaders), "followers": len(scenario.followers)}
    yield tr("The input can be used. Ports: {ports}; leaders: {leaders}; followers: {followers}.", **counts)
    if leg.plan is None or leg.schedule is None:
        yield tr("No plan is saved in it.")
        return
    if leg.out_of_date:
        yield tr("The inputs have changed since the saved plan was made. It is priced here on today's inputs.")
    if not leg.schedule.sailable:
        yield tr("The saved plan breaks these rules:")
        yield from (f"  {broken.message}" for broken in leg.schedule.broken_rules)
    elif leg.status == Status.OPTIMAL:
        yield tr("The saved plan breaks no rule, and was proven optimal.")
    else:
        yield tr("The saved plan breaks no rule.")
    yield ""
    yield from text.plan_lines(scenario, leg.plan, leg.schedule)
