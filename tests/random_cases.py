"""Seeded random scenarios, small enough to enumerate.

A case starts as the paper's problem, and each named feature changes it in one way. For a longer soak by hand, set
VESSELTRAIN_SOAK to a factor: with 50, every property test tries fifty times as many seeds.
"""

import math
import os
import random
from dataclasses import replace

from tests.oracle import shortest_ways
from vtmodel.plan import Call, Crewed, Plan, Train
from vtmodel.scenario import Port, Scenario, Settings
from vtmodel.voyages import Direction, Follower, Leader


def seeds(count):
    return range(count * int(os.environ.get("VESSELTRAIN_SOAK", "1")))


def random_case(seed, direction=Direction.OUTBOUND, features=(), *, max_leaders=3, max_followers=5):
    rng = random.Random(f"{seed} {direction} {sorted(features)}")
    names = ["Hub", *(f"P{i}" for i in range(1, rng.randint(2, 5) + 1))]
    spots = [(rng.uniform(0, 300), rng.uniform(0, 300)) for _ in names]
    table = tuple(tuple(float(math.ceil(math.dist(a, b))) for b in spots) for a in spots)

    def vessel(kind, name, cost_per_h):
        port, ready_h = rng.randrange(1, len(names)), round(rng.uniform(0, 24), 1)
        due_h = ready_h + rng.uniform(1, 1.6) * table[0][port] / 15
        return kind(name, names[port], ready_h=ready_h, due_h=due_h, cost_per_h=cost_per_h, penalty_per_h=200.0)

    case = Scenario(
        ports=tuple(map(Port, names)),
        hub="Hub",
        distances_nm=table,
        leaders=tuple(vessel(Leader, f"L{i}", 500.0) for i in range(_count(rng, max_leaders))),
        followers=tuple(vessel(Follower, f"F{i}", 350.0) for i in range(_count(rng, max_followers))),
        settings=Settings(direction=direction),
    )
    for feature in sorted(features, key=list(FEATURES).index):
        case = FEATURES[feature](case, rng)
    return case


def random_mix(seed, among):
    rng = random.Random(seed)
    return rng.sample(list(among), rng.randint(2, min(7, len(among))))


def random_plan(case, rng):
    """Any follower with any leader, in any order, whatever rules that breaks."""
    members = {leader.name: [] for leader in case.leaders}
    crewed = []
    for follower in rng.sample(case.followers, len(case.followers)):
        if follower.crewed_cost_per_h is not None and rng.random() < 0.3:
            crewed.append(Crewed(follower.name))
            continue
        calls = members[rng.choice(case.leaders).name]
        together = calls.pop().followers if calls and calls[-1].port == follower.port else ()
        calls.append(Call(follower.port, (*together, follower.name)))
    return Plan(tuple(Train(leader, tuple(calls)) for leader, calls in members.items()), tuple(crewed))


def _count(rng, most):
    """Mostly near the top: the larger cases are the ones that find faults."""
    return max(rng.randint(1, most) for _ in range(3))


def each(case, fleets, rng, share, change):
    """Give a share of the vessels the fields that `change` returns."""
    changed = {
        fleet: tuple(replace(v, **change(v)) if rng.random() < share else v for v in getattr(case, fleet))
        for fleet in fleets.split()
    }
    return replace(case, **changed)


def with_settings(case, **settings):
    return replace(case, settings=replace(case.settings, **settings))


def _table(case, cell):
    size = range(len(case.ports))
    return replace(case, distances_nm=tuple(tuple(cell(i, j, case.distances_nm) for j in size) for i in size))


def asymmetric(case, rng):
    return _table(case, lambda i, j, nm: float(round(nm[i][j] * rng.uniform(0.5, 1.8))))


def twin_terminals(case, rng):
    """Two ports no distance apart; sometimes one of them is the hub."""
    first, second = rng.sample(range(len(case.ports)), 2)
    return _table(case, lambda i, j, nm: nm[first if i == second else i][first if j == second else j])


def blank_distances(case, rng):
    return _table(case, lambda i, j, nm: None if i and rng.random() < 0.4 else nm[i][j])


def escorts(case, rng):
    return each(case, "leaders", rng, 0.6, lambda v: {"port": case.hub, "due_h": rng.choice([None, 10.0, 50.0])})


def no_followers(case, rng):
    return replace(case, followers=())


def mixed_rates(case, rng):
    def rates(_):
        return {"cost_per_h": float(rng.randrange(0, 900, 50)), "penalty_per_h": float(rng.randrange(0, 2000, 100))}

    return each(each(case, "leaders followers", rng, 1, rates), "followers", rng, 0.2, lambda v: {"due_h": None})


def identical_fleet(case, rng):
    def copies(fleet):
        return tuple(replace(fleet[0], name=vessel.name) for vessel in fleet)

    return replace(case, leaders=copies(case.leaders), followers=copies(case.followers))


def zero_penalties(case, rng):
    return each(case, "leaders followers", rng, 1, lambda v: {"penalty_per_h": 0.0})


def huge_rates(case, rng):
    """A small currency unit, or a penalty that means "never late"."""
    cost, penalty = rng.choice([(1e7, 1e7), (1, 1e5)])

    def rates(v):
        return {"cost_per_h": v.cost_per_h * cost, "penalty_per_h": v.penalty_per_h * penalty}

    return each(case, "leaders followers", rng, 0.8, rates)


def size_limits(case, rng):
    return each(case, "leaders", rng, 0.8, lambda v: {"max_followers": rng.choice([0, 1, 2, 2, 3, 3])})


def exact_places(case, rng):
    seats = [rng.choice(case.leaders) for _ in case.followers]
    return each(case, "leaders", rng, 1, lambda v: {"max_followers": seats.count(v)})


def call_times(case, rng):
    return replace(case, ports=tuple(replace(port, call_time_h=rng.choice([0, 0.5, 2.0, 6.0])) for port in case.ports))


def latest(case, rng):
    nm = shortest_ways([port.name for port in case.ports], case.distances_nm)

    def deadline(v):
        direct_h = nm[case.ends(v)] / case.settings.speed_kn
        return {"latest_h": v.ready_h + direct_h + rng.choice([-1, 0, 5, 10, 15, 20, 25, 30, 40])}

    return each(case, "leaders followers", rng, 0.4, deadline)


def other_speeds(case, rng):
    speeds = tuple(rng.sample([9.0, 12.0, 17.0, 20.0], rng.randint(1, 3)))
    return with_settings(case, other_speeds_kn=speeds, fuel_share=rng.choice([0.0, 0.2, 0.5, 1.0]))


def max_speeds(case, rng):
    return each(case, "leaders followers", rng, 0.4, lambda v: {"max_speed_kn": rng.choice([10, 12, 13.5, 15, 18])})


def crews(case, rng):
    return each(case, "followers", rng, 0.6, lambda v: {"crewed_cost_per_h": float(rng.randrange(300, 1500, 100))})


def pins(case, rng):
    return each(case, "followers", rng, 0.35, lambda v: {"pinned_to": rng.choice(case.leaders).name})


def now(case, rng):
    return with_settings(case, now_h=round(rng.uniform(4, 26), 1))


def price_per_change(case, rng):
    """Earlier orders from which one follower is missing, and sometimes with a leader that has since been cancelled."""
    orders = random_plan(replace(case, followers=case.followers[1:]), rng)
    if rng.random() < 0.3:
        orders = replace(orders, trains=(replace(orders.trains[0], leader="Cancelled"), *orders.trains[1:]))
    return replace(with_settings(case, price_per_change=rng.choice([100.0, 1500.0, 8000.0])), orders=orders)


FEATURES = {
    feature.__name__: feature
    for feature in (
        asymmetric,
        twin_terminals,
        blank_distances,
        escorts,
        mixed_rates,
        identical_fleet,
        zero_penalties,
        huge_rates,
        size_limits,
        exact_places,
        call_times,
        latest,
        other_speeds,
        max_speeds,
        crews,
        pins,
        now,
        price_per_change,
        no_followers,
    )
}
"""In the order in which they are applied."""

MIXABLE = tuple(name for name in FEATURES if name != "no_followers")
SPEED_RULES = ("other_speeds", "max_speeds")
RULES = ("call_times", "latest", "crews", "escorts", "pins", "now", "price_per_change", *SPEED_RULES)
SHAPES = tuple(name for name in MIXABLE if name not in RULES)
"""Features that leave the problem the paper's own."""
