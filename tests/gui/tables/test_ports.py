import pytest

from tests.gui.tables.desk import DISTANCES, FOLLOWERS, LEADERS, NAME, PORTS, Dialogs, press, write
from vtmodel.document.document import Document
from vtmodel.inputs import edits


def add_ports(desk, text):
    desk.tab(PORTS)
    press("Ins")
    write(text)


def test_a_port_typed_by_name_or_code_gets_its_position(empty_desk):
    add_ports(empty_desk, "Qingdao\nNLRTM\nOur jetty\n")
    assert empty_desk.inputs.names(PORTS) == ("Qingdao", "Rotterdam", "Our jetty")
    assert empty_desk.inputs.column(PORTS, "latitude") == (
        pytest.approx(36, abs=0.2),
        pytest.approx(51.9, abs=0.2),
        None,
    )
    assert "Our jetty" in empty_desk.note
    assert empty_desk.session.undo_stack.count() == 3


def test_a_position_that_the_user_gave_is_kept(empty_desk):
    empty_desk.tab(PORTS)
    empty_desk.paste("Qingdao\t\t\t35\t121\n")
    assert empty_desk.inputs.ports.rows[0][3:5] == (35, 121)


def test_find_port_adds_one_or_locates_the_one_at_the_cursor(desk):
    desk.tab(PORTS)
    desk.click(1, NAME)
    with Dialogs(lambda dialog: press("Return")):
        desk.click_tool(desk.panel.page.find_port)
    assert desk.session.scenario.port_named["Dalian"].longitude == pytest.approx(121.6, abs=0.3)
    with Dialogs(lambda dialog: write("hambur\n")):
        desk.click_tool(desk.panel.page.find_port)
    assert desk.inputs.names(PORTS)[-1] == "Hamburg"
    assert len(desk.inputs.distances.rows) == 5


def test_from_nothing_to_a_scenario_with_estimated_distances(empty_desk, qtbot):
    desk = empty_desk
    add_ports(desk, "Dalian\nYantai\nWeihai\n")
    for table, row in ((LEADERS, "L1\tyan\t0\t\t500\n"), (FOLLOWERS, "F1\twei\t0\t\t350\n")):
        desk.tab(table)
        press("Ins")
        write(row)
    assert desk.session.scenario is None

    desk.tab(DISTANCES)
    with qtbot.waitSignal(desk.panel.distances.estimator.jobs.finished, timeout=60_000):
        desk.click_tool(desk.panel.distances.estimate)
        typed_meanwhile = edits.set_cells(desk.inputs, DISTANCES, {(2, 0): 93.0})
        desk.session.edit_inputs("", typed_meanwhile)
    assert desk.inputs.estimates == {(0, 1), (1, 2)}
    assert desk.undo_label == "Estimate 2 distances"
    assert 75 < desk.session.scenario.network.distance_nm("Dalian", "Yantai") < 105
    assert desk.sheet.grid.look(1, 0).estimate

    desk.click(1, 0)
    write("90\n")
    assert desk.inputs.estimates == {(1, 2)}
    assert desk.session.scenario.network.distance_nm("Dalian", "Yantai") == 90


def test_an_estimate_never_lands_in_another_workbook(empty_desk):
    add_ports(empty_desk, "Dalian\nYantai\n")
    empty_desk.tab(DISTANCES)
    empty_desk.click_tool(empty_desk.panel.distances.estimate)
    assert empty_desk.panel.distances.estimator.jobs.running
    empty_desk.session.load(Document())
    assert not empty_desk.panel.distances.estimator.jobs.running


def test_ports_without_a_position_are_named_instead_of_estimated(empty_desk):
    add_ports(empty_desk, "Dalian\nOur jetty\n")
    empty_desk.tab(DISTANCES)
    empty_desk.click_tool(empty_desk.panel.distances.estimate)
    assert empty_desk.note == "To estimate their distances, give these ports a position: Our jetty."


def test_a_name_that_several_ports_have_takes_the_nearest_and_never_the_next_name(empty_desk):
    with Dialogs():
        add_ports(empty_desk, "Hamburg\nBremerhaven\nDunkirk\n")
    assert empty_desk.inputs.column(PORTS, "code") == ("DEHAM", "DEBRV", "FRDKK")
    assert "Other ports are also called Dunkirk" in empty_desk.note


def test_another_namesake_can_be_chosen_and_takes_its_own_code(empty_desk):
    add_ports(empty_desk, "Hamburg\n")
    empty_desk.click(0, 0)
    with Dialogs(lambda dialog: press("Down", "Return")):
        empty_desk.panel.page.commands.choose_position()
    assert empty_desk.inputs.column(PORTS, "code") == ("USHAM",)


def test_the_cursor_survives_a_square_that_shrinks_under_it(desk):
    desk.tab(DISTANCES)
    desk.click(3, 3)
    desk.session.edit_inputs("", edits.delete_rows(desk.inputs, PORTS, [2, 3]))
    assert desk.sheet.cursor_cell == (1, 1)
