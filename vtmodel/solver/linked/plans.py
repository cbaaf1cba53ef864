"""Plans as the kernels hold them, and the way between these and the model's plans."""

from collections.abc import Iterable
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import groupby
from typing import NamedTuple

import numpy as np

from vtmodel.plan import Call, Crewed, Hint, Plan, Train
from vtmodel.solver.linked.kernels.model import Array
from vtmodel.solver.linked.kernels.timetable import STATE, STAYS, Timetable
from vtmodel.solver.linked.problem import Problem


class Draft(NamedTuple):
    """A train by its numbers. Without a speed, the kernel chooses its timing."""

    head: int
    followers: tuple[int, ...] = ()
    """From the hub outwards."""
    speed: int = STAYS
    anchor_h: float = -np.inf


def drafts_of_plan(problem: Problem, plan: Plan) -> list[Draft]:
    """As much of an earlier plan as today's pins, limits and locks allow."""
    speeds_kn, rows = problem.speeds["kn"].tolist(), problem.rows
    drafts = []
    decisions: list[Train | Crewed] = [*plan.trains, *plan.crewed]
    for decision in decisions:
        if (head := problem.number.get(decision.key)) is None:
            continue
        followers: list[int] = []
        if isinstance(decision, Train):
            known = [problem.number[key] for key in decision.followers if key in problem.number]
            followers = [one for one in known if problem.model.change_price[head, one] < np.inf][: rows["places"][head]]
        draft = Draft(head, tuple(reversed(followers) if rows["back"][head] else followers))
        if decision.hint and decision.hint.speed_kn in speeds_kn:
            draft = draft._replace(speed=speeds_kn.index(decision.hint.speed_kn), anchor_h=decision.hint.anchor_h)
        drafts.append(draft)
    return drafts


def drafts_of_table(table: Timetable) -> list[Draft]:
    heads = np.flatnonzero(table.states["train"] == np.arange(len(table.states))).tolist()
    states = table.states[heads]
    return [
        Draft(head, tuple(table.followers[head, :size].tolist()) if size else (), speed, anchor_h)
        for head, size, speed, anchor_h in zip(
            heads, states["size"].tolist(), states["speed"].tolist(), states["anchor_h"].tolist(), strict=True
        )
    ]


def table_of(problem: Problem, drafts: Iterable[Draft]) -> tuple[Timetable, Array]:
    """A timetable that is yet to be timed, and the order in which to time its trains. Whoever is in none is alone.

    Where trains wait for each other in a circle, followers are taken out until they do not.
    """
    count = len(problem.voyages)
    trains = {draft.head: draft for draft in drafts}
    for head, members in problem.locked.items():
        trains[head] = trains.get(head, Draft(head))._replace(followers=tuple(members))
    train_of = list(range(count))
    for draft in trains.values():
        for follower in draft.followers:
            train_of[follower] = draft.head
    while circle := sailing_order(problem.rows, train_of).circle:
        for head in [head for head in circle if head in trains and head not in problem.locked]:
            for follower in trains.pop(head).followers:
                train_of[follower] = follower

    states = np.zeros(count, STATE)
    states["train"], states["speed"], states["start_h"], states["end_h"] = train_of, STAYS, np.inf, -np.inf
    table = Timetable(states, np.zeros((problem.leaders + 1, problem.longest + 1), np.int64))
    for head, followers, speed, anchor_h in trains.values():
        states["size"][head], states["speed"][head], states["anchor_h"][head] = len(followers), speed, anchor_h
        if followers:
            table.followers[head, : len(followers)] = followers
    return table, np.array(sailing_order(problem.rows, train_of).heads, np.int64)


class Order(NamedTuple):
    heads: list[int]
    """Each after the trains that bring its ships. Empty if there is a circle."""
    circle: list[int]
    """Trains that wait for each other."""


def sailing_order(rows: Array, train_of: list[int]) -> Order:
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(train_of, ()))
    for earlier, later in enumerate(rows["after"].tolist()):
        if later >= 0:
            sorter.add(train_of[later], train_of[earlier])
    try:
        return Order([*sorter.static_order()], [])
    except CycleError as error:
        return Order([], error.args[1][1:])


def plan_of(problem: Problem, drafts: Iterable[Draft]) -> Plan:
    """With the fixed trains, and with a hint on each train that has yet to sail."""
    trains = {train.key: train for train in problem.fixed.plan.trains}
    crewed = {alone.key: alone for alone in problem.fixed.plan.crewed}
    for head, followers, speed, anchor_h in drafts:
        key = problem.voyages[head].key
        hint = None if speed == STAYS else Hint(float(problem.speeds["kn"][speed]), anchor_h)
        if key in problem.fixed.sailed:
            continue
        if key in trains:
            trains[key] = replace(trains[key], hint=hint)
        elif head < problem.leaders:
            in_order = (problem.voyages[i] for i in (followers[::-1] if problem.rows["back"][head] else followers))
            stops = groupby(in_order, key=lambda follower: follower.port)
            calls = tuple(Call(port, tuple(sorted(one.key for one in group))) for port, group in stops)
            trains[key] = Train(key, calls, hint=hint)
        elif hint:
            crewed[key] = Crewed(key, hint=hint)
    return Plan(tuple(trains.values()), tuple(crewed.values()))
