"""Voyage labels in the rows of a ship, and in the pins that name them."""

import pytest

from tests.fleets import follower, leader, scenario
from vtmodel import Direction
from vtmodel.document.document import Snapshot
from vtmodel.inputs.edits import set_field
from vtmodel.inputs.fields import TableName
from vtmodel.inputs.from_scenario import inputs_from


def pinned(text):
    trips = [leader(name, "Tianjin", label=label) for name in ("Aurora", "L1", "M/V Sol") for label in ("1", "2")]
    case = scenario([*trips, leader("L12", "Dalian"), leader("Aurora 1", "Dalian")], [follower("F", "Dalian")])
    return Snapshot(set_field(inputs_from(case), TableName.FOLLOWERS, "F", "leader", text))


@pytest.mark.parametrize(
    ("meant", "spellings"),
    [
        ("Aurora/2", "Aurora 2|aurora / 2|Aurora-2|Aurora:2|Aurora (voy. 2)|Aurora V2|Aurora/02|Aurora, voyage no. 2"),
        ("Aurora 1", "Aurora 1|AURORA 1|aurora1"),
        ("Aurora/1", "Aurora/1|aurora / 1|Aurora voyage 1"),
        ("L1/2", "L1/2|L1 2|l1 (2)|L1 第2航次"),
        ("L12", "L12|l12|L 12"),
        ("M/V Sol", "M/V Sol|m/v sol|MV Sol"),
        ("M/V Sol/2", "M/V Sol/2|MV Sol 2"),
    ],
)
def test_a_pin_names_a_ship_or_a_voyage_in_any_usual_spelling(meant, spellings):
    assert {pinned(text).scenario.followers[0].pinned_to for text in spellings.split("|")} == {meant}


@pytest.mark.parametrize(("text", "offered"), [("Aurora2", "Aurora/2"), ("L1/7", "L1")])
def test_a_pin_that_is_in_doubt_is_refused(text, offered):
    assert f"Did you mean {offered}?" in pinned(text).findings[0].cure


@pytest.mark.parametrize(
    ("label", "ready_h", "accepted"), [("2", None, True), ("4", 30, True), ("1", None, False), ("4", 5, False)]
)
def test_a_first_voyage_without_a_label_may_be_sorted_below_the_others(label, ready_h, accepted):
    rows = [leader("L", "Dalian", ready_h, label=label, direction=Direction.BACKHAUL), leader("L", "Dalian", 10)]
    assert (Snapshot(inputs_from(scenario(rows, []))).scenario is not None) == accepted
