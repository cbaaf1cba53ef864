"""The sheets that people read."""

from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from tests.fleets import follower, four_vessels, leader, scenario
from vtmodel.document.document import Document, Snapshot, WhatIf
from vtmodel.document.orders import issue_orders
from vtmodel.inputs.edits import set_setting
from vtmodel.inputs.from_scenario import inputs_from
from vtmodel.plan import Call, Crewed, Plan, Train
from vtmodel.workbook.write.writing import write_document

BEST = Plan((Train("L1", (Call("Yingkou", ("F1", "F2")), Call("Yantai", ("F3",)))),))


def exported(folder, document):
    write_document(folder / "plan.xlsx", document)
    return openpyxl.load_workbook(folder / "plan.xlsx")


def rows(sheet):
    header, *body = sheet.values
    return [dict(zip(header, row, strict=True)) for row in body]


def summary(book):
    return {row[0]: row[1:] for row in book["Summary"].values}


def test_the_four_vessel_plan_in_real_dates_and_amounts(tmp_path):
    inputs = inputs_from(four_vessels(start=datetime(2027, 3, 12), currency="USD"))
    book = exported(tmp_path, Document(Snapshot(inputs).with_plan(BEST)))
    assert book.sheetnames[:4] == ["Summary", "Trains", "Port calls", "Vessels"]
    assert summary(book)["Total cost"][0] == pytest.approx(43_350)
    assert summary(book)["Status"] == ("Sailable",)
    assert rows(book["Trains"])[0]["Route"] == "Tianjin → Yingkou → Yantai → Dalian"
    call = rows(book["Port calls"])[1]
    assert (call["Port"], call["Arrival"], call["Followers leaving"]) == (
        "Yingkou",
        datetime(2027, 3, 12, 17, 44),
        "F1, F2",
    )
    assert rows(book["Vessels"])[-1]["Total cost"] == pytest.approx(43_350)
    assert book["Vessels"]["N2"].number_format == '#,##0.00" USD"'
    assert all(book[name].freeze_panes for name in book.sheetnames if name != "Plan data")


def test_speeds_crews_and_unserved_vessels_and_names_that_stay_text(tmp_path):
    fleet = [follower("=1+1", "Yantai", crewed_cost_per_h=600.0), follower("F2", "Dalian")]
    week = scenario([leader("L1", "Dalian", max_speed_kn=12.0), leader("Escort", "Tianjin")], fleet)
    plan = Plan((Train("L1"), Train("Escort")), (Crewed("=1+1"),))
    book = exported(tmp_path, Document(Snapshot(inputs_from(week)).with_plan(plan)))
    assert [(row["Vessel"], row["Role"], row["Speed (kn)"]) for row in rows(book["Vessels"])[:-1]] == [
        ("L1", "Leader", 12),
        ("Escort", "Leader", None),
        ("=1+1", "Crewed", 15),
        ("F2", "Unserved", None),
    ]
    assert "Not in the plan: F2." in summary(book)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_changes_and_what_ifs(tmp_path):
    ordered = issue_orders(Snapshot(inputs_from(four_vessels())).with_plan(BEST))
    other_way = Plan((Train("L1", BEST.trains[0].calls[::-1]),))
    book = exported(tmp_path, Document(ordered.with_plan(other_way), what_ifs=(WhatIf("As ordered", ordered),)))
    *changes, total = rows(book["Changes"])
    assert {row["Vessel"] for row in changes} == {"L1", "F1", "F2", "F3"}
    assert total["Change in cost"] == pytest.approx(summary(book)["Total cost"][0] - 43_350)
    assert rows(book["What-ifs"])[0]["What-if"] == "As ordered"


def test_an_out_of_date_plan_says_so(tmp_path):
    main = Snapshot(inputs_from(four_vessels())).with_plan(BEST)
    book = exported(tmp_path, Document(replace(main, inputs=set_setting(main.inputs, "speed", 12))))
    assert summary(book)["Status"] == ("Out of date",)
