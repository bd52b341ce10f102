"""Workbooks of Excel 5 to 2003."""

import io
from itertools import pairwise
from typing import Any

from htcp_engine.errors import InputError
from htcp_engine.files.orders.formats.marks import Marked, from_runs, put_marked, struck_if
from htcp_engine.files.orders.formats.number_format import reader_for
from htcp_engine.files.orders.sheet import EPOCH_1900, EPOCH_1904, Raw, Sheet, cleaned, error_value


def read_xls(content: bytes, if_protected: str) -> list[Sheet]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
            ignore_workbook_corruption=True,  # PHPExcel lets an empty stream point at the workbook's sectors
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise InputError(if_protected) from None
        raise
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    readers = {number: reader_for(entry.format_str or "", epoch) for number, entry in book.format_map.items()}
    as_date = reader_for("yyyy-mm-dd", epoch)
    struck_fonts = {number for number, font in enumerate(book.font_list) if font.struck_out}
    styles = {number: (readers.get(xf.format_key, float), xf.font_index) for number, xf in enumerate(book.xf_list)}

    def value(cell: Any) -> Raw:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            raw = styles.get(cell.xf_index, (float, 0))[0](cell.value)
            return as_date(raw) if cell.ctype == xlrd.XL_CELL_DATE and isinstance(raw, float) else raw
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_value(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cleaned(cell.value)

    def marked(cell: Any, runs: list[tuple[int, int]] | None) -> Marked:
        """Each run has its first letter and its font. What comes before them has the font of the cell."""
        font = styles.get(cell.xf_index, (float, 0))[1]
        if not runs:
            return struck_if(font in struck_fonts, value(cell))
        units = cell.value.encode("utf-16-le")  # as Excel counts letters
        return from_runs(
            (units[2 * begin : 2 * end].decode("utf-16-le", "replace"), own in struck_fonts)
            for (begin, own), (end, _) in pairwise([(0, font), *runs, (len(units), 0)])
        )

    sheets = []
    for source in book.sheets():
        sheet = Sheet(source.name, hidden=bool(source.visibility), epoch=epoch)
        for index in range(source.nrows):
            cells, runs = enumerate(source.row(index)), source.rich_text_runlist_map
            put_marked(sheet, index, [marked(cell, runs.get((index, column))) for column, cell in cells])
        for top, below, left, _ in source.merged_cells:
            sheet.merge(top, below - 1, left)
        sheet.hidden_rows = {index for index, row in source.rowinfo_map.items() if row.hidden}
        sheet.hidden_columns = {at for at, column in source.colinfo_map.items() if column.hidden or not column.width}
        sheets.append(sheet)
    return sheets
