"""Reads Excel 97-2003 files. xlrd is used because it tells an error such as #N/A from a blank."""

import io

import xlrd

from vtmodel.inputs import limits
from vtmodel.inputs.tables import Cell
from vtmodel.workbook.sources.grid import Grid, Source, format_shows, from_serial


def read_xls(data: bytes) -> Source:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    grids, count = [], 0
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        grid = Grid(sheet.name, hidden=bool(sheet.visibility), from_1904=bool(book.datemode))
        for r in range(sheet.nrows):
            for c, cell in enumerate(sheet.row(r)):
                if cell.ctype not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    grid.put(r, c, _value(book, cell))
                    if book.font_list[book.xf_list[cell.xf_index].font_index].struck_out:
                        grid.struck.add((r, c))
                    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and (code := _number_format(book, cell)):
                        grid.number_formats[r, c] = code
            count += len(grid.rows.get(r, ()))
            limits.check_cells(count)
        grid.merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        grid.hidden_rows = {r for r, info in sheet.rowinfo_map.items() if info.hidden}
        grids.append(grid)
        book.unload_sheet(index)
    return Source(grids)


def _number_format(book: xlrd.Book, cell: xlrd.sheet.Cell) -> str:
    known = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    code: str = (known and known.format_str) or ""
    return "" if code.lower() == "general" else code


def _value(book: xlrd.Book, cell: xlrd.sheet.Cell) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return from_serial(cell.value, format_shows(_number_format(book, cell)) or "date", bool(book.datemode))
    value: Cell = cell.value
    return value
