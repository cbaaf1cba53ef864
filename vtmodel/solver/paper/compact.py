"""The paper's model, repaired so that its plans can be sailed: a cross-check and a baseline for `auto`."""

from collections.abc import Callable, Iterator
from itertools import chain, groupby, permutations

import pulp

from vtmodel.clock import SLACK_H
from vtmodel.features import Feature
from vtmodel.plan import Call, Crewed, Plan, Train
from vtmodel.scenario import Scenario
from vtmodel.solver.base.run import Outcome, Run
from vtmodel.solver.mip import cbc
from vtmodel.solver.mip.answer import Answer
from vtmodel.solver.paper.compact_model import PaperModel, add_rows, direct_h, refuse_beyond

HONOURED = frozenset(
    {
        Feature.CALL_TIME,
        Feature.LATEST,
        Feature.CREWS,
        Feature.ESCORTS,
        Feature.PINS,
        Feature.NOW,
        Feature.PRICE_PER_CHANGE,
    }
)


def solve_compact(
    scenario: Scenario, run: Run, minimise: Callable[[pulp.LpProblem, Run], Answer] = cbc.minimise_keeping_best
) -> Outcome:
    """Raises UnsupportedRuleError for a rule that is not HONOURED."""
    refuse_beyond(scenario, "compact", HONOURED)
    model = PaperModel(scenario)
    model.problem.objective += pulp.lpSum(_operating_costs(model)) / model.unit
    add_rows(model.problem, chain(model.rows(), _repairs(model), _operating_rows(model)), run)
    answer = minimise(model.problem, run)
    plan = None if answer.values is None else _plan(model, answer)
    return Outcome(plan, max(0.0, answer.lower_bound * model.unit), infeasible=answer.infeasible)


def _repairs(model: PaperModel) -> Iterator[pulp.LpConstraint]:
    """As published, (10) can be met by pairs from other trains, or by a cycle among followers for one port."""
    count = len(model.followers)
    for (lead, f), member in model.leads.items():
        others = [k for k in model.followers if k != f]
        yield pulp.lpSum(model.next[lead, f, k] for k in others) <= member
        yield pulp.lpSum(model.next[lead, k, f] for k in others) <= member
    place = {f: model.problem.add_variable(f"p{f}", 0, count - 1) for f in model.followers}
    for k, f in permutations(model.followers, 2):
        yield place[f] >= place[k] + 1 - count * (1 - pulp.lpSum(model.next[lead, k, f] for lead in model.leaders))


def _operating_rows(model: PaperModel) -> Iterator[pulp.LpConstraint]:
    """Latest and pins. Call times, escorts, crews and Now are already in the model's own rows."""
    scenario = model.scenario
    for v, vessel in enumerate(model.vessels):
        yield from model.arrival_rows(v, vessel.latest_h, SLACK_H / 2)
    for f, follower in zip(model.followers, scenario.followers, strict=True):
        if follower.pinned_to is not None:
            allowed = (lead for lead, leader in enumerate(scenario.leaders) if follower.may_follow(leader))
            yield pulp.lpSum(model.leads[lead, f] for lead in allowed) == 1


def _operating_costs(model: PaperModel) -> Iterator[pulp.LpAffineExpression]:
    scenario = model.scenario
    before = scenario.orders.escorts() if scenario.orders else {}
    for f, follower in zip(model.followers, scenario.followers, strict=True):
        choices: dict[str | None, pulp.LpVariable] = {
            model.vessels[lead].key: model.leads[lead, f] for lead in model.leaders
        }
        if follower.crewed_cost_per_h is not None:
            # Outside any train a follower's times fall to those of sailing direct, so only its rate differs.
            choices[None] = model.crewed[f]
            yield (follower.crewed_cost_per_h - follower.cost_per_h) * direct_h(scenario, follower) * model.crewed[f]
        for leader, chosen in choices.items():
            if before.get(follower.key, leader) != leader:
                yield scenario.settings.price_per_change * chosen


def _plan(model: PaperModel, answer: Answer) -> Plan:
    after = {k: f for (_, k, f), successive in model.next.items() if answer.is_set(successive)}
    trains = []
    for lead in model.leaders:
        order = [f for f in model.followers if answer.is_set(model.leads[lead, f]) and f not in after.values()]
        while order and order[-1] in after:
            order.append(after[order[-1]])
        members = [model.vessels[f] for f in (order[::-1] if model.scenario.backhaul else order)]
        calls = (
            Call(port, tuple(sorted(follower.key for follower in group)))
            for port, group in groupby(members, lambda follower: follower.port)
        )
        trains.append(Train(model.vessels[lead].key, tuple(calls)))
    crewed = (Crewed(model.vessels[f].key) for f, alone in model.crewed.items() if answer.is_set(alone))
    return Plan(tuple(trains), tuple(crewed))
