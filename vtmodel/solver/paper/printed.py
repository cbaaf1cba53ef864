"""The paper's model as published. Its optimum is a lower bound, for its schedules cannot always be sailed."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from vtmodel.features import Feature
from vtmodel.i18n import tr
from vtmodel.scenario import Scenario
from vtmodel.solution import UnsailableLeg
from vtmodel.solver.base.run import Outcome, Run
from vtmodel.solver.mip import cbc
from vtmodel.solver.paper.compact_model import PaperModel, add_rows, direct_h, hours_out, refuse_beyond
from vtmodel.solver.paper.printed_unlinked import PrintedAnswer, free_successions, solve_unlinked

HONOURED = frozenset({Feature.NOW})
"""The paper has no operating rules, but Now only moves ready times."""
_ROUNDING_H = 1e-4
"""CBC writes times with eight digits."""


def solve_printed(scenario: Scenario, run: Run) -> Outcome:
    """The bound, and the legs of its schedule that no ship can sail. It never gives a plan."""
    answer = printed_optimum(scenario, run)
    legs = tuple(leg for leader in scenario.leaders for leg in _unsailable_legs(scenario, leader.key, answer))
    return Outcome(None, answer.lower_bound, infeasible=answer.infeasible, unsailable_legs=legs)


def printed_optimum(scenario: Scenario, run: Run) -> PrintedAnswer:
    """The published model's optimum if `proven`, else a bound below it. Raises UnsupportedRuleError.

    The model without (9) to (11) is a relaxation, and far quicker. Where its optimum can meet those rows at no cost,
    as it nearly always can with more followers than ports, it is the optimum of the whole.
    """
    refuse_beyond(scenario, "printed", HONOURED)
    relaxed = solve_unlinked(scenario, run)
    longest = max(map(len, relaxed.trains.values()), default=0)
    if not relaxed.proven or longest - 1 <= free_successions(scenario):
        return relaxed
    whole = solve_as_published(scenario, run)
    return replace(whole, lower_bound=max(whole.lower_bound, relaxed.lower_bound))


def solve_as_published(scenario: Scenario, run: Run) -> PrintedAnswer:
    """Every row of [M1] or [M2], and no other."""
    model = PaperModel(scenario)
    add_rows(model.problem, model.rows(), run)
    answer = cbc.minimise(model.problem, run)
    trains: dict[str, dict[str, float]] = {}
    for (lead, f), member in model.leads.items():
        if answer.values and answer.is_set(member):
            travel_h = answer.values.get(model.travel[f].name, 0.0)
            trains.setdefault(model.vessels[lead].key, {})[model.vessels[f].key] = travel_h
    return PrintedAnswer(trains, max(0.0, answer.lower_bound * model.unit), answer.proven, answer.infeasible)


def _unsailable_legs(scenario: Scenario, leader: str, answer: PrintedAnswer) -> Iterator[UnsailableLeg]:
    travel_h = answer.trains.get(leader, {})
    followers = [scenario.follower_named[name] for name in travel_h]
    stops = sorted({(max(travel_h[ship.key], direct_h(scenario, ship)), ship.port) for ship in followers})
    for (near_h, near), (far_h, far) in pairwise(stops):
        allowed_h, needed_h = far_h - near_h, hours_out(scenario, near, far)
        if allowed_h < needed_h - _ROUNDING_H:
            origin, destination = (far, near) if scenario.backhaul else (near, far)
            message = tr(
                "{leader} is given {allowed:.1f} h from {origin} to {destination}, but the leg takes {needed:.1f} h.",
                leader=leader,
                allowed=allowed_h,
                origin=origin,
                destination=destination,
                needed=needed_h,
            )
            yield UnsailableLeg(
                leader=leader,
                origin=origin,
                destination=destination,
                allowed_h=allowed_h,
                needed_h=needed_h,
                message=message,
            )
