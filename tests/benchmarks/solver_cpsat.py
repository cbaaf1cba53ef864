"""The paper's problem as an OR-Tools CP-SAT model: for each leader, a circuit over the ports.

Circuits over ports, not followers, are the fair form: a train never gains by calling at a port twice, and the model
is a fraction of the size. Times are whole minutes, which is exact for the dated Bohai fleets that it is given.
"""

import time
from itertools import permutations

from ortools.sat.python import cp_model

from vtmodel.plan import Call, Plan, Train

WORKERS = 8
"""Also on two cores: with fewer, CP-SAT leaves most of its portfolio of searches out."""


def minutes(hours):
    if abs(hours * 60 - round(hours * 60)) > 1e-6:
        raise ValueError("this model needs times in whole minutes")
    return round(hours * 60)


class Circuits:
    """Routes run from the hub outwards; a backhaul sails them in reverse, and its hub time is the arrival."""

    def __init__(self, scenario):
        self.scenario, self.model = scenario, cp_model.CpModel()
        self.ports = [scenario.hub, *sorted({follower.port for follower in scenario.followers})]
        everywhere = {scenario.hub, *(vessel.port for vessel in scenario.voyages)}
        self.longest = len(self.ports) * max(self.leg(a, b) for a, b in permutations(everywhere, 2))
        self.last_ready = max(minutes(vessel.ready_h) for vessel in scenario.voyages)
        self.hub_time, self.travel, self.member, self.arc = {}, {}, {}, {}
        self.model.minimize(sum(self.add_vessel(vessel) for vessel in scenario.voyages))
        for leader in scenario.leaders:
            self.add_train(leader)
        for follower in scenario.followers:
            self.model.add_exactly_one(self.member[leader, follower] for leader in scenario.leaders)

    def leg(self, near, far):
        way = (far, near) if self.scenario.backhaul else (near, far)
        return minutes(self.scenario.network.distance_nm(*way) / self.scenario.settings.speed_kn)

    def add_vessel(self, vessel):
        """Returns its cost, times 60."""
        model, back, ready = self.model, self.scenario.backhaul, minutes(vessel.ready_h)
        travel = self.travel[vessel] = model.new_int_var(self.leg(self.scenario.hub, vessel.port), self.longest, "")
        hub_time = self.hub_time[vessel] = model.new_int_var(ready, self.last_ready + back * self.longest, "")
        late = model.new_int_var(0, self.last_ready + self.longest, "")
        if back:
            model.add(hub_time >= ready + travel)
        model.add(late >= (hub_time if back else hub_time + travel) - minutes(vessel.due_h))
        return round(vessel.cost_per_h) * travel + round(vessel.penalty_per_h) * late

    def add_train(self, leader):
        model, ports, hub = self.model, self.ports, self.scenario.hub
        reached = {port: model.new_int_var(self.leg(hub, port), self.longest, "") for port in ports[1:]} | {hub: 0}
        skipped = {port: model.new_bool_var("") for port in ports}
        arcs = [(i, i, skipped[port]) for i, port in enumerate(ports)]
        length = self.leg(hub, leader.port) * skipped[hub]
        for (i, near), (j, far) in permutations(enumerate(ports), 2):
            used = self.arc[leader, near, far] = model.new_bool_var("")
            arcs.append((i, j, used))
            length += self.leg(near, far if j else leader.port) * used  # the arc that closes the circuit goes home
            if j:
                model.add(reached[far] == reached[near] + self.leg(near, far)).only_enforce_if(used)
        model.add_circuit(arcs)
        model.add(self.travel[leader] == length)

        members = {follower: model.new_bool_var("") for follower in self.scenario.followers}
        for follower, member in members.items():
            self.member[leader, follower] = member
            model.add_implication(member, ~skipped[follower.port])
            model.add(self.travel[follower] == reached[follower.port]).only_enforce_if(member)
            model.add(self.hub_time[follower] == self.hub_time[leader]).only_enforce_if(member)
        for port in ports[1:]:
            model.add_implication(skipped[hub], skipped[port])
            model.add_bool_or(skipped[port], *(member for ship, member in members.items() if ship.port == port))
        if leader.max_followers is not None:
            model.add(sum(members.values()) <= leader.max_followers)

    def plan(self, solver):
        trains = []
        for leader in self.scenario.leaders:
            after = {near: far for (own, near, far), used in self.arc.items() if own is leader and solver.value(used)}
            members = [ship for ship in self.scenario.followers if solver.value(self.member[leader, ship])]
            calls, port = [], self.scenario.hub
            while (port := after.get(port, self.scenario.hub)) != self.scenario.hub:
                calls.append(Call(port, tuple(ship.name for ship in members if ship.port == port)))
            trains.append(Train(leader.name, tuple(calls[::-1] if self.scenario.backhaul else calls)))
        return Plan(tuple(trains))


class FirstSolution(cp_model.CpSolverSolutionCallback):
    at = None

    def on_solution_callback(self):
        self.at = self.at or time.perf_counter()


def solve_cpsat(scenario, limit_s):
    """The plan or None, the bound, and the seconds to the first plan. Building the model counts."""
    began, circuits = time.perf_counter(), Circuits(scenario)
    solver, first = cp_model.CpSolver(), FirstSolution()
    solver.parameters.max_time_in_seconds = max(0.0, limit_s - (time.perf_counter() - began))
    solver.parameters.num_workers = WORKERS
    if solver.solve(circuits.model, first) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, solver.best_objective_bound / 60, None
    return circuits.plan(solver), solver.best_objective_bound / 60, first.at - began
