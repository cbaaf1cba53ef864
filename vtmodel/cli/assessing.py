"""Carries out `vesseltrain risk`, and words a plan's risk for it and for `solve --sturdy`."""

import argparse
import math
import threading
from collections.abc import Iterator

from vtmodel.cli import records
from vtmodel.cli.console import Exit, UsageError, print_json, tell
from vtmodel.cli.file_argument import open_document
from vtmodel.cli.progress import ProgressLines, interruptible
from vtmodel.cli.text import aligned, money
from vtmodel.document.document import Snapshot
from vtmodel.document.solving import solve_snapshot
from vtmodel.i18n import tr
from vtmodel.risk.assessment import Risk, assess
from vtmodel.risk.delays import MOST_DRAWS, has_delays, no_delays_text
from vtmodel.risk.margins import Margins
from vtmodel.scenario import Scenario
from vtmodel.solution import Status


def assess_file(args: argparse.Namespace) -> Exit:
    if not 1 <= args.draws <= MOST_DRAWS:
        raise UsageError(tr("The number of draws must be between 1 and {most}.", most=MOST_DRAWS))
    if not 0 < args.time_limit < math.inf:
        raise UsageError(tr("The time limit must be above zero."))
    document, found = open_document(args)
    snapshot, failure = _with_plan(document.main, args.time_limit)
    scenario, plan, findings = snapshot.scenario, snapshot.plan, records.finding_records(found)
    if failure or scenario is None or plan is None:
        if args.json:
            print_json({"status": failure, "findings": findings})
        return Exit.UNDECIDED if failure == Status.UNKNOWN else Exit.NO_PLAN
    if not has_delays(scenario):
        tell(no_delays_text())
    risk, margins = assess(scenario, plan, args.draws, args.seed), Margins(scenario, plan)
    if args.json:
        trains = [_train_record(scenario, key, risk, margins) for key in margins.trains]
        status = snapshot.status or Status.FEASIBLE
        print_json({"status": status, **risk_record(scenario, risk), "trains": trains, "findings": findings})
    else:
        print("\n".join([*risk_lines(scenario, risk), *_train_lines(scenario, risk, margins)]), flush=True)
    return Exit.OK


def risk_record(scenario: Scenario, risk: Risk) -> records.Record:
    return {
        "draws": risk.draws,
        "seed": risk.seed,
        "total_cost": risk.planned_cost,
        "expected_cost": risk.expected_cost,
        "expected_conventional_cost": risk.expected_conventional_cost,
        "expected_saving": risk.expected_saving,
        "p90_cost": risk.p90_cost,
        "vessels": [
            {
                "name": voyage.name,
                "voyage": voyage.label,
                "on_time": risk.on_time[voyage.key],
                "past_latest": risk.past_latest.get(voyage.key, 0.0),
            }
            for voyage in scenario.voyages
            if voyage.key in risk.on_time
        ],
    }


def risk_lines(scenario: Scenario, risk: Risk) -> Iterator[str]:
    yield tr("Under delays ({draws:,} draws, seed {seed}):", draws=risk.draws, seed=risk.seed)
    figures = [
        (tr("Planned cost"), money(scenario, risk.planned_cost)),
        (tr("Expected cost"), money(scenario, risk.expected_cost)),
        (tr("Bad case (1 in 10)"), money(scenario, risk.p90_cost)),
        (tr("Expected conventional cost"), money(scenario, risk.expected_conventional_cost)),
        (tr("Expected saving"), f"{risk.expected_saving:z.1%}"),
    ]
    yield from aligned(figures, "  ")
    for key, share in risk.past_latest.items():
        yield tr("{vessel} misses her Latest in {share:.1%} of the draws.", vessel=key, share=share)


def _with_plan(snapshot: Snapshot, time_limit_s: float) -> tuple[Snapshot, str]:
    """The snapshot with a plan that can be sailed, or else the status that says why it has none."""
    if snapshot.schedule is None:
        stop = threading.Event()
        solved = interruptible(
            lambda: solve_snapshot(snapshot, time_limit_s=time_limit_s, on_progress=ProgressLines(), stop=stop), stop
        )
        if solved.solution.status in (Status.INFEASIBLE, Status.UNKNOWN):
            tell(tr("No plan for every vessel was found."))
            tell(*(f"  {conflict.message} {conflict.cure}" for conflict in solved.solution.conflicts))
            return snapshot, solved.solution.status
        return solved.snapshot, ""
    if snapshot.out_of_date:
        tell(tr("The inputs have changed since the saved plan was made. It is priced here on today's inputs."))
    if not snapshot.schedule.sailable:
        tell(tr("The saved plan breaks these rules:"), *(f"  {one.message}" for one in snapshot.schedule.broken_rules))
        tell(tr("Solve it again first."))
        return snapshot, "broken"
    return snapshot, ""


def _train_record(scenario: Scenario, key: str, risk: Risk, margins: Margins) -> records.Record:
    leader, margin = scenario.leader_named[key], margins.trains[key]
    return {
        "leader": leader.name,
        "voyage": leader.label,
        "on_time": risk.train_on_time[key],
        "held_by": margin.held_by,
        "margin_h": margin.hours if math.isfinite(margin.hours) else None,
    }


def _train_lines(scenario: Scenario, risk: Risk, margins: Margins) -> Iterator[str]:
    rows = [(tr("Train"), tr("All on time"), tr("Held by"), tr("Margin"))]
    rows += ((key, f"{risk.train_on_time[key]:.0%}", one.held_by, one.text) for key, one in margins.trains.items())
    yield from ("", *aligned(rows))
    with_due = [voyage.key for voyage in scenario.voyages if voyage.due_h is not None and voyage.key in risk.on_time]
    if with_due:
        yield ""
        yield from aligned([(tr("Vessel"), tr("On time")), *((key, f"{risk.on_time[key]:.0%}") for key in with_due)])
