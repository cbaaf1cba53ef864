"""Edits of the tables, corrections of the understanding, and the import of one table."""

from tests.fleets import follower, four_vessels, leader, scenario
from tests.model.workbook.books import rename, save, save_csv, scenario_of, week
from vtmodel.document.document import Snapshot, fingerprint
from vtmodel.inputs.edits import (
    add_row,
    arrange_rows,
    delete_rows,
    duplicate_rows,
    insert_rows,
    set_cells,
    set_estimates,
    set_field,
)
from vtmodel.inputs.fields import MAIN_TABLES, TableName
from vtmodel.inputs.findings import errors
from vtmodel.inputs.from_scenario import inputs_from
from vtmodel.workbook.column_map import SheetRole, Understanding
from vtmodel.workbook.read.reading import import_table, read_document

PORTS, DISTANCES, LEADERS, FOLLOWERS, SETTINGS, *_ = TableName


def test_renaming_follows_the_uses():
    inputs = inputs_from(scenario([leader("L1", "Dalian")], [follower("F1", "Dalian", pinned_to="L1")]))
    inputs = set_field(set_field(inputs, PORTS, "Dalian", "name", "大连"), LEADERS, "L1", "name", "Hai Feng")
    first = Snapshot(inputs).scenario.followers[0]
    assert (first.port, first.pinned_to) == ("大连", "Hai Feng")


def test_distances_estimates_and_an_unmarked_hub_follow_their_ports():
    inputs = set_estimates(set_field(inputs_from(four_vessels()), PORTS, "Tianjin", "hub", None), {(1, 2): 223})
    moved = insert_rows(arrange_rows(inputs, PORTS, [3, 2, 1, 0]), PORTS, 0)
    assert fingerprint(Snapshot(moved).scenario) == fingerprint(four_vessels())
    assert moved.estimates == {(3, 2)}
    assert delete_rows(moved, PORTS, [2]).distances.rows[1] == (None, 0, 90, 203)
    assert not set_cells(moved, DISTANCES, {(3, 2): "230"}).estimates


def test_new_rows_and_one_hub():
    inputs = add_row(inputs_from(four_vessels()), FOLLOWERS, name="F4", port="yantai", ready="1:30", cost="$350")
    assert Snapshot(inputs).scenario.followers[3] == follower("F4", "Yantai", 1.5)
    assert duplicate_rows(inputs, FOLLOWERS, [0]).names(FOLLOWERS)[:2] == ("F1", "F1 (2)")
    assert set_field(inputs, PORTS, "Dalian", "hub", "x").column(PORTS, "hub") == (None, "yes", None, None)


def odd_week():
    book = week()
    book["Followers"][0] = ["Boot", "Hafen", "Ab", "Bis", "Satz", "Strafe"]
    for row in book["Followers"][1:]:
        row[4] *= 24
    rename(book, Followers="KW 10")
    return book


def test_a_correction_is_remembered_for_next_weeks_file(tmp_path):
    clean = scenario_of(save(tmp_path, week()))
    reading = read_document(path := save(tmp_path, odd_week()))
    assert errors(reading.findings)
    assert not reading.clean
    told = read_document(path, reading.understanding.with_sheet(4, role=SheetRole.FOLLOWERS)).understanding
    assert told.sheets[4].sample[0][:2] == ("F1", "Yingkou")
    for column, key in enumerate(("name", "port", "ready", "due", "cost", "penalty")):
        told = told.with_column(4, column, key, "per day" if key == "cost" else "")
    assert scenario_of(path, understanding=told) == clean

    book = odd_week()
    book["KW 11"] = [["Woche 11"], [], *book.pop("KW 10")]
    path = save(tmp_path, book)
    assert read_document(path).understanding.shape_key == told.shape_key
    assert scenario_of(path, understanding=Understanding.from_json(told.to_json())) == clean


def test_another_unit_is_another_shape(tmp_path):
    book = week()
    before = read_document(save(tmp_path, book)).understanding.shape_key
    book["Distances"][0][0] = "km"
    assert read_document(save(tmp_path, book)).understanding.shape_key != before


def test_each_table_can_be_imported_alone(tmp_path):
    whole = read_document(path := save(tmp_path, week())).document.main
    from_workbook = from_text = inputs_from(four_vessels())
    for table, rows in zip(MAIN_TABLES, week().values(), strict=True):
        from_workbook = import_table(path, from_workbook, table).document.main.inputs
        from_text = import_table(
            save_csv(tmp_path, {"export": rows}) / "export.csv", from_text, table
        ).document.main.inputs
    assert Snapshot(from_workbook).scenario == Snapshot(from_text).scenario == whole.scenario


def test_imported_ports_keep_their_distances_and_imported_distances_add_their_ports(tmp_path):
    inputs = inputs_from(four_vessels())
    save_csv(tmp_path, {"a": [["Port", "Hub"], ["Yantai"], ["Weihai"], ["Tianjin", "yes"]]})
    assert import_table(tmp_path / "a.csv", inputs, PORTS).document.main.inputs.distances.rows[0] == (0, None, 203)
    save_csv(tmp_path, {"b": [["From", "To", "Distance"], ["Tianjin", "Weihai", 240]]})
    imported = import_table(tmp_path / "b.csv", inputs, DISTANCES).document.main.inputs
    assert (imported.names(PORTS)[4], imported.distances.rows[0][4]) == ("Weihai", 240)


def test_importing_a_table_that_the_file_lacks_changes_nothing(tmp_path):
    book, inputs = week(), inputs_from(four_vessels())
    del book["Followers"]
    reading = import_table(save(tmp_path, book), inputs, FOLLOWERS)
    assert reading.document.main.inputs == inputs
    assert errors(reading.findings)
