"""Delays and moving on, in the cases that a plain week does not meet."""

from dataclasses import replace

from pytest import approx

from tests.fleets import follower, leader, scenario
from tests.model.planning.test_running_schedule import PLAN, at, fleet
from vtmodel import Closure, Direction, Plan, Train, evaluate
from vtmodel.document.assumptions import assumptions
from vtmodel.document.compare import keep_what_if, restore_what_if
from vtmodel.document.document import Document, Snapshot
from vtmodel.document.events import cancel, delay, departed, record_actual
from vtmodel.document.moving_on import move_on
from vtmodel.document.orders import issue_orders, revision_of, start_replan
from vtmodel.document.positions import positions, positions_clock
from vtmodel.document.solving import solve_snapshot
from vtmodel.inputs.edits import set_field, set_setting
from vtmodel.inputs.fields import TableName
from vtmodel.inputs.from_scenario import inputs_from
from vtmodel.plan import Hint


def test_a_delay_past_due_needs_no_orders_and_can_go_out_as_the_first():
    case = scenario([leader("L", "Yantai")], [follower("F", "Yantai", due_h=25, penalty_per_h=10)], speed_kn=10)
    late = delay(solve_snapshot(Snapshot(inputs_from(case))).snapshot, "F", 30)
    assert late.schedule.voyage_of["F"].late_h == approx(25.3)
    issued = issue_orders(late)
    assert revision_of(issued).revision == 1
    assert departed(start_replan(issued, 31)) == {"L", "F"}


def test_the_position_list_stands_when_every_voyage_is_in_the_history():
    after = move_on(Snapshot(inputs_from(fleet())).with_plan(PLAN), at(500)).snapshot
    free = {one.ship: (one.port, positions_clock(after).moment(one.free_h)) for one in positions(after)}
    assert free == dict.fromkeys("LF", ("Yantai", at(72.9))) | dict.fromkeys("MG", ("Dalian", at(88)))


def test_moving_on_says_whose_cost_of_waiting_a_new_ready_changes():
    planned = Snapshot(inputs_from(fleet(waiting_cost_per_h=5))).with_plan(PLAN)
    assert move_on(planned, at(21)).notes == ()
    (note,) = move_on(planned, at(45)).notes
    assert note.endswith("the new Ready of F/3.")


def test_a_hold_that_gains_nothing_is_dropped_although_another_in_the_plan_pays():
    """L hurries out for the sake of its Due on the way back. The hint for M holds it for no reason."""
    back = leader("L", "Yantai", None, label="2", direction=Direction.BACKHAUL, due_h=38, penalty_per_h=1e4)
    case = scenario([leader("L", "Yantai"), back, leader("M", "Dalian")], [], speed_kn=10, other_speeds_kn=(11, 20))
    case = replace(case, closures=(Closure("Yingkou", 0, 1),))
    best = evaluate(case, Plan((Train("L"), Train("L/2"), Train("M"))))
    hints = [Hint(one.speed_kn, one.arrival_h if one.key == "L/2" else 7 * (one.key == "M")) for one in best.trains]
    hinted = evaluate(
        case, Plan(tuple(Train(one.key, hint=hint) for one, hint in zip(best.trains, hints, strict=True)))
    )
    assert (hinted.total_cost, hinted.voyage_of["M"].departure_h) == (approx(best.total_cost), 0)


def test_each_cancelled_voyage_is_named_once_by_the_move_that_passes_its_time():
    planned = cancel(cancel(Snapshot(inputs_from(fleet())).with_plan(PLAN), "G/3"), "F/1")
    first = move_on(planned, at(60))
    second = move_on(first.snapshot, at(100))
    assert (first.cancelled, second.cancelled) == (("F/1", "F/2"), ("G/3",))


def test_a_period_is_sailed_again_with_the_voyages_that_were_cancelled_from_it():
    planned = cancel(Snapshot(inputs_from(fleet())).with_plan(PLAN), "F/1")
    moved = move_on(planned, at(100), repeat_h=168)
    again = moved.snapshot.scenario
    assert [voyage.label for voyage in again.followers if voyage.name == "F"] == ["4", "5", "6", "7"]
    assert (set(moved.connecting), again.follower_named["F/5"].ready_h) == ({"L/4", "M/4", "F/4", "G/4"}, 168)


def test_a_restored_what_if_keeps_the_orders_that_went_out_since():
    planned = Snapshot(inputs_from(fleet())).with_plan(PLAN)
    issued = issue_orders(delay(planned, "F/1", 3))
    restored = restore_what_if(keep_what_if(Document(issued), "Early", planned), "Early")
    assert (restored.inputs, restored.orders, revision_of(restored)) == (planned.inputs, issued.orders, None)


def test_lateness_and_waiting_that_cost_nothing_are_listed_as_assumed():
    inputs = set_field(inputs_from(fleet(due_h=60)), TableName.FOLLOWERS, "F/3", "penalty", None)
    found = {one.key: one for one in assumptions(Snapshot(inputs).with_plan(PLAN))}
    assert (found["penalty"].table, found["penalty"].row, "waiting_cost" in found) == (TableName.FOLLOWERS, 2, False)
    inputs = set_setting(set_setting(inputs, "delay_chance", 0.2), "mean_delay", 3)
    assert "waiting_cost" in {one.key for one in assumptions(Snapshot(inputs).with_plan(PLAN))}


def test_the_conventional_cost_that_is_remembered_follows_every_edit():
    case = scenario([leader("L", "Yantai", due_h=0, penalty_per_h=1)], [], speed_kn=10, conventional_cost_per_h=100)
    edits = [
        ({}, 2050.3),
        ({"closures": (Closure("Yantai", 20, 30),)}, 2060),
        ({"leaders": (replace(case.leaders[0], ready_h=1),)}, 2051.3),
        ({"settings": replace(case.settings, speed_kn=20)}, 1025.15),
        ({"distances_nm": tuple(tuple(2 * nm for nm in row) for row in case.distances_nm)}, 4100.6),
    ]
    for edit, cost in edits:
        assert evaluate(case, Plan((Train("L"),))).conventional_cost == approx(2050.3)
        assert evaluate(replace(case, **edit), Plan((Train("L"),))).conventional_cost == approx(cost)


def test_an_actual_departure_counts_where_the_train_in_her_orders_is_cancelled():
    case = scenario([leader("L", "Yantai"), leader("M", "Dalian", 9)], [follower("F", "Yantai")], speed_kn=10)
    orphan = cancel(issue_orders(solve_snapshot(Snapshot(inputs_from(case))).snapshot), "L")
    left = record_actual(solve_snapshot(orphan).snapshot, "F", departure=11)
    assert (departed(left), left.schedule.voyage_of["M"].departure_h) == ({"M", "F"}, 11)
