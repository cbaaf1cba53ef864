"""The optimum of a small scenario by plain enumeration, as a check on the evaluator and the solver.

It reads the scenario's fields and shares no arithmetic with the product: it has its own shortest ways, and it tries
every order of every set of followers with every leader at every speed, second calls at a port included.
"""

import math
from itertools import combinations, groupby, permutations, product

TOLERANCE_H = 1e-6


class Oracle:
    def __init__(self, scenario):
        self.scenario, self.settings = scenario, scenario.settings
        self.back = scenario.settings.direction == "backhaul"
        self.call_h = {port.name: port.call_time_h for port in scenario.ports}
        self.nm = shortest_ways([port.name for port in scenario.ports], scenario.distances_nm)
        self.ordered = {}
        if scenario.orders:
            self.ordered = {alone.follower: None for alone in scenario.orders.crewed}
            for train in scenario.orders.trains:
                self.ordered |= {name: train.leader for call in train.calls for name in call.followers}

    def optimum(self, fixed=()):
        """The least cost with the price of changes; infinite if no plan serves everyone."""
        unserved, cost = self.fewest_unserved(fixed)
        return math.inf if unserved else cost

    def fewest_unserved(self, fixed=()):
        """The fewest vessels that must be left out, and the least cost of the rest. `fixed` trains stay as they are."""
        fleet = {vessel.name: vessel for vessel in (*self.scenario.leaders, *self.scenario.followers)}
        kept_cost, taken = 0.0, set()
        for train in fixed:
            followers = [fleet[name] for call in train.calls for name in call.followers]
            kept_cost += self.train_cost(fleet[train.leader], followers, train.speed_kn, train.sailed_h)
            taken |= {train.leader, *(follower.name for follower in followers)}
        free = frozenset(follower for follower in self.scenario.followers if follower.name not in taken)

        best = {frozenset(): (0, kept_cost)}  # by the followers that the leaders so far have taken
        for leader in (leader for leader in self.scenario.leaders if leader.name not in taken):
            trains = {
                frozenset(members): min(self.train_cost(leader, order) for order in permutations(members))
                for size in range(len(free) + 1)
                for members in combinations(free, size)
            }
            # A leader that cannot sail even alone cannot sail with followers either.
            choices = [(members, 0, cost) for members, cost in trains.items() if cost < math.inf]
            extended = {}
            for (used, (out, cost)), (members, left, more) in product(best.items(), choices or [(frozenset(), 1, 0)]):
                if not used & members:
                    known = extended.get(used | members, (math.inf, math.inf))
                    extended[used | members] = min(known, (out + left, cost + more))
            best = extended

        alone = {follower: self.crewed_cost(follower) for follower in free}
        return min(
            (
                out + sum(alone[follower] == math.inf for follower in free - used),
                cost + sum(alone[follower] for follower in free - used if alone[follower] < math.inf),
            )
            for used, (out, cost) in best.items()
        )

    def train_cost(self, leader, followers, speed_kn=None, sailed_h=None):
        """With the followers in sailing order, at the best speed; infinite if that breaks a rule."""
        if leader.max_followers is not None and len(followers) > leader.max_followers:
            return math.inf
        if any(follower.pinned_to not in (None, leader.name) for follower in followers):
            return math.inf
        if leader.port == self.scenario.hub and not followers:
            return 0.0
        speeds = [speed_kn] if speed_kn else self._speeds([leader, *followers])
        changes = sum(self._change(follower, leader.name) for follower in followers)
        return changes + min(self._sail(leader, followers, speed, sailed_h) for speed in speeds)

    def crewed_cost(self, follower):
        if follower.crewed_cost_per_h is None or follower.pinned_to is not None:
            return math.inf
        way = (follower.port, self.scenario.hub) if self.back else (self.scenario.hub, follower.port)
        costs = []
        for speed in self._speeds([follower]):
            hours = self.nm[way] / speed
            sailing = follower.crewed_cost_per_h * self._factor(speed) * hours
            costs.append(sailing + self._lateness(follower, self._ready(follower) + hours))
        return min(costs) + self._change(follower, None)

    def _sail(self, leader, followers, speed, sailed_h):
        """Walk the route with a clock that starts at zero, then move the clock on until everyone is ready."""
        calls = [(port, list(group)) for port, group in groupby(followers, lambda follower: follower.port)]
        at, end = (leader.port, self.scenario.hub) if self.back else (self.scenario.hub, leader.port)
        aboard = [leader] if self.back else [leader, *followers]
        leaves, arrives = {vessel.name: 0.0 for vessel in aboard}, {}
        clock = cost = 0.0
        for number, (port, handed_over) in enumerate([*calls, (end, [])], 1):
            hours = self.nm[at, port] / speed
            cost += hours * self._factor(speed) * sum(vessel.cost_per_h for vessel in aboard)
            clock, at = clock + hours, port
            if not self.back:
                aboard = [vessel for vessel in aboard if vessel not in handed_over]
                arrives |= {vessel.name: clock for vessel in handed_over}
            at_home = port == leader.port and number == (1 if self.back else len(calls))
            if handed_over and not at_home:
                clock += self.call_h[port]
                cost += self.call_h[port] * sum(vessel.cost_per_h for vessel in aboard)
            if self.back:
                aboard = aboard + handed_over
                leaves |= {vessel.name: clock for vessel in handed_over}
        arrives |= {vessel.name: clock for vessel in aboard}

        members = [leader, *followers]
        start = max(self._ready(v) - leaves[v.name] for v in members) if sailed_h is None else sailed_h
        return cost + sum(self._lateness(vessel, start + arrives[vessel.name]) for vessel in members)

    def _speeds(self, members):
        tops = [vessel.max_speed_kn for vessel in members if vessel.max_speed_kn is not None]
        listed = [self.settings.speed_kn, *self.settings.other_speeds_kn]
        listed += [top for top in tops if top < self.settings.speed_kn]
        return [speed for speed in listed if all(speed <= top for top in tops)]

    def _factor(self, speed):
        share = self.settings.fuel_share
        return (1 - share) + share * (speed / self.settings.speed_kn) ** 3

    def _ready(self, vessel):
        return vessel.ready_h if self.settings.now_h is None else max(vessel.ready_h, self.settings.now_h)

    def _change(self, follower, leader_name):
        moved = follower.name in self.ordered and self.ordered[follower.name] != leader_name
        return self.settings.price_per_change if moved else 0.0

    @staticmethod
    def _lateness(vessel, arrival):
        if vessel.latest_h is not None and arrival > vessel.latest_h + TOLERANCE_H:
            return math.inf
        late = 0.0 if vessel.due_h is None else arrival - vessel.due_h
        return vessel.penalty_per_h * late if late > TOLERANCE_H else 0.0


def shortest_ways(names, table):
    """A blank takes the opposite direction's value; any leg may go by way of other ports."""
    nm = {}
    for (i, origin), (j, destination) in product(enumerate(names), repeat=2):
        given = table[j][i] if table[i][j] is None else table[i][j]
        nm[origin, destination] = 0.0 if i == j else math.inf if given is None else given
    for via, origin, destination in product(names, repeat=3):
        nm[origin, destination] = min(nm[origin, destination], nm[origin, via] + nm[via, destination])
    return nm
