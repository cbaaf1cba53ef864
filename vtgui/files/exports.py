"""Hands the plan over: a workbook, a PDF with the sailing orders, and pictures. Also writes the template."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMenu, QWidget

from vtgui import report, theme
from vtgui.files.saving import Saver
from vtgui.report.pictures import Legs
from vtgui.session import Session
from vtgui.widgets.notes import NoteBar
from vtgui.widgets.parts import command, waiting
from vtmodel.i18n import tr
from vtmodel.workbook.write.writing import write_document, write_template

TOPIC = "export"


class Exporter(QObject):
    def __init__(self, session: Session, saver: Saver, notes: NoteBar, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._saver, self._notes = session, saver, notes
        tip = tr("A copy to send on, with the summary, the trains, the port calls and the vessels.")
        self.workbook_action = command(self, tr("Excel &workbook…"), self._workbook, "Ctrl+E", tip=tip)
        tip = tr("The summary, the chart, the timeline, and a page of sailing orders for each train.")
        self.pdf_action = command(self, tr("&PDF with sailing orders…"), self._pdf, "Ctrl+P", tip=tip)
        self.chart_action = command(self, tr("&Chart as PNG…"), self._chart)
        self.timeline_action = command(self, tr("&Timeline as PNG…"), self._timeline)
        tip = tr("An empty workbook to fill in with Excel, with drop-downs and a line of help for each column.")
        self.template_action = command(self, tr("Save a &template…"), self._template, tip=tip)
        self.menu = QMenu(tr("&Export"), window, icon=theme.icon("export"))
        self.menu.addActions([self.workbook_action, self.pdf_action, self.chart_action, self.timeline_action])
        session.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        self._notes.dismiss(TOPIC)
        for action in (self.pdf_action, self.chart_action, self.timeline_action):
            action.setEnabled(self._session.plan is not None)

    def _workbook(self) -> None:
        self._session.settling.emit()
        name = tr("{name} (plan)", name=self._stem())
        self._write(tr("Export the workbook"), name, ".xlsx", partial(write_document, document=self._session.document))

    def _pdf(self) -> None:
        write = partial(report.write_pdf, title=self._stem())
        self._hand_over(tr("Export the PDF"), tr("{name} (orders)", name=self._stem()), ".pdf", write)

    def _chart(self) -> None:
        name = tr("{name} (chart)", name=self._stem())
        self._hand_over(tr("Export the chart"), name, ".png", report.write_chart_png)

    def _timeline(self) -> None:
        name = tr("{name} (timeline)", name=self._stem())
        self._hand_over(tr("Export the timeline"), name, ".png", report.write_timeline_png)

    def _template(self) -> None:
        self._write(tr("Save a template"), tr("Vessel train template"), ".xlsx", write_template)

    def _stem(self) -> str:
        return self._saver.origin.stem if self._saver.origin else ""

    def _hand_over(self, title: str, name: str, suffix: str, write: Callable[[Path, Legs], None]) -> None:
        self._session.settling.emit()
        legs = [self._session.document.main]
        if any(leg.out_of_date for leg in legs):
            self._notes.post(TOPIC, "warning", tr("A plan that is out of date is not handed over. Solve it first."))
        else:
            self._write(title, name, suffix, lambda path: write(path, legs))

    def _write(self, title: str, name: str, suffix: str, write: Callable[[Path], object]) -> None:
        path = self._saver.ask_target(title, name, suffix)
        if path is None:
            return
        if self._saver.origin and self._saver.origin.is_at(path):
            self._notes.post(TOPIC, "warning", tr("{file} is the open workbook. Choose a new name.", file=path.name))
            return
        try:
            with waiting():
                write(path)
        except OSError as error:
            again = partial(self._write, title, name, suffix, write)
            self._notes.post(TOPIC, "error", str(error), {tr("Save as…"): again})
            return
        offers = {tr("Open it"): partial(show_outside, path), tr("Show the folder"): partial(show_outside, path.parent)}
        self._notes.post(TOPIC, "good", tr("Wrote {file}.", file=path), offers)


def show_outside(path: Path) -> None:
    """In the program that the system has for it."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
