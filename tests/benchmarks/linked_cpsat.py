"""Linked voyages, closed ports and waiting costs as a CP-SAT model, in whole minutes.

It knows one speed, no call times and no river, and lets a train wait anywhere. It shares nothing with the solver.
"""

import time
from itertools import permutations

from ortools.sat.python import cp_model

from tests.benchmarks.solver_cpsat import WORKERS

SPARE_H = 200
"""The horizon runs this long past the last Due."""


def solve_cpsat(scenario, limit_s):
    """Returns the cost (None without a plan), the bound and the seconds."""
    began, model = time.perf_counter(), cp_model.CpModel()
    end = _minutes(max(voyage.due_h for voyage in scenario.voyages) + SPARE_H)

    def open_time(port):
        spans = scenario.calendars[port].spans(0, end / 60) if port in scenario.calendars else []
        closed = cp_model.Domain.from_intervals([[_minutes(one.from_h) + 1, _minutes(one.to_h) - 1] for one in spans])
        return model.new_int_var_from_domain(closed.complement().intersection_with(cp_model.Domain(0, end)), "")

    starts = {voyage.key: open_time(scenario.ends(voyage)[0]) for voyage in scenario.voyages}
    ends = {voyage.key: open_time(scenario.ends(voyage)[1]) for voyage in scenario.voyages}
    seats = {follower.key: [] for follower in scenario.followers}
    for leader in scenario.leaders:
        back = scenario.is_backhaul(leader)
        followers = [one for one in scenario.followers if scenario.is_backhaul(one) == back]
        first, last = scenario.ends(leader)
        ports = sorted({one.port for one in followers})
        calls = {port: (open_time(port), open_time(port), model.new_bool_var("")) for port in ports}
        # Node 0 is both ends of the leader's voyage.
        leaves = [(first, starts[leader.key]), *((port, calls[port][1]) for port in ports)]
        comes = [(last, ends[leader.key]), *((port, calls[port][0]) for port in ports)]
        arcs = [(i, i, ~calls[port][2]) for i, port in enumerate(ports, 1)]
        for i, j in [(0, 0), *permutations(range(len(leaves)), 2)]:
            arcs.append((i, j, model.new_bool_var("")))
            leg = _leg(scenario, leaves[i][0], comes[j][0])
            model.add(comes[j][1] >= leaves[i][1] + leg).only_enforce_if(arcs[-1][2])
            for _, _, made in calls.values() if i == j else ():
                model.add_implication(arcs[-1][2], ~made)
        model.add_circuit(arcs)
        for came, left, _ in calls.values():
            model.add(left >= came)
        aboard = [model.new_bool_var("") for _ in followers]
        for follower, seat in zip(followers, aboard, strict=True):
            came, left, made = calls[follower.port]
            model.add_implication(seat, made)
            model.add(starts[follower.key] == (left if back else starts[leader.key])).only_enforce_if(seat)
            model.add(ends[follower.key] == (ends[leader.key] if back else came)).only_enforce_if(seat)
            seats[follower.key].append(seat)
        if leader.max_followers is not None:
            model.add(sum(aboard) <= leader.max_followers)
    for own in seats.values():
        model.add_exactly_one(own)

    cost = 0
    for voyage in scenario.voyages:
        start, arrival, late = starts[voyage.key], ends[voyage.key], model.new_int_var(0, end, "")
        model.add(start >= _minutes(voyage.ready_h))
        under_way = model.new_int_var(_leg(scenario, *scenario.ends(voyage)), end, "")
        model.add(arrival == start + under_way)
        model.add(late >= arrival - _minutes(voyage.due_h))
        if before := scenario.voyage_before.get(voyage.key):
            model.add(start >= ends[before.key] + _minutes(scenario.turnaround_h(voyage)))
        cost += int(voyage.cost_per_h) * under_way + int(voyage.penalty_per_h) * late
        cost += int(voyage.waiting_cost_per_h) * (start - _minutes(voyage.ready_h))
    model.minimize(cost)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit_s, WORKERS
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value / 60 if found else None, solver.best_objective_bound / 60, time.perf_counter() - began


def _leg(scenario, origin, destination):
    return _minutes(scenario.network.distance_nm(origin, destination) / scenario.settings.speed_kn)


def _minutes(hours):
    if abs(60 * hours - round(60 * hours)) > 1e-4:
        raise ValueError(f"{hours} h is not a whole number of minutes")
    return round(60 * hours)
