"""Lists from outside, pasted or opened in the window."""

from datetime import datetime

from PySide6.QtCore import QLocale
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.tables.desk import COST, FOLLOWERS, LEFT, NAME, Dialogs, answer, cancel
from tests.gui.tables.test_importing import accept, sheets, workbook
from vtgui.importing import open_path

LINE_UP = "Vessel\tETA\tETD\tDestination\tDaily hire\nF9\t03/04/2027 02:00\t03/04/2027 09:00\tYantai\t7200\n"


def test_a_pasted_line_up_is_asked_about_its_dates_and_keeps_its_eta(desk):
    desk.click(4, NAME)
    with Dialogs(cancel):
        desk.paste(LINE_UP)
    assert desk.session.undo_stack.count() == 0
    with Dialogs(answer(0)):
        desk.paste(LINE_UP)
    assert desk.inputs.followers.rows[4][:5] == ("F9", "Yantai", datetime(2027, 4, 3, 9), None, 300)
    assert desk.inputs.followers.own == ("ETA",)
    assert "arrival at the hub" in desk.note


def test_dutch_amounts_on_an_english_computer(desk, monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("en_GB"))
    desk.click(0, COST)
    with Dialogs():
        desk.paste("1.050 €\n950 €\n")
    desk.click(2, COST)
    with Dialogs(answer(1)):
        desk.paste("1.200")
    assert desk.inputs.column(FOLLOWERS, "cost")[:3] == (1050, 950, 1200)


def test_the_preview_has_a_button_for_the_other_column(qapp, tmp_path):
    def press_the_button(preview):
        listed = preview.findings
        QApplication.processEvents()
        ((remedy, button),) = listed.buttons(listed.findings[0], listed.visualRect(listed.model().index(0)))
        assert remedy.label == "Use column C"
        QTest.mouseClick(listed.viewport(), LEFT, pos=button.center())
        QApplication.processEvents()
        accept(preview)

    rows = [["Ship", "Port", "Berthing", "Cost per hour"], ["F1", "Dalian", datetime(2027, 3, 13, 9), 350]]
    with Dialogs(press_the_button):
        reading = open_path(None, workbook(tmp_path / "week.xlsx", sheets(datetime(2027, 3, 13), Followers=rows)))
    assert reading.document.main.scenario.followers[0].ready_h == 9
