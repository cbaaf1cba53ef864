"""The fast simulation against the evaluator, and against cases worked out by hand.

At 10 kn, Tianjin is 22 h from Dalian.
"""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.fleets import follower, leader, scenario
from tests.linked_cases import linked_case, linked_mix, linked_plan
from tests.model.risk.risky_cases import any_plan, made_late, risky_case, with_settings
from tests.random_cases import seeds
from vtmodel import Call, Closure, Direction, Plan, Rule, Train, evaluate
from vtmodel.evaluation.evaluator import Evaluator
from vtmodel.risk.assessment import assess
from vtmodel.risk.delays import draw_delays, has_delays
from vtmodel.risk.simulation import Simulation

TOGETHER = Plan((Train("L", (Call("Dalian", ("F",)),)),))
BACK = Direction.BACKHAUL


def assert_each_draw_is_the_evaluators(case, plan, delays):
    simulation = Simulation(case, Evaluator(case).timetable(plan), delays, 5)
    conventional = simulation.conventional_cost()
    for draw in range(5):
        schedule = evaluate(made_late(case, {key: hours[draw] for key, hours in delays.items()}), plan)
        assert simulation.cost[draw] == approx(schedule.total_cost, rel=1e-9)
        assert conventional[draw] == approx(schedule.conventional_cost, rel=1e-9)
        for voyage in schedule.voyages:
            if voyage.itinerary.stretches:
                assert simulation.arrival_h[voyage.vessel][draw] == approx(voyage.arrival_h, abs=1e-5)


@pytest.mark.parametrize("seed", seeds(60))
def test_each_draw_is_what_the_evaluator_makes_of_the_late_fleet(seed):
    case = risky_case(seed) if seed % 3 else risky_case(seed, voyages=3, choices=False)
    assert_each_draw_is_the_evaluators(case, any_plan(case, seed), draw_delays(case, 5, seed))


@pytest.mark.parametrize("seed", seeds(40))
def test_whole_hours_that_meet_closings_and_deadlines_exactly_are_timed_alike(seed):
    rng, features = random.Random(seed), linked_mix(seed)
    case = linked_case(seed, features - {"repeated_voyages"} | {"closures"})
    delays = {voyage.key: np.array(rng.choices([0.0, 0.0, 1.0, 3.0, 7.0, 20.0], k=5)) for voyage in case.voyages}
    assert_each_draw_is_the_evaluators(case, linked_plan(case, rng), delays)

    case = linked_case(seed, features)
    schedule = evaluate(case, plan := linked_plan(case, rng))
    if all(broken.rule != Rule.ORDER for broken in schedule.broken_rules):
        risk = assess(case, plan, draws=1)
        assert risk.expected_cost == approx(schedule.total_cost, rel=1e-9)
        assert risk.expected_conventional_cost == approx(schedule.conventional_cost, rel=1e-9)


@pytest.mark.parametrize("seed", seeds(20))
def test_a_train_under_way_is_timed_as_the_evaluator_times_it(seed):
    case = with_settings(risky_case(seed), now_h=None)
    plan = any_plan(case, seed)
    timed = max(evaluate(case, plan).trains, key=lambda train: len(train.calls))
    sailed = replace(next(one for one in plan.trains if one.key == timed.key), sailed_h=timed.departure_h)
    if seed % 2:
        actual = {"arrived_h": timed.arrival_h + seed - 8}
        case = replace(case, leaders=tuple(replace(v, **actual) if v.key == timed.key else v for v in case.leaders))
    left = [voyage.vessel for voyage in timed.voyages if voyage.origin == timed.voyages[0].origin]
    delays = draw_delays(case, 5, seed)
    assert_each_draw_is_the_evaluators(case, plan.with_train(sailed), {k: delays[k] for k in delays if k not in left})


@pytest.mark.parametrize("seed", seeds(25))
def test_without_delays_the_expected_cost_is_the_planned_one(seed):
    case = with_settings(risky_case(seed, voyages=3), delay_chance=0)
    plan = any_plan(case, seed)
    schedule, risk = evaluate(case, plan), assess(case, plan, draws=2)
    assert not has_delays(case)
    assert (risk.planned_cost, risk.expected_cost, risk.p90_cost) == approx((schedule.total_cost,) * 3, rel=1e-9)
    assert risk.expected_saving == approx(schedule.saving)
    assert {key for key, share in risk.on_time.items() if share == 0} == set(schedule.late_vessels)


def test_a_train_waits_for_the_later_of_two_but_a_conventional_ship_only_for_herself():
    due = {"due_h": 22, "penalty_per_h": 100}
    case = scenario([leader("L", "Dalian", **due)], [follower("F", "Dalian", latest_h=28, **due)], speed_kn=10)
    risk = assess(with_settings(case, delay_chance=0.2, mean_delay_h=6), TOGETHER, draws=20_000)
    # The mean of the greater of two delays is 2pm - p²m/2.
    assert risk.expected_cost - 22 * 850 == approx(200 * (2 * 0.2 * 6 - 0.04 * 3), rel=0.01)
    assert risk.expected_conventional_cost - 22 * 1000 == approx(200 * 0.2 * 6, rel=0.002)
    assert (risk.on_time["L"], risk.on_time["F"], risk.train_on_time["L"]) == approx((0.64,) * 3, abs=0.005)
    assert risk.past_latest == approx({"F": 1 - (1 - 0.2 / math.e) ** 2}, abs=0.005)
    bad_h = 6 * math.log(0.2 / (1 - math.sqrt(0.9)))
    assert (risk.p90_arrival_h["F"], risk.p90_cost) == approx((22 + bad_h, 22 * 850 + 200 * bad_h), rel=0.005)


@pytest.mark.parametrize(("back", "mean_late_h"), [({"ready_h": 33, "delay_chance": 0}, 6 / math.e), ({}, 6 + 6)])
def test_a_late_arrival_delays_the_next_voyage_and_a_blank_ready_can_be_late_too(back, mean_late_h):
    ready_h = back.pop("ready_h", None)
    second = leader(
        "L", "Dalian", ready_h, label="2", direction=BACK, due_h=(ready_h or 27) + 22, penalty_per_h=1, **back
    )
    case = scenario([leader("L", "Dalian"), second], [], speed_kn=10, turnaround_h=5, delay_chance=1, mean_delay_h=6)
    risk = assess(case, Plan((Train("L"), Train("L/2"))), draws=20_000)
    assert risk.expected_cost - 44 * 500 == approx(mean_late_h, rel=0.003)
    assert risk.expected_saving == approx(0)


def test_a_train_that_would_miss_the_closing_stays_in_port_and_is_late_by_the_whole_night():
    case = scenario(
        [leader("L", "Dalian", due_h=25, penalty_per_h=10)], [], speed_kn=10, delay_chance=1, mean_delay_h=3
    )
    risk = assess(replace(case, closures=(Closure("Dalian", 25, 125),)), Plan((Train("L"),)))
    assert risk.on_time["L"] == approx(1 - 1 / math.e, abs=0.001)
    assert risk.expected_cost == approx(22 * 500 + 1000 / math.e, abs=1)


def test_a_train_that_the_plan_hurries_for_a_later_voyage_keeps_its_speed():
    back = leader("L", "Dalian", 22, 0, label="2", direction=BACK, due_h=44, penalty_per_h=1000, delay_chance=0)
    case = scenario([leader("L", "Dalian", cost_per_h=100), back], [], speed_kn=10, other_speeds_kn=(8,), fuel_share=1)
    risk = assess(with_settings(case, delay_chance=1, mean_delay_h=2), Plan((Train("L"), Train("L/2"))))
    # By herself she would sail at 8 kn to save fuel, as the conventional ship does, and be 5.5 h later.
    assert (risk.planned_cost, risk.expected_cost) == approx((2200, 2200 + 1000 * 2), rel=0.002)
    assert risk.p90_arrival_h["L"] == approx(22 + 2 * math.log(10), abs=0.02)


def test_those_who_have_sailed_cannot_be_late_and_nor_can_their_conventional_twins():
    due = {"due_h": 22, "penalty_per_h": 100}
    case = scenario([leader("L", "Dalian", **due)], [follower("F", "Dalian", **due)], speed_kn=10)
    sailed = Plan((replace(TOGETHER.trains[0], sailed_h=0),))
    risk = assess(with_settings(case, delay_chance=1, mean_delay_h=6, now_h=1), sailed)
    assert (risk.expected_cost, risk.expected_conventional_cost) == approx((22 * 850, 22 * 1000))


def test_delays_follow_the_voyage_and_the_seed_but_not_the_order_of_rows():
    case = risky_case(1, voyages=2)
    turned = replace(case, leaders=case.leaders[::-1], followers=case.followers[:0:-1])
    usual, kept = draw_delays(case, 100, 7), draw_delays(turned, 100, 7)
    assert all(np.array_equal(usual[key], hours) for key, hours in kept.items())
    assert {int((hours > 0).sum()) for hours in usual.values()} == {40}
    others = (usual["L1/2"], draw_delays(case, 100, 8)["L1/1"], draw_delays(case, 100, 7, "search")["L1/1"])
    assert not any(np.array_equal(usual["L1/1"] > 0, hours > 0) for hours in others)


def test_trains_that_wait_for_each_other_are_refused():
    leaders = [leader("L", "Tianjin", label=label) for label in "12"]
    followers = [follower("F", "Dalian", label="1"), follower("F", "Dalian", label="2", direction=BACK)]
    case = scenario([replace(leaders[0], direction=BACK), leaders[1]], followers)
    plan = Plan((Train("L/1", (Call("Dalian", ("F/2",)),)), Train("L/2", (Call("Dalian", ("F/1",)),))))
    with pytest.raises(ValueError, match="circle"):
        assess(case, plan)
