"""The evaluator and both exact methods against plain enumeration, on seeded random cases."""

import math
import random
from dataclasses import replace

import pytest

from tests import fleets
from tests.oracle import Oracle
from tests.random_cases import (
    FEATURES,
    MIXABLE,
    RULES,
    SHAPES,
    SPEED_RULES,
    random_case,
    random_mix,
    random_plan,
    seeds,
)
from vtmodel.evaluation.evaluator import evaluate
from vtmodel.plan import Plan
from vtmodel.scenario import Direction
from vtmodel.schedule import Rule
from vtmodel.solution import Status
from vtmodel.solver import solve

both_ways = pytest.mark.parametrize("direction", Direction)


def check(case, label, method="auto", start=None):
    """The status, the cost and every bound on the way are what enumeration says. Returns the solution."""
    fixed = [train for train in start.trains if train.fixed] if start else []
    unserved, optimum = Oracle(case).fewest_unserved(fixed)
    progress = []
    solution = solve(case, method=method, start=start, time_limit_s=60, on_progress=progress.append)
    if unserved:
        assert solution.status == Status.INFEASIBLE, label
        assert solution.conflicts, label
        if method == "auto":
            assert {broken.rule for broken in solution.schedule.broken_rules} == {Rule.UNSERVED}, label
            assert len(solution.schedule.unserved) == unserved, label
        return solution
    assert solution.status == Status.OPTIMAL, label
    assert solution.schedule.sailable, label
    assert solution.schedule.objective == pytest.approx(optimum, rel=1e-6, abs=1e-6), label
    for report in (*progress, solution):
        assert report.lower_bound <= optimum * (1 + 1e-7) + 1e-6, label
    for report in progress:
        if report.plan:
            schedule = evaluate(case, report.plan)
            assert schedule.sailable, label
            assert report.objective == pytest.approx(schedule.objective, rel=1e-6, abs=1e-6), label
    return solution


@both_ways
def test_enumeration_finds_the_optimum_worked_by_hand(direction):
    by_yingkou_then_yantai = (2 * 350 * 266 + 350 * (266 + 227) + 500 * (266 + 227 + 90)) / 15
    assert Oracle(fleets.four_vessels(direction=direction)).optimum() == pytest.approx(by_yingkou_then_yantai)


@both_ways
def test_the_evaluator_prices_any_plan_as_enumeration_does(direction):
    sailable = 0
    for seed in seeds(300):
        case = random_case(seed, direction, random_mix(seed, MIXABLE))
        plan, oracle = random_plan(case, random.Random(seed)), Oracle(case)
        expected = sum(oracle.crewed_cost(case.follower_named[alone.follower]) for alone in plan.crewed)
        for train in plan.trains:
            followers = [case.follower_named[name] for name in train.followers]
            expected += oracle.train_cost(case.leader_named[train.leader], followers)
        schedule = evaluate(case, plan)
        assert (schedule.objective if schedule.sailable else math.inf) == pytest.approx(expected), seed
        sailable += schedule.sailable
    assert 0.3 < sailable / len(seeds(300)) < 0.9


@both_ways
@pytest.mark.parametrize("feature", ["paper", *FEATURES])
def test_auto_with_one_feature(feature, direction):
    for seed in seeds(6):
        check(random_case(seed, direction, FEATURES.keys() & {feature}), seed)


@both_ways
@pytest.mark.parametrize("feature", ["paper", *(name for name in FEATURES if name not in SPEED_RULES)])
def test_compact_with_one_feature(feature, direction):
    for seed in seeds(2):
        check(random_case(seed, direction, FEATURES.keys() & {feature}, max_followers=4), seed, "compact")


@both_ways
def test_all_three_agree_on_mixes(direction):
    for seed in seeds(15):
        features = random_mix(seed, [name for name in MIXABLE if name not in SPEED_RULES])
        case = random_case(seed, direction, features, max_followers=4)
        check(case, (seed, features))
        check(case, (seed, features), "compact")


@both_ways
@pytest.mark.parametrize("among", [RULES, SHAPES, MIXABLE], ids=["rules", "shapes", "all"])
def test_auto_on_mixes(among, direction):
    for seed in seeds(30):
        features = random_mix(seed, among)
        check(random_case(seed, direction, features), (seed, features))


@both_ways
def test_auto_where_the_relaxation_is_fractional(direction):
    """Small trains with every place taken are the cases that need branching."""
    for seed in seeds(8):
        features = ["exact_places", *random_mix(seed, ["mixed_rates", "asymmetric", "call_times", "crews"])[1:]]
        check(random_case(seed, direction, features, max_leaders=4, max_followers=7), (seed, features))


@both_ways
def test_the_fewest_are_left_out_when_no_plan_exists(direction):
    statuses = set()
    for seed in seeds(25):
        features = {"latest", "size_limits", *random_mix(seed, RULES)[:2]}
        statuses.add(check(random_case(seed, direction, features), (seed, features)).status)
    assert statuses == {Status.OPTIMAL, Status.INFEASIBLE}


@both_ways
@pytest.mark.parametrize("state", ["locked", "sailed"])
def test_fixed_trains_stay_and_the_rest_is_optimal(state, direction):
    kept = 0
    for seed in seeds(25):
        features = {"now", *random_mix(seed, RULES)[:3]}
        case = random_case(seed, direction, features)
        earlier = replace(case, settings=replace(case.settings, now_h=None))
        plan = random_plan(case, random.Random(seed))
        timed = evaluate(earlier if state == "sailed" else case, plan).trains[0]
        if timed.broken_rules:
            continue
        frozen = {"sailed_h": timed.departure_h, "speed_kn": timed.speed_kn} if state == "sailed" else {"locked": True}
        train = replace(plan.trains[0], **frozen)
        solution = check(case, (seed, features), start=Plan((train, *plan.trains[1:]), plan.crewed))
        assert {other.leader: other.calls for other in solution.plan.trains}[train.leader] == train.calls, seed
        kept += 1
    assert kept > len(seeds(25)) / 3


@both_ways
def test_a_stale_start_does_no_harm(direction):
    for seed in seeds(15):
        features = random_mix(seed, MIXABLE)
        start = random_plan(random_case(seed + 1, direction, ["crews"]), random.Random(seed))
        check(random_case(seed, direction, features), (seed, features), start=start)


@pytest.mark.parametrize(
    ("seed", "direction", "features"),
    [
        (262, Direction.OUTBOUND, ["price_per_change", "max_speeds", "crews", "identical_fleet"]),
        (348, Direction.BACKHAUL, ["blank_distances", "mixed_rates", "twin_terminals", "size_limits"]),
    ],
    ids=["a leader best left alone", "places at twin terminals"],
)
def test_rare_cases_that_invite_a_false_bound(seed, direction, features):
    check(random_case(seed, direction, features), seed)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_fleet_that_costs_nothing():
    check(fleets.scenario([fleets.leader("L1", "Dalian", 0, 0.0)], [fleets.follower("F1", "Yantai", 0, 0.0)]), "free")
