"""Saves a Document as an .xlsx workbook."""

from pathlib import Path

from openpyxl import Workbook

from vtmodel.document.document import Document, Snapshot
from vtmodel.i18n import tr
from vtmodel.inputs.edits import set_setting
from vtmodel.inputs.fields import MAIN_TABLES, RETURN_TITLES, TITLES, TableName
from vtmodel.inputs.findings import SaveError
from vtmodel.inputs.tables import Inputs, Table
from vtmodel.workbook.read.settings import FORMAT_VERSION
from vtmodel.workbook.sheets import add_sheet, new_book, put, save_book, written
from vtmodel.workbook.store.plan_store import STORE, STORE_NOTE, Json, digest, packed, snapshot_record
from vtmodel.workbook.store.untouched_sheets import layout_record
from vtmodel.workbook.write.input_sheets import add_help_sheet, add_input_sheet
from vtmodel.workbook.write.result_sheets import add_result_sheets

_OTHER_KINDS = (".xls", ".xlsm", ".xlsb", ".ods", ".csv", ".tsv", ".txt")


def write_document(path: Path | str, document: Document, *, results: bool = True) -> None:
    """Atomic; raises SaveError. Without `results` the sheets for people are left out, which suits an autosave."""
    book = new_book()
    if results:
        add_result_sheets(book, document)
    inputs = document.main.inputs
    tables = [table for table in TableName if table in MAIN_TABLES or inputs.table(table) != Table()]
    _finish(path, book, document, _add_inputs(book, document, tables))


def write_template(path: Path | str) -> None:
    document = Document(Snapshot(set_setting(set_setting(Inputs(), "direction", "Outbound"), "speed", 15)))
    book = new_book()
    tables = [table for table in TableName if table != TableName.HISTORY]
    titles = _add_inputs(book, document, tables)
    add_help_sheet(book, tables)
    _finish(path, book, document, titles)


def _add_inputs(book: Workbook, document: Document, tables: list[TableName]) -> list[dict[TableName, str]]:
    """Returns, for each leg, the sheet of each table."""
    main = document.main.inputs
    for table in tables:
        add_input_sheet(book, main, table, TITLES)
    main_titles = {table: TITLES[table] for table in tables}
    if document.return_leg is None:
        return [main_titles]
    back = document.return_leg.inputs
    same = all(
        getattr(back, part) == getattr(main, part) for part in ("ports", "distances", "distance_unit", "estimates")
    )
    shared = (TableName.PORTS, TableName.DISTANCES) if same else ()
    titles = RETURN_TITLES | {table: TITLES[table] for table in shared}
    for table in (table for table in MAIN_TABLES if table not in shared):
        add_input_sheet(book, back, table, titles)
    return [main_titles, titles]


def _finish(path: Path | str, book: Workbook, document: Document, titles: list[dict[TableName, str]]) -> None:
    if Path(path).suffix.lower() in _OTHER_KINDS:
        raise SaveError(tr("{file} was not saved: a workbook's name must end in .xlsx.", file=Path(path).name))
    digests = {sheet.title: digest(written(sheet)) for sheet in book}
    inputs = {title for leg in titles for title in leg.values()}
    record: Json = {
        "version": FORMAT_VERSION,
        "digests": {title: value for title, value in digests.items() if title in inputs},
        "results": {title: value for title, value in digests.items() if title not in inputs},
        "what_ifs": [(what_if.name, snapshot_record(what_if.snapshot)) for what_if in document.what_ifs],
    }
    for key, leg, sheets in zip(("main", "return"), document.legs, titles, strict=False):
        names, distances = leg.inputs.names(TableName.PORTS), leg.inputs.distances.rows
        record[key] = snapshot_record(leg, with_inputs=False) | {
            "sheets": sheets,
            "layout": layout_record(leg.inputs),
            "estimates": [(names[i], names[j], distances[i][j]) for i, j in sorted(leg.inputs.estimates)],
        }
    store = add_sheet(book, STORE)
    store.sheet_state = "hidden"
    for row, text in enumerate((STORE_NOTE, *packed(record))):
        put(store, row, 0, text)
    save_book(path, book)
