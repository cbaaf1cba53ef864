"""Repeated voyages, closures and rivers, on cases that can be worked out by hand.

At 10 kn, Tianjin is 22 h from Dalian, 26.6 h from Yingkou and 20.3 h from Yantai; Yantai is 9 h from Dalian.
"""

import random
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import pytest
from pytest import approx

from tests.fleets import follower, leader, scenario
from vtmodel import Call, Closure, Crewed, Direction, Plan, Port, RiverLock, Rule, Scenario, Settings, Train, evaluate
from vtmodel.evaluation.departures import anchored
from vtmodel.evaluation.route import Route
from vtmodel.itinerary import Activity, Cause
from vtmodel.plan import Hint

BACK = Direction.BACKHAUL
ALONE = Plan((Train("L"),))
BY_YANTAI = Plan((Train("L", (Call("Yantai", ("F",)),)),))


def fleet(leaders, followers=(), closures=(), **settings):
    return replace(scenario(leaders, followers, speed_kn=10, **settings), closures=tuple(closures))


def times(schedule, key):
    return approx((schedule.voyage_of[key].departure_h, schedule.voyage_of[key].arrival_h))


def log(schedule, key):
    stretches = schedule.voyage_of[key].itinerary.stretches
    return [(one.activity, approx(one.hours), one.place, one.cause, one.about) for one in stretches]


def out_and_back(kind, name, port, back=None, **out):
    return [kind(name, port, label="1", **out), kind(name, port, None, label="2", direction=BACK, **back or {})]


def test_a_voyage_waits_for_its_ship_to_arrive_and_turn_round():
    followers = out_and_back(follower, "F", "Yantai", {"turnaround_h": 30}, ready_h=2, waiting_cost_per_h=10)
    case = fleet(out_and_back(leader, "L", "Dalian", waiting_cost_per_h=50), followers, turnaround_h=5)
    plan = Plan(tuple(Train(f"L/{n}", (Call("Yantai", (f"F/{n}",)),)) for n in (2, 1)))
    schedule = evaluate(case, plan)
    assert schedule.sailable
    assert times(schedule, "L/1") == (2, 31.3)
    assert times(schedule, "F/2") == (52.3, 72.6)
    assert times(schedule, "L/2") == (43.3, 72.6)
    assert log(schedule, "L/2")[0] == (Activity.HELD, 7, "Dalian", Cause.MEMBER, "F/2")
    assert [train.held_by for train in schedule.trains] == ["F/2", "F/1"]
    assert schedule.waiting_cost == approx(100)
    assert schedule.total_cost == approx(2 * (500 * 29.3 + 350 * 20.3) + 100)
    assert schedule.conventional_cost == approx(2 * 500 * (22 + 20.3))


@pytest.mark.parametrize(
    ("labels", "readies"),
    [(["", "2", "10"], [9, 5, 1]), (["2704S", "2704N", "2705S", "2705N"], [0, 1, None, None]), (["A2", "B1"], [9, 0])],
)
def test_a_ship_sails_its_voyages_in_the_natural_order_of_their_labels(labels, readies):
    rows = [
        leader("L", "Dalian", ready_h, label=label, direction=[Direction.OUTBOUND, BACK][i % 2])
        for i, (label, ready_h) in enumerate(zip(labels, readies, strict=True))
    ]
    assert [voyage.label for voyage in fleet(rows[::-1]).ships[0].voyages] == labels


def test_a_voyage_must_start_where_the_last_one_ended():
    with pytest.raises(ValueError, match="L/2 does not start where L/1 ends"):
        fleet([leader("L", "Dalian", label="1"), leader("L", "Yantai", label="2", direction=BACK)])


def test_an_escort_that_stays_in_takes_no_time_and_no_turnaround():
    trips = [leader("E", "Tianjin", ready_h, label=label) for label, ready_h in (("1", 0), ("2", 500), ("3", None))]
    case = fleet(trips, [follower("F", "Yantai"), follower("G", "Yantai")], turnaround_h=4)
    plan = Plan((Train("E/1", (Call("Yantai", ("F",)),)), Train("E/2"), Train("E/3", (Call("Yantai", ("G",)),))))
    assert times(evaluate(case, plan), "E/3") == (44.6, 85.2)


def test_trains_that_wait_for_each_other_and_mixed_directions_break_rules():
    trips = [leader("E", "Tianjin", label="1", direction=BACK), leader("E", "Tianjin", label="2")]
    case = fleet(trips, out_and_back(follower, "F", "Yantai"))

    def broken(first, second):
        plan = Plan((Train("E/1", (Call("Yantai", (first,)),)), Train("E/2", (Call("Yantai", (second,)),))))
        return {rule.rule for rule in evaluate(case, plan).broken_rules}

    assert broken("F/2", "F/1") == {Rule.ORDER}
    assert broken("F/1", "F/2") == {Rule.DIRECTION, Rule.UNSERVED}


def test_a_train_hurries_when_its_ship_is_wanted_again_whatever_the_hint_says():
    voyages = out_and_back(leader, "L", "Dalian", {"due_h": 49.5, "penalty_per_h": 1000})
    case = fleet(voyages, other_speeds_kn=(8,))
    for hint in (None, Hint(8, 40), Hint(99, 0)):
        schedule = evaluate(case, Plan((Train("L/1", hint=hint), Train("L/2"))))
        assert sorted(train.speed_kn for train in schedule.trains) == [8, 10]
        assert schedule.total_cost == approx(500 * (22 + 27.5 * 0.756))


def test_a_train_leaves_later_rather_than_wait_outside():
    night = Closure("Dalian", 18, 30, every_h=24, reason="night")
    schedule = evaluate(fleet([leader("L", "Dalian")], closures=[night]), ALONE)
    assert times(schedule, "L") == (8, 30)
    assert log(schedule, "L")[0] == (Activity.HELD, 8, "Dalian", Cause.CLOSED_AHEAD, "night")
    assert schedule.conventional_cost == schedule.total_cost == approx(11000)


def test_a_train_waits_outside_when_a_follower_cannot_be_late():
    fog = Closure("Dalian", 25, 40, reason="fog")
    schedule = evaluate(fleet([leader("L", "Dalian")], [follower("F", "Yantai", latest_h=23.3)], [fog]), BY_YANTAI)
    assert times(schedule, "L") == (3, 40)
    assert log(schedule, "L")[-1] == (Activity.WAITING, 7.7, "Dalian", Cause.CLOSED, "fog")


def test_a_train_is_held_only_as_long_as_the_ships_next_voyages_allow():
    followers = out_and_back(follower, "F", "Yantai", {"crewed_cost_per_h": 1, "latest_h": 45.6})
    case = fleet([leader("L", "Dalian")], followers, [Closure("Dalian", 25, 40)])
    plan = Plan((Train("L", (Call("Yantai", ("F/1",)),), hint=Hint(10, 5)),), (Crewed("F/2"),))
    schedule = evaluate(case, plan)
    assert schedule.sailable
    assert times(schedule, "L") == (5, 40)


def test_a_train_under_way_meets_new_fog_and_its_actual_times():
    sailed = Plan((replace(BY_YANTAI.trains[0], sailed_h=0),))
    foggy = fleet([leader("L", "Dalian")], [follower("F", "Yantai")], [Closure("Yantai", 10, 25)], now_h=9)
    assert times(evaluate(foggy, sailed), "L") == (0, 34)
    for arrived_h in (19, 28):
        late = follower("F", "Yantai", departed_h=1, arrived_h=arrived_h, latest_h=22)
        schedule = evaluate(fleet([leader("L", "Dalian")], [late]), sailed)
        assert schedule.sailable
        assert times(schedule, "L") == (1, arrived_h + 9)
        assert sum(one.hours for one in schedule.trains[0].itinerary.stretches) == approx(arrived_h + 8)


def test_daily_hours_follow_the_ports_own_clock_through_a_change():
    case = fleet([leader("L", "Dalian")], start=datetime(2027, 3, 27, 6), time_zone="UTC")
    ports = tuple(replace(port, time_zone="Europe/Berlin") for port in case.ports)
    case = replace(case, ports=ports, closures=(Closure("Dalian", 18, 30, every_h=24, local=True),))
    spans = case.calendars["Dalian"].spans(0, 48)
    assert [(span.from_h, span.to_h) for span in spans] == [(11, 22), (34, 46)]


def test_a_port_that_never_opens_is_refused():
    with pytest.raises(ValueError, match="Dalian never opens"):
        fleet([], closures=[Closure("Dalian", 0, 13, every_h=24), Closure("Dalian", 12, 25, every_h=24)])


def river(followers=(), closures=(), **settings):
    return Scenario(
        ports=(Port("Mouth", river_km=0), Port("Town", river_km=200)),
        hub="Mouth",
        distances_nm=((0, 96), (96, 0)),
        leaders=(leader("L", "Town", fuel_t_per_day=24),),
        followers=tuple(follower(name, "Town") for name in followers),
        settings=Settings(**{"speed_kn": 10, "current_kn": 2} | settings),
        river_locks=(RiverLock("Weir", 50, 1, vessels_per_lockage=2),),
        closures=tuple(closures),
    )


def test_current_and_lockages_set_the_time_and_the_fuel():
    plan = Plan((Train("L", (Call("Town", ("F", "G")),)),))
    up, down = evaluate(river("FG"), plan), evaluate(river("FG", direction=BACK), plan)
    assert (times(up, "L"), times(down, "L")) == ((0, 14), (0, 10))
    assert [line[:3] for line in log(up, "L")] == [
        (Activity.UNDER_WAY, 3, "Town"),
        (Activity.LOCKAGE, 1, "Weir"),
        (Activity.LOCKAGE, 1, "Weir"),
        (Activity.UNDER_WAY, 9, "Town"),
    ]
    assert (up.fuel_t, up.conventional_fuel_t, up.co2_t) == approx((12, 12, 12 * 3.114))
    assert up.conventional_cost == approx(3 * 500 * 13)


def test_no_lockage_begins_while_the_lock_is_closed():
    schedule = evaluate(river(closures=[Closure("Weir", 2, 8, reason="repairs")]), ALONE)
    assert times(schedule, "L") == (5, 18)


def test_a_speed_that_cannot_stem_the_current_is_no_choice_upstream():
    assert evaluate(river(other_speeds_kn=(2,), fuel_share=1), ALONE).trains[0].speed_kn == 10
    assert [rule.rule for rule in evaluate(river(speed_kn=2), ALONE).broken_rules] == [Rule.SPEED]
    assert evaluate(river(speed_kn=2, direction=BACK), ALONE).sailable


@pytest.mark.parametrize("direction", list(Direction))
def test_no_time_at_the_hub_is_cheaper_and_the_itinerary_has_no_break(direction):
    for seed in range(40):
        rng = random.Random(seed)

        def figures(rng=rng):
            return {
                "ready_h": rng.randrange(20),
                "due_h": rng.randrange(30, 90),
                "penalty_per_h": rng.choice([0, 100, 900]),
                "waiting_cost_per_h": rng.choice([0, 40, 300]),
            }

        followers = [follower("F", "Yingkou", **figures()), follower("G", "Yantai", **figures())]
        closures = [
            Closure(
                port, start_h := rng.randrange(24), start_h + rng.randint(2, 9), every_h=rng.choice([None, 12.5, 24])
            )
            for port in ("Tianjin", "Dalian", "Yingkou", "Yantai")
        ]
        case = fleet([leader("L", "Dalian", **figures())], followers, closures, direction=direction, call_time_h=1.5)
        train = Train("L", (Call("Yingkou", ("F",)), Call("Yantai", ("G",))))
        timed = evaluate(case, Plan((train,))).trains[0]
        route = Route.of(case, train)
        first_h = anchored(route.at(10), route.earliest_h()).anchor_h
        tried = [anchored(route.at(10), route.earliest_h(), first_h + step / 4).rank[1] for step in range(200)]
        assert timed.cost <= min(tried) + 1e-6, seed
        stretches = timed.itinerary.stretches
        assert all(one.end_h == approx(following.start_h) for one, following in pairwise(stretches)), seed
        assert (stretches[0].start_h, stretches[-1].end_h) == approx((timed.voyages[0].release_h, timed.arrival_h))
        assert all(one.cause for one in stretches if one.activity in (Activity.HELD, Activity.WAITING)), seed
