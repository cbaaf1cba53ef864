"""The evaluator against plain enumeration, on seeded random plans of linked voyages."""

import math
import random
from dataclasses import replace

import pytest

from tests.linked_cases import linked_case, linked_mix, linked_plan
from tests.linked_oracle import LinkedOracle
from tests.oracle import Oracle
from tests.random_cases import seeds
from vtmodel.closures import Closure
from vtmodel.evaluation.evaluator import evaluate
from vtmodel.scenario import Port, Scenario, Settings
from vtmodel.voyages import Direction, Follower, Leader


def test_enumeration_finds_the_optimum_worked_by_hand():
    """The train leaves at 2 to meet the opening at 12. It is back at 12 + 3 + 10, and the follower is 5 h late."""
    out, back = {"label": "1", "ready_h": 0}, {"label": "2", "ready_h": None, "direction": Direction.BACKHAUL}
    case = Scenario(
        ports=(Port("Hub"), Port("Alder")),
        hub="Hub",
        distances_nm=((0, 100), (100, 0)),
        leaders=(Leader("L", "Alder", cost_per_h=500, **out), Leader("L", "Alder", cost_per_h=500, **back)),
        followers=(
            Follower("F", "Alder", cost_per_h=300, waiting_cost_per_h=40, **out),
            Follower("F", "Alder", cost_per_h=300, due_h=20, penalty_per_h=100, **back),
        ),
        settings=Settings(speed_kn=10, turnaround_h=3),
        closures=(Closure("Alder", 4, 12, every_h=24),),
    )
    assert LinkedOracle(case).optimum() == 20 * 800 + 2 * 40 + 5 * 100


def test_the_two_enumerations_agree_where_both_apply():
    for seed in seeds(30):
        case = linked_case(seed, linked_mix(seed) - {*LINKED})
        assert LinkedOracle(case).optimum() == pytest.approx(Oracle(case).optimum()), seed


LINKED = ("repeated_voyages", "both_directions", "river", "current", "closures", "waiting_costs")


def test_the_evaluator_prices_any_plan_as_enumeration_does():
    """It only searches where ships are linked and trains have a choice of times. Even then it seldom misses."""
    sailable = searched = missed = 0
    for seed in seeds(300):
        case = linked_case(seed, linked_mix(seed))
        plan = linked_plan(case, random.Random(seed))
        schedule, expected = evaluate(case, plan), LinkedOracle(case).cost(plan)
        assert schedule.sailable == (expected < math.inf), seed
        if not schedule.sailable:
            continue
        sailable += 1
        if case.voyage_before and (case.closures or case.settings.other_speeds_kn):
            assert schedule.objective >= expected * (1 - 1e-9), seed
            searched += 1
            missed += schedule.objective > expected * (1 + 1e-9)
        else:
            assert schedule.objective == pytest.approx(expected), seed
    assert 0.3 < sailable / len(seeds(300)) < 0.9
    assert missed < 0.05 * searched


def test_the_evaluator_prices_sailed_trains_as_enumeration_does():
    sailable = 0
    for seed in seeds(150):
        rng, case = random.Random(seed), linked_case(seed, linked_mix(seed) - {"now"})
        plan = linked_plan(case, rng)
        schedule = evaluate(case, plan)
        trains = tuple(
            replace(train, sailed_h=round(timed.departure_h) + rng.choice([0, 0, 0, 2]), speed_kn=timed.speed_kn)
            for train, timed in zip(plan.trains, schedule.trains, strict=True)
        )
        if schedule.sailable and not plan.crewed:
            plan = replace(plan, trains=trains)
            schedule, expected = evaluate(case, plan), LinkedOracle(case).cost(plan)
            assert (schedule.objective if schedule.sailable else math.inf) == pytest.approx(expected), seed
            sailable += schedule.sailable
    assert sailable > 0.2 * len(seeds(150))
