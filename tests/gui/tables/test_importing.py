from datetime import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog

from tests.gui.tables.desk import FOLLOWERS, LEFT, Dialogs, answer, cancel
from tests.model.workbook.books import save
from vtgui.importing import open_path

PORTS = [["Port", "Hub"], ["Tianjin", "yes"], ["Dalian", None]]
DISTANCES = [["n mile", "Tianjin", "Dalian"], ["Tianjin", 0, 220], ["Dalian", 220, 0]]
HEADER = ["Name", "Port", "Ready", "Cost per hour"]


def sheets(ready=0, **other):
    leaders, followers = [HEADER, ["L1", "Dalian", ready, 500]], [HEADER, ["F1", "Dalian", ready, 350]]
    tables = {"Ports": PORTS, "Distances": DISTANCES, "Leaders": leaders, "Followers": followers} | other
    return {name: rows for name, rows in tables.items() if rows}


def workbook(path, tables):
    return save(path.parent, tables, name=path.name)


def pick(combo, text):
    """Opens the drop-down and walks to an entry."""
    QTest.mouseClick(combo, LEFT)
    view = combo.view()
    QTest.keyClick(view, Qt.Key.Key_Home)
    assert combo.findText(text) >= 0
    for _ in range(combo.findText(text)):
        QTest.keyClick(view, Qt.Key.Key_Down)
    QTest.keyClick(view, Qt.Key.Key_Return)
    QApplication.processEvents()


def accept(preview):
    preview.sheets.setFocus()
    QTest.keyClick(preview.sheets, Qt.Key.Key_Return)


def odd_costs(path, tariff=8400):
    return workbook(path, sheets(Followers=[["Ship", "Port", "ETD", "Tariff B"], ["F1", "Dalian", 0, tariff]]))


def correct_the_costs(preview):
    assert preview.form.table.item(3, 0).text() == "Tariff B"
    assert "error" in preview.outcome.text()
    pick(preview.form.table.cellWidget(3, 2).findChild(QComboBox), "Cost per hour")
    pick(preview.form.table.cellWidget(3, 3).findChild(QComboBox), "per day")
    assert "error" not in preview.outcome.text()
    accept(preview)


pytestmark = pytest.mark.usefixtures("qapp")


def test_a_clean_file_opens_without_a_word_unless_a_review_is_asked_for(tmp_path):
    path = workbook(tmp_path / "week.xlsx", sheets())
    with Dialogs():
        assert open_path(None, path).document.main.scenario.followers[0].cost_per_h == 350
    with Dialogs(cancel):
        assert open_path(None, path, review=True) is None


def test_a_file_with_bad_cells_opens_to_be_mended(tmp_path):
    path = workbook(tmp_path / "week.xlsx", sheets(Followers=[HEADER, ["F1", "Daliam", 0, 350]]))
    with Dialogs():
        leg = open_path(None, path).document.main
    assert (leg.scenario, leg.inputs.column(FOLLOWERS, "port")) == (None, ("Daliam",))


def test_a_correction_is_remembered_for_the_next_file_of_that_shape(tmp_path):
    with Dialogs(correct_the_costs):
        first = open_path(None, odd_costs(tmp_path / "week 10.xlsx"))
    with Dialogs():
        second = open_path(None, odd_costs(tmp_path / "week 11.xlsx", 9600))
    assert [one.document.main.scenario.followers[0].cost_per_h for one in (first, second)] == [350, 400]


def test_a_shape_is_forgotten_on_request(tmp_path):
    def forget(preview):
        preview.remember.click()
        accept(preview)

    path = odd_costs(tmp_path / "week.xlsx")
    with Dialogs(correct_the_costs, forget, cancel):
        open_path(None, path)
        assert open_path(None, path, review=True).document.main.scenario
        assert open_path(None, path) is None


def test_a_sheet_can_be_given_another_role(tmp_path):
    def correct(preview):
        item = preview.sheets.item(3)
        QTest.mouseClick(preview.sheets.viewport(), LEFT, pos=preview.sheets.visualItemRect(item).center())
        pick(preview.form.role, "Leaders")
        accept(preview)

    tables = sheets(Leaders=None, Blue=[HEADER, ["L7", "Dalian", 0, 500]])
    with Dialogs(correct):
        assert open_path(None, workbook(tmp_path / "week.xlsx", tables)).document.main.scenario.leaders[0].name == "L7"


def test_the_order_of_day_and_month_is_asked_for_every_ambiguous_file(tmp_path):
    def usual_is_offered(dialog):
        assert dialog.choices.checkedId() == 1
        answer(0)(dialog)

    path = workbook(tmp_path / "week.xlsx", sheets(ready="03/04/2027 08:00"))
    with Dialogs(cancel, answer(1), usual_is_offered):
        readings = [open_path(None, path) for _ in range(3)]
    assert readings[0] is None
    ready = [one.document.main.inputs.column(FOLLOWERS, "ready")[0] for one in readings[1:]]
    assert ready == [datetime(2027, 3, 4, 8), datetime(2027, 4, 3, 8)]


def test_a_folder_of_csv_files_opens(tmp_path):
    for name, rows in sheets().items():
        lines = (";".join("" if cell is None else str(cell) for cell in row) for row in rows)
        (tmp_path / f"{name.lower()}.csv").write_text("\n".join(lines), encoding="utf-8")
    with Dialogs():
        assert open_path(None, tmp_path).document.main.scenario.distances_nm[0][1] == 220


def test_a_damaged_file_gets_a_plain_message(tmp_path):
    def read_message(box):
        assert box.text().startswith("A&B.xlsx could not be opened.")
        assert box.textFormat() == Qt.TextFormat.PlainText
        cancel(box)

    path = tmp_path / "A&B.xlsx"
    path.write_bytes(b"PK\x03\x04" + bytes(200))
    with Dialogs(read_message):
        assert open_path(None, path) is None


def test_a_csv_file_replaces_one_table_as_one_step(desk, tmp_path, monkeypatch):
    path = tmp_path / "export.csv"
    path.write_text("Vessel,Port,ETD,Hire per day\nPearl,Yantai,2027-03-12 09:00,7200\n", encoding="utf-8")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    before = desk.inputs
    with Dialogs(accept):
        desk.click_tool(desk.panel.page.import_action)
    assert [(f.name, f.cost_per_h) for f in desk.session.scenario.followers] == [("Pearl", 300)]
    assert (desk.inputs.leaders, desk.undo_label) == (before.leaders, "Import Followers from export.csv")
    desk.session.undo_stack.undo()
    assert desk.inputs == before


def test_a_remembered_shape_never_overrules_the_unit_that_the_next_file_names(tmp_path):
    followers = [["Ship", "Port", "ETD", "Hire"], ["F1", "Dalian", 0, 350]]
    in_km = [["km", "Tianjin", "Dalian"], ["Tianjin", 0, 185.2], ["Dalian", 185.2, 0]]
    with Dialogs(accept, accept):
        open_path(None, workbook(tmp_path / "a.xlsx", sheets(Followers=followers)))
        reading = open_path(None, workbook(tmp_path / "b.xlsx", sheets(Followers=followers, Distances=in_km)))
    assert reading.document.main.scenario.distances_nm[0][1] == pytest.approx(100)


def test_the_preview_overrules_a_guessed_order_of_day_and_month(tmp_path):
    def month_first(preview):
        pick(preview.form.date_order, "month first")
        accept(preview)

    with Dialogs(month_first):
        reading = open_path(None, workbook(tmp_path / "week.xlsx", sheets(ready="03.04.2027 08:00")), review=True)
    assert reading.document.main.inputs.column(FOLLOWERS, "ready") == (datetime(2027, 3, 4, 8),)


def test_an_error_about_the_file_holds_the_plan_back_until_it_is_accepted(desk, tmp_path):
    tables = sheets()
    tables["Followers wk 10"] = tables["Followers wk 11"] = tables.pop("Followers")
    with Dialogs(accept):
        reading = open_path(None, workbook(tmp_path / "week.xlsx", tables))
    desk.session.load(reading.document)
    desk.panel.show_file_findings(reading.file_findings)
    assert desk.session.scenario is None
    assert desk.panel.foot.toggle.text().startswith("1 error")
    assert desk.panel.foot.dismiss.text() == "Accept as read"
    QTest.mouseClick(desk.panel.foot.dismiss, LEFT)
    assert desk.session.scenario
    assert "error" not in desk.panel.foot.toggle.text()
    desk.session.undo_stack.undo()
    assert desk.session.scenario is None
