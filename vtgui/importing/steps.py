"""The steps from a path to a reading that the user has agreed to."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from vtgui.importing import memory
from vtgui.importing.questions import ask
from vtgui.jobs import wait_for
from vtgui.session import Session
from vtgui.storage import preferences
from vtmodel.document.file_findings import FileFindings
from vtmodel.i18n import tr
from vtmodel.inputs.fields import SHOWN_TITLES, TableName
from vtmodel.inputs.findings import Finding, Severity, WorkbookError, errors
from vtmodel.workbook.column_map import Understanding
from vtmodel.workbook.read.reading import SUFFIXES, Reading, import_table, read_document

Reader = Callable[[Understanding | None], Reading]


def open_path(parent: QWidget | None, path: Path, *, review: bool = False) -> Reading | None:
    """Read a workbook or a folder of CSV files. `review` shows the preview even where none is needed.

    None if the user cancels, or if the file cannot be opened: they have then been told why.
    """
    return _Opening(parent, path, lambda understanding: read_document(path, understanding), None).run(review)


def import_into(parent: QWidget | None, session: Session, table: TableName, path: Path | None = None) -> Reading | None:
    """Replace one table by a sheet or a CSV file, as one step of undo. Without a path, the user chooses one."""
    title = tr(SHOWN_TITLES[table])
    if path is None:
        folder = str(preferences().value("importing/folder", ""))
        name = QFileDialog.getOpenFileName(parent, tr("Import {table}", table=title), folder, file_filter())[0]
        if not name:
            return None
        path = Path(name)
        preferences().setValue("importing/folder", str(path.parent))
    opening = _Opening(parent, path, lambda known: import_table(path, session.inputs, table, known), table)
    if reading := opening.run(review=False):
        label = tr("Import {table} from {file}", table=title, file=path.name)
        new, held = reading.document.main, session.snapshot.standing_file_errors
        held = (*(error for error in held if error.table != table), *new.standing_file_errors)
        unsettled = FileFindings(held, new.inputs) if held else None
        session.edit_snapshot(label, replace(session.snapshot, inputs=new.inputs, file_errors=unsettled))
    return reading


def choose_folder(parent: QWidget | None, start: str = "") -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, tr("Open a folder of CSV files"), start)
    return Path(name) if name else None


def file_filter() -> str:
    """For a file dialog."""
    patterns = " ".join(f"*{suffix}" for suffix in SUFFIXES)
    return ";;".join((tr("Spreadsheets and CSV files ({patterns})", patterns=patterns), tr("All files (*)")))


class _Opening:
    def __init__(self, parent: QWidget | None, path: Path, reader: Reader, table: TableName | None) -> None:
        self._parent, self._path, self._reader, self._table = parent, path, reader, table
        self._purpose = table or "open"
        self._usual = Understanding()

    def run(self, review: bool) -> Reading | None:
        try:
            return self._agree(review)
        except WorkbookError as error:
            self._refuse(error)
            return None

    def _agree(self, review: bool) -> Reading | None:
        from vtgui.importing.preview import Preview  # it uses the tables' list of findings, and they import this

        first = self._read(None)
        found = first.understanding
        known = memory.recall(found, self._purpose)
        self._usual = known or self._usual
        # Sheets and columns carry over. An answer is only offered again: the next file may come from someone else.
        corrections = self._usual.sheets
        reading = self._settled(self._read(replace(found, sheets=corrections)) if corrections else first)
        if reading is None:
            return None
        doubts = any(finding.severity != Severity.NOTICE for finding in reading.file_findings)
        if self._table:  # it replaces the user's work, and there is no reloading it with the preview afterwards
            familiar = reading.clean and not corrections
        elif corrections:
            familiar = not (doubts or errors(reading.findings))
        else:
            familiar = reading.clean or (known is not None and not doubts)
        if familiar and not review:
            if reading is not first:
                memory.remember(found, self._purpose, reading.understanding)
            return _noting_corrections(reading) if corrections else reading

        preview = Preview(self._parent, self._path.name, reading, self._table, self._read)
        accepted = preview.exec()
        preview.deleteLater()
        reading = self._settled(preview.reading) if accepted else None
        if reading:
            memory.remember(found, self._purpose, reading.understanding if preview.remember.isChecked() else None)
        return reading

    def _read(self, understanding: Understanding | None) -> Reading:
        return wait_for(lambda: self._reader(understanding))

    def _settled(self, reading: Reading) -> Reading | None:
        """With every question answered; None if the user would rather not."""
        asked = set()
        while question := next((one for one in reading.questions if one.key not in asked), None):
            asked.add(question.key)
            answer = ask(self._parent, question, self._path.name, getattr(self._usual, question.key, ""))
            if not answer:
                return None
            reading = self._read(reading.understanding.answered(question.key, answer))
        return reading

    def _refuse(self, error: WorkbookError) -> None:
        box = QMessageBox(QMessageBox.Icon.Warning, tr("The file could not be opened"), "", parent=self._parent)
        box.setTextFormat(Qt.TextFormat.PlainText)
        reasons = (finding.advice for finding in error.findings[:5])
        box.setText("\n\n".join((tr("{file} could not be opened.", file=self._path.name), *reasons)))
        box.addButton(tr("Close"), QMessageBox.ButtonRole.RejectRole)
        box.exec()
        box.deleteLater()


def _noting_corrections(reading: Reading) -> Reading:
    note = Finding(Severity.NOTICE, tr("The file was read with the corrections that you made for one of its shape."))
    return replace(reading, findings=(*reading.findings, note), file_findings=(*reading.file_findings, note))
