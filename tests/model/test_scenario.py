import math
from dataclasses import replace

import pytest

from tests.fleets import follower, four_vessels, leader, scenario
from vtmodel.scenario import Settings
from vtmodel.voyages import Direction

L1, F1 = leader("L1", "Dalian"), follower("F1", "Yantai")
CUT_OFF = ((0, None, 266, 203), (None, 0, None, None), (266, None, 0, 227), (203, None, 227, 0))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"followers": (follower("L1", "Yantai"),)}, "'L1' is used twice"),
        ({"hub": "Qingdao"}, "hub 'Qingdao'"),
        ({"distances_nm": ((0, 1), (1, 0))}, "one row and one column"),
        ({"distances_nm": ((0, -1, 1, 1),) * 4}, "zero or more"),
        ({"distances_nm": CUT_OFF}, "no distance leads to its port 'Dalian'"),
        ({"followers": (replace(F1, port="Qingdao"),)}, "F1: its port 'Qingdao'"),
        ({"followers": (replace(F1, port="Tianjin"),)}, "never the hub"),
        ({"followers": (replace(F1, pinned_to="L9"),)}, "pinned to 'L9'"),
        ({"followers": (replace(F1, due_h=math.inf),)}, "finite"),
        ({"followers": (replace(F1, cost_per_h=math.nan),)}, "rates"),
        ({"leaders": (replace(L1, max_followers=-1),)}, "max_followers"),
        ({"leaders": (replace(L1, max_speed_kn=0),)}, "max_speed_kn"),
        ({"settings": Settings(other_speeds_kn=(12, 0))}, "speeds"),
        ({"settings": Settings(fuel_share=1.5)}, "fuel_share"),
        ({"settings": Settings(direction="sideways")}, "direction"),
        ({"settings": Settings(price_per_change=-1)}, "prices"),
    ],
)
def test_a_scenario_that_does_not_hold_together_is_refused(change, fault):
    with pytest.raises(ValueError, match=fault):
        replace(four_vessels(), **change)


def test_the_feeder_port_is_the_destination_outbound_and_the_origin_back():
    assert four_vessels().ends(F1) == ("Tianjin", "Yantai")
    assert four_vessels(direction=Direction.BACKHAUL).ends(F1) == ("Yantai", "Tianjin")


def test_now_holds_back_only_vessels_that_are_ready_before_it():
    fleet = scenario([L1], [follower("F1", "Yantai", ready_h=9)], now_h=5)
    assert [fleet.earliest_h(vessel) for vessel in fleet.vessels] == [5, 9]
