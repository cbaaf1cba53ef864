from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.tables.desk import LEFT, PORTS, Dialogs, cancel, write
from vtgui.setup import ask_new
from vtmodel.checks.to_scenario import build_scenario
from vtmodel.inputs.fields import VOYAGE_TABLES
from vtmodel.inputs.tables import Inputs

LEADERS, FOLLOWERS = VOYAGE_TABLES
SHIPS = (
    "Type\tVessel\tDestination\tETD\tDaily hire\n"
    "Leader\tAurora\tHull\t2027-03-15 06:00\t12000\n"
    "Follower\tTern\tZeebruge\t2027-03-15 08:00\t7200\n"
)


def test_a_company_is_set_up_in_one_go(desk):
    def fill(setup):
        write("Hamburg\nBremerhaven\nHull\nZeebruge\t13\n2\n\n650\nEUR\n\n")
        setup.ships.lists[LEADERS].setPlainText(SHIPS)
        QTest.mouseClick(setup.go_on, LEFT)

    with Dialogs(fill):
        inputs = ask_new(desk.window)
    scenario = build_scenario(inputs).scenario
    assert inputs.column(PORTS, "code") == ("DEHAM", "DEBRV", "GBHUL", "BEZEE")
    rules = scenario.settings
    assert (scenario.hub, rules.speed_kn, rules.conventional_cost_per_h) == ("Hamburg", 13, 650)
    assert (rules.time_zone, scenario.port_named["Hull"].call_time_h) == ("Europe/Berlin", 2)
    assert [(one.name, one.cost_per_h) for one in scenario.voyages] == [("Aurora", 500), ("Tern", 300)]
    assert len(inputs.estimates) == 6


def test_a_river_needs_its_kilometres_before_a_current_and_takes_typed_ships(desk):
    def fill(setup):
        ports = setup.ports
        ports.hub.setText("武汉 1125")
        ports.feeders.setPlainText("南京")
        ports.figures["current"].setText("2")
        ports.river.setChecked(True)
        assert (setup.go_on.isEnabled(), "南京 has no River km" in ports.fault.text()) == (False, True)
        ports.river.setChecked(False)
        ports.feeders.setPlainText("南京 392")
        ports.river.setChecked(True)
        assert not setup.go_on.isEnabled()
        QTest.keyClick(ports.mouth, Qt.Key.Key_Down)
        QTest.mouseClick(setup.go_on, LEFT)
        setup.ships.lists[LEADERS].setPlainText("长江1, 南京, 2027-03-15 06:00, , 500")
        QTest.mouseClick(setup.go_on, LEFT)

    with Dialogs(fill):
        scenario = build_scenario(ask_new(desk.window)).scenario
    assert scenario.river.ground_speed_kn("武汉", "南京", 15) == 17
    assert (scenario.leaders[0].name, scenario.settings.time_zone) == ("长江1", "Asia/Shanghai")


def test_it_can_be_cancelled_or_skipped(desk):
    with Dialogs(cancel, lambda setup: QTest.mouseClick(setup.empty, LEFT)):
        assert (ask_new(desk.window), ask_new(desk.window)) == (None, Inputs())
