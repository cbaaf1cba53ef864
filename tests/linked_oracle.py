"""The optimum of a small linked scenario by plain enumeration, as a check on the evaluator and the solver.

It reads the scenario's fields and shares no arithmetic with the product. It tries every plan, second calls at a port
included, and in each plan every speed and every hour at which each train could sail. So every time, and every part of
a leg, must be a whole number of hours. Then the best times are whole hours too. Labels must be numbers.
"""

import math
from functools import cache
from itertools import groupby, pairwise, permutations, product
from typing import NamedTuple

from tests.oracle import shortest_ways
from vtmodel.plan import Call, Crewed, Plan, Train


class Timing(NamedTuple):
    """Each member's hours, the head's first."""

    cost: float
    starts: tuple
    ends: tuple


class LinkedOracle:
    def __init__(self, scenario):
        self.scenario, self.settings, self.hub = scenario, scenario.settings, scenario.hub
        self.ports = {port.name: port for port in scenario.ports}
        self.nm = shortest_ways(list(self.ports), scenario.distances_nm)
        self.voyage = {voyage.key: voyage for voyage in (*scenario.leaders, *scenario.followers)}
        self.earlier = {
            key: sorted(
                (other for other in self.voyage.values() if other.name == one.name and _number(other) < _number(one)),
                key=_number,
                reverse=True,
            )
            for key, one in self.voyage.items()
        }
        self.period_h = math.lcm(*(int(closure.every_h) for closure in scenario.closures if closure.every_h))
        self.calm_from_h = max((one.to_h for one in scenario.closures if not one.every_h), default=-math.inf)
        self.ordered = {}
        if scenario.orders:
            self.ordered = {alone.follower: None for alone in scenario.orders.crewed}
            self.ordered |= {key: train.leader for train in scenario.orders.trains for key in _followers(train)}
        for method in ("_is_open", "_leg", "_stops", "_at_hub", "_timings", "_least_cost"):
            setattr(self, method, cache(getattr(self, method)))

    def optimum(self, fixed=None):
        """The least cost with the price of changes, keeping the `fixed` plan. Infinite if no plan serves everyone."""
        best = math.inf
        plans = [(sum(map(self._least_cost, trains)), trains) for trains in self._plans(fixed or Plan())]
        for least, trains in sorted(plans, key=lambda pair: pair[0]):
            if least >= best:
                break
            best = self._finish(trains, {}, 0.0, best)
        return best

    def cost(self, plan):
        """At the best times for the plan as a whole. Infinite if it breaks a rule."""
        return self._finish([*plan.trains, *plan.crewed], {}, 0.0, math.inf)

    def every_timing(self, train, hours):
        """At each speed and each of these hours at the hub, if the train is free of its ships' other voyages."""
        releases_h = [self._release_h(one, train, {}) for one in self._members(train)]
        for speed in self._speeds(train) if self._is_allowed(train) else ():
            for hour in hours if None not in self._stops(train, speed)[1] else ():
                timing = self._at_hub(train, speed, hour)
                if timing and all(start_h >= free_h for start_h, free_h in zip(timing.starts, releases_h, strict=True)):
                    yield timing

    def _plans(self, fixed):
        kept = [*fixed.trains, *fixed.crewed]
        taken = {voyage.key for train in kept for voyage in self._members(train)}
        leaders = [one for one in self.scenario.leaders if one.key not in taken]
        followers = [one for one in self.scenario.followers if one.key not in taken]
        choices = [
            [leader for leader in leaders if self._is_back(leader) == self._is_back(follower)]
            + [None] * (follower.crewed_cost_per_h is not None)
            for follower in followers
        ]
        for chosen in product(*choices):
            crewed = [Crewed(one.key) for one, leader in zip(followers, chosen, strict=True) if leader is None]
            orders = [
                {
                    train_of(leader, order)
                    for order in permutations(one for one, its in zip(followers, chosen, strict=True) if its is leader)
                }
                for leader in leaders
            ]
            yield from ([*kept, *crewed, *trains] for trains in product(*orders))

    def _finish(self, trains, ends, cost, best):
        """Tries every timing of a train whose ships are all in, and goes on with the others."""
        if cost + sum(map(self._least_cost, trains)) >= best:
            return best
        if not trains:
            return cost
        if staying := [train for train in trains if self._stays_in(train)]:
            ends = ends | {train.leader: -math.inf for train in staying}
            return self._finish([train for train in trains if train not in staying], ends, cost, best)
        for train in trains:
            members = self._members(train)
            if all(earlier.key in ends for voyage in members for earlier in self.earlier[voyage.key]):
                others = [other for other in trains if other is not train]
                for timing in self._timings(train, tuple(self._release_h(one, train, ends) for one in members)):
                    more = {voyage.key: end_h for voyage, end_h in zip(members, timing.ends, strict=True)}
                    best = self._finish(others, ends | more, cost + timing.cost, best)
                break
        return best  # If there was no such train, they wait for each other in a circle.

    def _least_cost(self, train):
        if self._stays_in(train) or train.sailed_h is not None:
            return 0.0
        timings = self._timings(train, tuple(self._release_h(one, train, {}) for one in self._members(train)))
        return min((timing.cost for timing in timings), default=math.inf)

    def _release_h(self, voyage, train, ends):
        turnaround_h = self.settings.turnaround_h if voyage.turnaround_h is None else voyage.turnaround_h
        arrivals_h = (ends.get(earlier.key, -math.inf) for earlier in self.earlier[voyage.key])
        times_h = [next((end_h for end_h in arrivals_h if end_h > -math.inf), -math.inf) + turnaround_h]
        # A blank Ready falls back on the last one that binds the ship. An escort's trips bind it only from the first.
        binding = [one for one in self.earlier[voyage.key] if one.port != self.hub or not self.earlier[one.key]]
        times_h.append(next(one.ready_h for one in (voyage, *binding) if one.ready_h is not None))
        if train.sailed_h is None and self.settings.now_h is not None:
            times_h.append(self.settings.now_h)
        return max(times_h)

    def _timings(self, train, releases_h):
        """Those that no other beats in cost and in every arrival, the cheapest first."""
        found = []
        for speed in self._speeds(train) if self._is_allowed(train) else ():
            if None in self._stops(train, speed)[1]:
                continue
            if train.sailed_h is not None:
                found.append(self._under_way(train, speed, releases_h))
                continue
            # Once the closures only repeat, a timing that starts a whole period later is worse.
            hour, last_start_h = _whole(max(releases_h)), max(*releases_h, self.calm_from_h) + self.period_h
            while True:
                timing = self._at_hub(train, speed, hour)
                if timing and all(start_h >= free_h for start_h, free_h in zip(timing.starts, releases_h, strict=True)):
                    found.append(timing)
                    if min(timing.starts) >= last_start_h or not self.scenario.closures:
                        break
                hour += 1
        kept = []
        for timing in sorted(timing for timing in found if timing.cost < math.inf):
            if not any(all(a <= b for a, b in zip(other.ends, timing.ends, strict=True)) for other in kept):
                kept.append(timing)
        return kept

    def _stops(self, train, speed):
        """The stops as (port, stay), the legs between them, and the stop where each member starts and ends."""
        head, *followers = self._members(train)
        calls = list(getattr(train, "calls", ()))
        back, at_own_port = self._is_back(head), []
        while calls and calls[0 if back else -1].port == head.port:
            at_own_port += calls.pop(0 if back else -1).followers
        first, last = (head.port, self.hub) if back else (self.hub, head.port)
        stops = [(first, 0), *((call.port, _whole(self.ports[call.port].call_time_h)) for call in calls), (last, 0)]
        end = len(stops) - 1
        stop_of = {key: i for i, call in enumerate(calls, 1) for key in call.followers}
        stop_of |= dict.fromkeys(at_own_port, 0 if back else end)
        spans = [(0, end), *((stop_of[one.key], end) if back else (0, stop_of[one.key]) for one in followers)]
        legs = [
            self._leg(origin, destination, speed, sum(joins <= i < leaves for joins, leaves in spans))
            for i, ((origin, _), (destination, _)) in enumerate(pairwise(stops))
        ]
        return stops, legs, spans

    def _leg(self, origin, destination, speed, vessels):
        """Its parts as (hours, the lock or None). None if the speed cannot stem the current."""
        start_km, end_km = self.ports[origin].river_km, self.ports[destination].river_km
        if self.settings.current_kn and origin != destination:
            mouth_km = self.ports[self.settings.flows_towards or self.hub].river_km
            speed += self.settings.current_kn * (1 if abs(end_km - mouth_km) < abs(start_km - mouth_km) else -1)
        if speed <= 0:
            return None
        hours, parts, sailed_h = _whole(self.nm[origin, destination] / speed), [], 0
        passed = [
            lock for lock in self.scenario.river_locks if (lock.river_km - start_km) * (end_km - lock.river_km) > 0
        ]
        for lock in sorted(passed, key=lambda lock: abs(lock.river_km - start_km)):
            reached_h = _whole(hours * (lock.river_km - start_km) / (end_km - start_km))
            lockages = math.ceil(vessels / lock.vessels_per_lockage) if lock.vessels_per_lockage else 1
            parts += [(reached_h - sailed_h, None), *[(_whole(lock.passage_h), lock.name)] * lockages]
            sailed_h = reached_h
        return [*parts, (hours - sailed_h, None)]

    def _at_hub(self, train, speed, hour):
        """Outbound, all is done as early as can be after this hour. In a backhaul, as late as can be before it."""
        if not self._is_open(self.hub, hour):
            return None
        if not self._is_back(self._members(train)[0]):
            return self._priced(train, speed, *self._forwards(train, speed, hour, {}, {}, {}))
        stops, legs, _ = self._stops(train, speed)
        came, left = {len(legs): hour}, {}
        for i in reversed(range(len(legs))):
            for hours, lock in reversed(legs[i]):
                hour = self._wait(lock, hour - hours, -1)
            left[i] = self._wait(stops[i][0], hour, -1)
            hour = self._wait(stops[i][0], left[i] - stops[i][1], -1)
        return self._priced(train, speed, came, left)

    def _forwards(self, train, speed, hour, ready, departed, arrived):
        stops, legs, _ = self._stops(train, speed)
        came, left = {}, {0: departed.get(0, hour)}
        for i, (port, stay_h) in enumerate(stops[1:], 1):
            hour = left[i - 1]
            for hours, lock in legs[i - 1]:
                hour = self._wait(lock, hour, 1) + hours
            came[i] = arrived.get(i, self._wait(port, hour, 1))
            left[i] = departed.get(i, self._wait(port, max(came[i] + stay_h, ready.get(i, -math.inf)), 1))
        return came, left

    def _under_way(self, train, speed, releases_h):
        """It waits for those that it has yet to collect. An actual time is a fact, and breaks no rule."""
        ready, departed, arrived = {}, {}, {}
        rows = zip(self._members(train), self._stops(train, speed)[2], releases_h, strict=True)
        for voyage, (joins, leaves), release_h in rows:
            for times, stop, hour in (
                (ready, joins, release_h),
                (departed, joins, voyage.departed_h),
                (arrived, leaves, voyage.arrived_h),
            ):
                if hour is not None:
                    times[stop] = max(hour, times.get(stop, hour))
        came, left = self._forwards(train, speed, train.sailed_h, ready, departed, arrived)
        timing = self._priced(train, speed, came, left, max(arrived, default=0))
        return timing if 0 in departed or ready[0] <= left[0] else timing._replace(cost=math.inf)

    def _priced(self, train, speed, came, left, past_stop=0):
        _, legs, spans = self._stops(train, speed)
        share, crewed = self.settings.fuel_share, isinstance(train, Crewed)
        factor = 1 - share + share * (speed / self.settings.speed_kn) ** 3
        cost = 0.0
        for voyage, (joins, leaves) in zip(self._members(train), spans, strict=True):
            under_way_h = sum(hours for leg in legs[joins:leaves] for hours, lock in leg if lock is None)
            idle_h = came[leaves] - left[joins] - under_way_h
            cost += (voyage.crewed_cost_per_h if crewed else voyage.cost_per_h) * (under_way_h * factor + idle_h)
            if voyage.ready_h is not None:
                cost += voyage.waiting_cost_per_h * max(0, left[joins] - voyage.ready_h)
            if voyage.due_h is not None:
                cost += voyage.penalty_per_h * max(0, came[leaves] - voyage.due_h)
            if voyage.latest_h is not None and came[leaves] > voyage.latest_h and leaves > past_stop:
                cost = math.inf
            if voyage.key in self.ordered and self.ordered[voyage.key] != (None if crewed else train.leader):
                cost += self.settings.price_per_change
        return Timing(cost, tuple(left[joins] for joins, _ in spans), tuple(came[leaves] for _, leaves in spans))

    def _is_allowed(self, train):
        head, *followers = self._members(train)
        if isinstance(train, Crewed):
            return head.crewed_cost_per_h is not None and head.pinned_to is None
        fits = head.max_followers is None or len(followers) <= head.max_followers
        return fits and all(one.pinned_to in (None, head.name, head.key) for one in followers)

    def _speeds(self, train):
        if train.speed_kn:
            return [train.speed_kn]
        tops = [one.max_speed_kn for one in self._members(train) if one.max_speed_kn is not None]
        listed = [self.settings.speed_kn, *self.settings.other_speeds_kn]
        listed += [top for top in tops if top < self.settings.speed_kn]
        return {speed for speed in listed if all(speed <= top for top in tops)}

    def _wait(self, place, hour, step):
        while not self._is_open(place, hour):
            hour += step
        return hour

    def _is_open(self, place, hour):
        return not any(
            0 < (hour - closure.from_h) % (closure.every_h or math.inf) < closure.to_h - closure.from_h
            for closure in self.scenario.closures
            if closure.place == place
        )

    def _members(self, train):
        keys = [train.follower] if isinstance(train, Crewed) else [train.leader, *_followers(train)]
        return [self.voyage[key] for key in keys]

    def _stays_in(self, train):
        return isinstance(train, Train) and not train.calls and self.voyage[train.leader].port == self.hub

    def _is_back(self, voyage):
        return (voyage.direction or self.settings.direction) == "backhaul"


def train_of(leader, followers):
    stops = groupby(followers, lambda follower: follower.port)
    return Train(leader.key, tuple(Call(port, tuple(sorted(one.key for one in group))) for port, group in stops))


def _followers(train):
    return [key for call in train.calls for key in call.followers]


def _number(voyage):
    return int(voyage.label or 0)


def _whole(hours):
    if abs(hours - round(hours)) > 1e-9:
        raise ValueError(f"{hours} is not a whole number of hours")
    return round(hours)
