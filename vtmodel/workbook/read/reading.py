"""Opens a workbook, or a folder of CSV files, as a Document."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from vtmodel.document.document import Document, Snapshot, WhatIf
from vtmodel.document.file_findings import FileFindings
from vtmodel.i18n import tr
from vtmodel.inputs.fields import RETURN_TITLES, TITLES, TableName
from vtmodel.inputs.findings import Finding, Severity, WorkbookError, errors, refusal, worst_first
from vtmodel.inputs.tables import Inputs
from vtmodel.workbook.column_map import Question, SheetRole, Understanding, tables_of
from vtmodel.workbook.read.choose_tables import ignored, recognise
from vtmodel.workbook.read.entries import Notes
from vtmodel.workbook.read.find_tables import Block
from vtmodel.workbook.read.importing import with_imported
from vtmodel.workbook.read.number_formats import own_formats
from vtmodel.workbook.read.reporting import is_standard, linked, note_missing_tables, note_what_is_left, placed
from vtmodel.workbook.read.settings import check_version
from vtmodel.workbook.read.strays import note_stray_settings
from vtmodel.workbook.read.to_inputs import Assembly, assemble
from vtmodel.workbook.sources.file_kinds import open_source
from vtmodel.workbook.sources.grid import Grid
from vtmodel.workbook.store.plan_store import STORE, STORE_NOTE, Json, digest, snapshot_from, unpacked
from vtmodel.workbook.store.untouched_sheets import read_verbatim

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt")


@dataclass(frozen=True, kw_only=True)
class Reading:
    document: Document
    findings: tuple[Finding, ...]
    """All of them, at their cells in the file. With any error among them, do not plan."""
    file_findings: tuple[Finding, ...]
    """Those that concern the file rather than the tables, so that `Snapshot.findings` will not repeat them."""
    understanding: Understanding
    questions: tuple[Question, ...]
    clean: bool
    """Every sheet and column had its standard name and nothing is in doubt: it needs no preview."""
    keep_reasons: tuple[str, ...]
    """Why saving over the file would lose something, as sentences. Empty if it is safe."""


def read_document(path: Path | str, understanding: Understanding | None = None, *, date_order: str = "") -> Reading:
    """A file with bad cells still opens. Raises WorkbookError only for one that cannot be opened at all."""
    if date_order not in ("", "dmy", "mdy"):
        raise ValueError("date_order must be 'dmy' or 'mdy'")
    told = understanding or Understanding()
    told = replace(told, date_order=date_order or told.date_order)
    grids, store, notes = _open(Path(path), told)
    named = {grid.name: grid for grid in grids}
    back = {table: named[title] for table, title in RETURN_TITLES.items() if title in named}
    if not {TableName.LEADERS, TableName.FOLLOWERS, TableName.SETTINGS} <= back.keys():
        back = {}
    blocks, key, doubts = recognise([grid for grid in grids if grid not in back.values()], told)
    notes.findings += doubts
    main, findings = _read_leg(blocks, told, store, "main", notes)
    document = Document(
        main, what_ifs=tuple(WhatIf(name, snapshot_from(one)) for name, one in store.get("what_ifs", ()))
    )
    if back:
        # The return has its own ports and distances only where they differ from the first leg's.
        shared = [
            b for b in blocks if set(tables_of(b.use.role)) & {TableName.PORTS, TableName.DISTANCES} - back.keys()
        ]
        known = len(notes.findings)
        leg, more = _read_leg(shared + recognise(list(back.values()), Understanding())[0], told, store, "return", notes)
        notes.findings[known:] = [
            replace(one, returning=True) for one in notes.findings[known:] if one not in notes.findings[:known]
        ]
        findings += [replace(one, returning=True) for one in more if one not in findings]
        document = replace(document, return_leg=leg)
    if not all(map(is_standard, blocks)) and not notes.keep_reasons:
        notes.keep_reasons.append(tr("Its own sheet names, headers and units would be replaced by the standard ones."))
    return _reading(document, findings, blocks, replace(told, shape_key=key), notes)


def import_table(
    path: Path | str, inputs: Inputs, table: TableName, understanding: Understanding | None = None
) -> Reading:
    """Replace one table by a sheet or CSV file. The new inputs are the reading's `document.main.inputs`.

    Where the file has no such table, they are the old ones, and an error says so.
    """
    told = understanding or Understanding()
    grids, _, notes = _open(Path(path), told)
    filled = [grid for grid in grids if grid.rows]
    blocks, key, doubts = recognise(filled, told, SheetRole(table) if len(filled) == 1 else None, inputs)
    blocks = [block if table in tables_of(block.use.role) else ignored(block) for block in blocks]
    used = {block.grid.name for block in blocks if block.use.role != SheetRole.IGNORED}
    notes.findings += [doubt for doubt in doubts if any(name in doubt.message for name in used)]
    assembly = assemble(blocks, told, notes, inputs)
    if used:
        inputs = with_imported(inputs, replace(assembly.inputs, own_formats=own_formats(blocks, notes)), table)
        note_what_is_left([block for block in blocks if block.grid.name in used], notes)
    else:
        message = tr("No sheet holds the table of {table}.", table=tr(TITLES[table]))
        notes.findings.append(Finding(Severity.ERROR, message, tr("Choose the sheet in the import preview.")))
    snapshot = Snapshot(inputs)
    findings = placed(tuple(one for one in snapshot.findings if one.table == table and used), assembly, notes)
    notes.findings[:] = linked(notes.findings, assembly)
    return _reading(Document(snapshot), findings, blocks, replace(told, shape_key=f"{table}-{key}"), notes)


def _reading(
    document: Document, findings: list[Finding], blocks: list[Block], told: Understanding, notes: Notes
) -> Reading:
    shown = {(one.sheet, one.cell, one.message) for one in notes.shown_by_tables}
    of_file = [one for one in notes.findings if (one.sheet, one.cell, one.message) not in shown]
    for returning, leg in enumerate(document.legs):
        if own := tuple(one for one in errors(of_file) if one.returning == returning):
            document = document.with_leg(replace(leg, file_errors=FileFindings(own, leg.inputs)), bool(returning))
    doubtful = any(one.severity != Severity.NOTICE for one in notes.findings)
    return Reading(
        document=document,
        findings=worst_first((*notes.findings, *findings)),
        file_findings=worst_first(of_file),
        understanding=replace(told, sheets=tuple(block.use for block in blocks)),
        questions=tuple({question.key: question for question in notes.questions}.values()),
        clean=not (notes.questions or doubtful)
        and all(is_standard(b) for b in blocks if b.use.role != SheetRole.IGNORED),
        keep_reasons=tuple(dict.fromkeys(notes.keep_reasons)),
    )


def _open(path: Path, told: Understanding) -> tuple[list[Grid], Json, Notes]:
    """The grids that may hold input, and what the program stored beside them."""
    source = open_source(path, told.encoding)
    notes = Notes(source.findings, source.questions, source.keep_reasons)
    if not any(grid.rows for grid in source.grids):
        raise refusal(tr("{file} is empty.", file=path.name), tr("Start from the template, or from an example."))
    store: Json = {}
    grids = [grid for grid in source.grids if grid.cell(0, 0) != STORE_NOTE and grid.name != STORE]
    for grid in (grid for grid in source.grids if grid not in grids):
        try:
            store = unpacked(grid)
            check_version(store["version"])
        except WorkbookError:
            raise
        except (KeyError, TypeError, ValueError):
            store = {}
            message = tr(
                "The saved plan, orders and what-ifs are damaged and are left out. The input is read as usual."
            )
            notes.findings.append(Finding(Severity.WARNING, message, tr("Solve again."), sheet=grid.name))
            notes.keep_reasons.append(tr("Its sheet {sheet} would be lost.", sheet=grid.name))
    results = store.get("results", {})
    for grid in grids:
        if grid.name in results and (grid.formulas or digest(grid) != results[grid.name]):
            notes.keep_reasons.append(tr("What was changed by hand on {sheet} would be lost.", sheet=grid.name))
    return [grid for grid in grids if grid.name not in results], store, notes


def _read_leg(
    blocks: list[Block], told: Understanding, store: Json, leg: str, notes: Notes
) -> tuple[Snapshot, list[Finding]]:
    saved = store.get(leg)
    if saved and not told.sheets:
        blocks = [_with_saved_own_columns(block, saved) for block in blocks]
    grids = _untouched_grids(blocks, saved["sheets"], store["digests"]) if saved and told == Understanding() else {}
    assembly: Assembly | None = None
    if saved and grids:
        inputs = read_verbatim(grids, saved["layout"], store["version"])
        for grid in grids.values():
            notes.taken[grid] = {(r, c) for r, cells in grid.rows.items() for c in cells}
    else:
        known = len(notes.findings)
        assembly = assemble(blocks, told, notes)
        note_missing_tables(assembly, notes)
        note_stray_settings(blocks, assembly.inputs, notes)
        notes.findings[known:] = linked(notes.findings[known:], assembly)
        inputs = assembly.inputs
    inputs = replace(inputs, own_formats=own_formats(blocks, notes))
    note_what_is_left(blocks, notes)
    snapshot = snapshot_from(saved, _with_estimates(inputs, saved["estimates"])) if saved else Snapshot(inputs)
    if assembly is None:
        return snapshot, [
            replace(one, sheet=grids[one.table].name) if one.table in grids else one for one in snapshot.findings
        ]
    findings = placed(snapshot.findings, assembly, notes)
    # Findings that would only repeat one about the file are left out, but never so that no error remains.
    return snapshot, findings if errors((*findings, *notes.findings)) or snapshot.scenario else list(snapshot.findings)


def _with_saved_own_columns(block: Block, saved: Json) -> Block:
    """A column that was saved as the user's own stays so, even if a later format has a field with its header."""
    table = next((table for table, name in saved["sheets"].items() if name == block.grid.name), None)
    own = set(saved["layout"]["own"].get(table, ()))
    columns = block.use.columns or ()
    once = {header for header, count in Counter(column.header for column in columns).items() if count == 1}
    kept = (replace(column, key="", unit="") if column.header in own & once else column for column in columns)
    return replace(block, use=replace(block.use, columns=tuple(kept)))


def _untouched_grids(blocks: list[Block], sheets: dict[str, str], digests: dict[str, str]) -> dict[TableName, Grid]:
    """The sheet of each saved table. Empty if any has been changed or removed, or if a table has been added."""
    present = {block.grid.name: block.grid for block in blocks}
    used = {block.grid.name for block in blocks if block.use.role != SheetRole.IGNORED}
    if not used <= set(sheets.values()) <= present.keys():
        return {}
    grids = {TableName(table): present[name] for table, name in sheets.items()}
    # The digest sees only values, but hiding a row or striking it through is an edit too.
    same = all(not grid.marks_rows and digest(grid) == digests[grid.name] for grid in grids.values())
    return grids if same else {}


def _with_estimates(inputs: Inputs, estimates: list[tuple[str, str, float]]) -> Inputs:
    """An estimate that has been typed over in Excel is an estimate no longer."""
    rows = {name: row for row, name in enumerate(inputs.names(TableName.PORTS))}
    marked = {
        (rows[a], rows[b])
        for a, b, value in estimates
        if a in rows and b in rows and inputs.distances.rows[rows[a]][rows[b]] == value
    }
    return replace(inputs, estimates=frozenset(marked))
