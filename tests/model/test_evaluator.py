"""Table 2 in n mile: Tianjin to Dalian 220, Yingkou 266, Yantai 203; Dalian to Yingkou 223, Yantai 90; Yingkou to
Yantai 227. Most tests sail at 10 kn, so that hours are a tenth of these."""

from pytest import approx

from tests.fleets import follower, four_vessels, leader, scenario
from vtmodel.evaluation.evaluator import evaluate
from vtmodel.plan import Call, Crewed, Plan, Train
from vtmodel.schedule import Role, Rule
from vtmodel.voyages import Direction

BACK = Direction.BACKHAUL
YINGKOU, YANTAI = Call("Yingkou", ("F1",)), Call("Yantai", ("F2",))
BY_YINGKOU_AND_YANTAI = Plan((Train("L1", (YINGKOU, YANTAI)),))


def three(l1=None, f1=None, f2=None, **settings):
    followers = [follower("F1", "Yingkou", **f1 or {}), follower("F2", "Yantai", **f2 or {})]
    return scenario([leader("L1", "Dalian", **l1 or {})], followers, speed_kn=10, **settings)


def times(schedule):
    return [(approx(voyage.departure_h), approx(voyage.arrival_h)) for voyage in schedule.voyages]


def broken(schedule):
    return [(rule.rule, rule.vessel) for rule in schedule.broken_rules]


def test_the_four_vessel_example():
    plan = Plan((Train("L1", (Call("Yingkou", ("F1", "F2")), Call("Yantai", ("F3",)))),))
    schedule = evaluate(four_vessels(), plan)
    assert schedule.sailable
    assert schedule.total_cost == approx(43350)
    assert schedule.conventional_cost == approx(500 * (220 + 266 + 266 + 203) / 15)
    assert schedule.saving == approx(-0.3618, abs=1e-4)


def test_outbound_leaves_when_the_last_member_is_ready():
    schedule = evaluate(three(f2={"ready_h": 4}), BY_YINGKOU_AND_YANTAI)
    assert times(schedule) == [(4, 62.3), (4, 30.6), (4, 53.3)]
    assert schedule.total_cost == approx(500 * 58.3 + 350 * 26.6 + 350 * 49.3)
    assert [leg.followers for leg in schedule.trains[0].legs] == [("F1", "F2"), ("F2",), ()]


def test_a_backhaul_leader_leaves_late_rather_than_wait_under_way():
    schedule = evaluate(three(f2={"ready_h": 50}, direction=BACK), BY_YINGKOU_AND_YANTAI)
    assert times(schedule) == [(5, 70.3), (27.3, 70.3), (50, 70.3)]
    assert [leg.followers for leg in schedule.trains[0].legs] == [(), ("F1",), ("F1", "F2")]


def test_lateness_is_priced_by_the_hour_and_counts_in_the_comparison_too():
    schedule = evaluate(three(f2={"due_h": 20, "penalty_per_h": 100}), BY_YINGKOU_AND_YANTAI)
    assert schedule.late_vessels == ("F2",)
    assert schedule.penalty_cost == approx(100 * 29.3)
    assert schedule.penalty_share == approx(2930 / (55715 + 2930))
    assert schedule.conventional_cost == approx(500 * 68.9 + 100 * 0.3)


def test_a_call_is_paid_by_those_who_sail_on():
    schedule = evaluate(three(call_time_h=2), BY_YINGKOU_AND_YANTAI)
    assert times(schedule) == [(0, 62.3), (0, 26.6), (0, 51.3)]
    assert schedule.total_cost == approx(55715 + 4 * 500 + 2 * 350)


def test_a_backhaul_call_is_not_paid_by_those_who_join_there():
    schedule = evaluate(three(call_time_h=2, direction=BACK), BY_YINGKOU_AND_YANTAI)
    assert times(schedule) == [(0, 69.3), (24.3, 69.3), (49, 69.3)]
    assert [call.time_h for call in schedule.trains[0].calls] == approx([24.3, 49])


def test_the_leaders_own_port_adds_call_time_only_on_the_way():
    fleet = scenario([leader("L1", "Yantai")], [follower("F1", "Yingkou"), follower("F2", "Yantai")], 2, speed_kn=10)
    assert evaluate(fleet, BY_YINGKOU_AND_YANTAI).trains[0].arrival_h == approx(49.3 + 2)
    assert evaluate(fleet, Plan((Train("L1", (YANTAI, YINGKOU)),))).trains[0].arrival_h == approx(65.7 + 4)


def test_a_latest_is_broken_not_priced_and_may_be_met_exactly():
    assert evaluate(three(f2={"latest_h": 49.3}), BY_YINGKOU_AND_YANTAI).sailable
    schedule = evaluate(three(f2={"latest_h": 49}), BY_YINGKOU_AND_YANTAI)
    assert broken(schedule) == [(Rule.LATEST, "F2")]
    assert schedule.total_cost == approx(55715)


def test_the_cheapest_speed_that_keeps_every_latest_is_taken():
    slow = evaluate(three(other_speeds_kn=(8, 20)), BY_YINGKOU_AND_YANTAI)
    assert slow.trains[0].speed_kn == 8
    assert slow.total_cost == approx(55715 * 10 / 8 * (0.5 + 0.5 * 0.8**3))
    assert slow.conventional_cost == approx(500 * 68.9 * 10 / 8 * (0.5 + 0.5 * 0.8**3))
    fast = evaluate(three(f2={"latest_h": 30}, other_speeds_kn=(8, 20)), BY_YINGKOU_AND_YANTAI)
    assert fast.trains[0].speed_kn == 20
    assert fast.total_cost == approx(55715 / 2 * 4.5)


def test_call_time_is_paid_at_the_plain_rate_whatever_the_speed():
    plan = Plan((Train("L1", (YINGKOU, YANTAI), speed_kn=20),))
    assert evaluate(three(call_time_h=2, other_speeds_kn=(20,)), plan).total_cost == approx(55715 * 2.25 + 2700)


def test_the_slowest_member_sets_the_speed():
    fleet = three(f1={"max_speed_kn": 9})
    assert evaluate(fleet, BY_YINGKOU_AND_YANTAI).trains[0].speed_kn == 9
    assert broken(evaluate(fleet, Plan((Train("L1", (YINGKOU, YANTAI), speed_kn=10),)))) == [(Rule.SPEED, "L1")]


def test_a_crewed_follower_sails_direct_at_its_crewed_rate():
    plan = Plan((Train("L1", (YANTAI,)),), (Crewed("F1"),))
    schedule = evaluate(three(f1={"crewed_cost_per_h": 600, "ready_h": 3}), plan)
    voyage = schedule.voyage_of["F1"]
    assert schedule.sailable
    assert (voyage.role, voyage.departure_h, voyage.cost) == (Role.CREWED, 3, approx(600 * 26.6))
    assert broken(evaluate(three(), plan)) == [(Rule.NO_CREW, "F1")]


def test_a_pure_escort_sails_out_and_back_or_stays_in_for_nothing():
    escorts = [leader("E1", "Tianjin"), leader("E2", "Tianjin", due_h=1, latest_h=1, penalty_per_h=9)]
    fleet = scenario(escorts, [follower("F2", "Yantai")], speed_kn=10, now_h=2)
    schedule = evaluate(fleet, Plan((Train("E1", (YANTAI,)), Train("E2"))))
    assert schedule.sailable
    assert [train.cost for train in schedule.trains] == approx([500 * 40.6 + 350 * 20.3, 0])
    assert schedule.conventional_cost == approx(500 * 20.3)


def test_limits_and_pins_come_back_as_data():
    assert broken(evaluate(three(l1={"max_followers": 1}), BY_YINGKOU_AND_YANTAI)) == [(Rule.MAX_FOLLOWERS, "L1")]
    plan = Plan((Train("L1", (YANTAI,)),), (Crewed("F1"),))
    assert broken(evaluate(three(f1={"pinned_to": "L1", "crewed_cost_per_h": 1}), plan)) == [(Rule.PIN, "F1")]


def test_what_cannot_be_timed_is_reported_and_left_out():
    calls = (Call("Yantai", ("F1", "F2", "F2", "F9")),)
    schedule = evaluate(three(), Plan((Train("L1", calls),)))
    assert broken(schedule) == [
        (Rule.WRONG_PORT, "F1"),
        (Rule.TWICE, "F2"),
        (Rule.UNKNOWN, "F9"),
        (Rule.UNSERVED, "F1"),
    ]
    assert schedule.total_cost == approx(500 * 29.3 + 350 * 20.3)
    assert schedule.conventional_cost == approx(500 * (22 + 20.3))


def test_the_price_per_change_is_kept_apart_from_the_cost():
    orders = Plan((Train("L9", (YINGKOU,)), Train("L1", (YANTAI,))))
    schedule = evaluate(three(orders=orders, price_per_change=700), BY_YINGKOU_AND_YANTAI)
    assert (schedule.total_cost, schedule.change_cost, schedule.objective) == approx((55715, 700, 56415))


def test_now_delays_a_train_in_port_but_not_one_that_has_sailed():
    assert evaluate(three(now_h=6), BY_YINGKOU_AND_YANTAI).trains[0].departure_h == 6
    sailed = Plan((Train("L1", (YINGKOU, YANTAI), sailed_h=1),))
    assert evaluate(three(now_h=6), sailed).trains[0].departure_h == 1
    assert broken(evaluate(three(f1={"ready_h": 2}, now_h=6), sailed)) == [(Rule.NOT_READY, "F1")]


def test_a_backhaul_train_that_has_sailed_waits_for_a_late_follower():
    sailed = Plan((Train("L1", (YINGKOU, YANTAI), sailed_h=0),))
    schedule = evaluate(three(f2={"ready_h": 50}, direction=BACK), sailed)
    assert schedule.sailable
    assert times(schedule) == [(0, 70.3), (22.3, 70.3), (50, 70.3)]


def test_an_empty_fleet_costs_nothing():
    schedule = evaluate(scenario([], []), Plan())
    assert (schedule.sailable, schedule.total_cost, schedule.saving, schedule.penalty_share) == (True, 0, 0, 0)
