"""Workbooks of Excel 97 to 2003."""

import io
from typing import Any

from htcp_engine.errors import InputError
from htcp_engine.files.orders.formats.number_format import reader_for
from htcp_engine.files.orders.sheet import EPOCH_1900, EPOCH_1904, Raw, Sheet, cleaned, error_value


def read_xls(content: bytes, if_protected: str) -> list[Sheet]:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise InputError(if_protected) from None
        raise
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    readers = {number: reader_for(entry.format_str or "", epoch) for number, entry in book.format_map.items()}
    as_date = reader_for("yyyy-mm-dd", epoch)

    def value(cell: Any) -> Raw:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            raw = readers.get(book.xf_list[cell.xf_index].format_key, float)(cell.value)
            return as_date(raw) if cell.ctype == xlrd.XL_CELL_DATE and isinstance(raw, float) else raw
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_value(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cleaned(cell.value)

    sheets = []
    for source in book.sheets():
        sheet = Sheet(source.name, hidden=bool(source.visibility), epoch=epoch)
        for index in range(source.nrows):
            sheet.put(index, [value(cell) for cell in source.row(index)])
        for top, below, left, _ in source.merged_cells:
            sheet.merge(top, below - 1, left)
        sheet.hidden_rows = {index for index, row in source.rowinfo_map.items() if row.hidden}
        sheets.append(sheet)
    return sheets
