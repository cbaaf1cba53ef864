from dataclasses import replace

import pytest

from tests.gui.tables.desk import FOLLOWERS, LEADERS, NAME, PORTS, write
from vtmodel.document.document import Document, Proof
from vtmodel.plan import Call, Plan, Train
from vtmodel.solution import Status

PLAN = Plan(
    (
        Train("L1", (Call("Yingkou", ("F1", "F10")), Call("Dalian", ("F3",))), locked=True),
        Train("L2", (Call("Yantai", ("F2",)),)),
    )
)


@pytest.fixture
def planned(desk):
    snapshot = desk.session.snapshot.with_plan(PLAN)
    snapshot = replace(
        snapshot, proof=Proof(status=Status.OPTIMAL, lower_bound=snapshot.schedule.total_cost), orders=snapshot
    )
    desk.session.load(Document(snapshot))
    return desk


@pytest.mark.parametrize(("table", "row"), [(PORTS, 2), (LEADERS, 0), (FOLLOWERS, 0)])
def test_a_new_name_reaches_the_plan_and_the_orders_and_the_proof_holds(planned, table, row):
    planned.tab(table)
    planned.click(row, NAME)
    write("Pearl\n")
    now = planned.session.snapshot
    for snapshot in (now, now.orders):
        train = snapshot.plan.trains[0]
        assert "Pearl" in (train.leader, train.calls[0].port, *train.followers)
        assert snapshot.inputs.names(table)[row] == "Pearl"
        assert snapshot.schedule.sailable
    assert now.status == Status.OPTIMAL


def test_a_row_pasted_over_a_vessel_does_not_take_its_place_in_the_plan(planned):
    planned.click(0, NAME)
    planned.paste("Pearl\tDalian\n")
    assert (planned.session.plan, planned.session.snapshot.out_of_date) == (PLAN, True)


def test_a_name_that_is_taken_changes_nothing_else(planned):
    planned.click(0, NAME)
    write("L2\n")
    assert planned.session.plan == PLAN
    assert planned.session.snapshot.orders.scenario
