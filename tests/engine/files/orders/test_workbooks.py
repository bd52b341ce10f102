import re
from datetime import date, datetime, timedelta

import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from htcp_engine.files.orders import read_orders
from tests.order_files import (
    HEADINGS,
    ROWS,
    SHOP,
    column_in,
    excel_xml_file,
    html_file,
    lines_in,
    mhtml_file,
    ods_file,
    refusal_of,
    rewrite,
    xls_file,
    xlsx_file,
)

TABLE = [HEADINGS, *ROWS]
FORMATS = [xlsx_file, xls_file, ods_file, html_file, mhtml_file, excel_xml_file]
SHEET = "xl/worksheets/sheet1.xml"


def with_cell(folder, place, value, number_format="General"):
    def finish(book):
        book.active[place] = value
        book.active[place].number_format = number_format

    return xlsx_file(folder, TABLE, finish)


@pytest.mark.parametrize("write", FORMATS)
def test_the_format_is_told_by_content_not_by_name(tmp_path, clean, write):
    assert lines_in(write(tmp_path, TABLE).rename(tmp_path / "export.csv")) == clean


@pytest.mark.parametrize("write", FORMATS)
def test_empty_rows_at_the_top_count(tmp_path, write):
    assert "Row 7: " in refusal_of(write(tmp_path, [[], [], *TABLE, ["WO4", "1", "0", "900", "air"]]))


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [(714, "00000", "00714"), (12345.0, "General", "12345"), (714, '"WO-"0000', "WO-0714"), (1.1, "0.00", "1.10")],
)
def test_an_id_is_as_its_format_shows_it(tmp_path, value, number_format, shown):
    assert column_in(with_cell(tmp_path, "A2", value, number_format), "id")[0] == shown


def test_a_unit_in_a_number_format_counts_and_rounding_in_one_does_not(tmp_path):
    assert column_in(with_cell(tmp_path, "C2", 100, '0 "lb"'), "weight_kg")[0] == 45.359237
    assert column_in(with_cell(tmp_path, "C2", 1427.55, "#,##0"), "weight_kg")[0] == 1427.55


def test_a_hold_may_be_a_time_of_day(tmp_path):
    path = xlsx_file(tmp_path, [[*HEADINGS, "Hold time"], [*ROWS[0], timedelta(hours=26, minutes=30)]])
    assert column_in(path, "hold_h") == [26.5]


def test_dates_of_a_1904_workbook_are_right_and_midnight_is_a_date(tmp_path):
    rows = [HEADINGS, [*ROWS[0][:5], datetime(2027, 2, 4)], [*ROWS[1][:5], datetime(2027, 2, 4, 14, 30)]]
    path = xlsx_file(tmp_path, rows, lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    assert column_in(path, "due") == [date(2027, 2, 4), datetime(2027, 2, 4, 14, 30)]


def test_dates_that_excel_may_have_swapped_are_asked_about(tmp_path):
    path = xlsx_file(tmp_path, [HEADINGS, [*ROWS[0][:5], datetime(2027, 4, 2)], [*ROWS[1][:5], "17/01/2027"]])
    assert "may have swapped day and month" in refusal_of(path)


def test_a_merged_cell_fills_its_rows_in_every_format(tmp_path):
    rows = [HEADINGS[:5], ROWS[0][:5], ROWS[1][:4], ROWS[2][:5]]

    def spanning(cell):
        return [rows[0], [*rows[1][:4], cell], *rows[2:]]

    in_ods = '<table:table-cell table:number-rows-spanned="2"><text:p>oil</text:p></table:table-cell>'
    for write in (
        lambda: xlsx_file(tmp_path, rows, lambda book: book.active.merge_cells("E2:E3")),
        lambda: xls_file(tmp_path, rows, lambda sheet: sheet.write_merge(1, 2, 4, 4, "oil")),
        lambda: ods_file(tmp_path, spanning(in_ods)),
        lambda: html_file(tmp_path, spanning('<td rowspan="2">oil')),
    ):
        assert column_in(write(), "cooling") == ["oil", "oil", "air"]


def test_an_old_workbook_has_its_formats_and_error_values(tmp_path):
    def formats(sheet):
        sheet.write(1, 0, 714, xlwt.easyxf(num_format_str="00000"))
        sheet.write(1, 5, date(2027, 2, 5), xlwt.easyxf(num_format_str="DD.MM.YY"))

    first = lines_in(xls_file(tmp_path, TABLE, formats))[0]
    assert (first.id, first.due) == ("00714", date(2027, 2, 5))
    path = xls_file(tmp_path, TABLE, lambda sheet: sheet.row(2).set_cell_error(5, "#N/A!"))
    assert "Row 3: Due holds the error value #N/A" in refusal_of(path)


def test_an_xml_workbook_has_typed_cells_and_may_skip_and_merge_them(tmp_path):
    def cell(kind, text, attributes=""):
        return f'<Cell {attributes}><Data ss:Type="{kind}">{text}</Data></Cell>'

    weight, due = (
        cell("Number", "1.250", 'ss:Index="3"'),
        cell("DateTime", "2027-02-04T00:00:00.000", 'ss:MergeDown="1"'),
    )
    path = excel_xml_file(tmp_path, [HEADINGS, ["A", weight, "900", "air", due], ["B", "2", "5", "900", "air"]])
    assert [(one.weight_kg, one.due) for one in lines_in(path)] == [(1.25, date(2027, 2, 4)), (5, date(2027, 2, 4))]


def test_a_wrong_dimension_tag_loses_no_rows(tmp_path, clean):
    path = rewrite(xlsx_file(tmp_path, TABLE), SHEET, lambda xml: xml.replace(b'ref="A1:F4"', b'ref="A1:B2"'))
    assert lines_in(path) == clean


def test_a_formula_counts_by_its_stored_result_and_is_refused_without_one(tmp_path):
    path = with_cell(tmp_path, "B3", "=3+4")
    assert "Row 3: Pieces is a formula with no stored result" in refusal_of(path)
    rewrite(path, SHEET, lambda xml: re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>7</v>", xml))
    assert column_in(path, "quantity") == [2, 7, 12]


def test_an_error_value_matters_only_in_a_column_that_is_used(tmp_path, clean):
    assert "Row 3: Due holds the error value #N/A" in refusal_of(with_cell(tmp_path, "F3", "#N/A"))
    assert lines_in(with_cell(tmp_path, "G3", "#N/A")) == clean


def test_hidden_rows_are_read_and_named(tmp_path, clean):
    orders = read_orders(xlsx_file(tmp_path, TABLE, lambda b: setattr(b.active.row_dimensions[3], "hidden", 1)), SHOP)
    assert (orders.lines, orders.notes[:1]) == (clean, ("Hidden in the spreadsheet, and read all the same: row 3.",))


def test_the_sheet_is_the_one_with_the_needed_columns(tmp_path, clean):
    assert lines_in(xlsx_file(tmp_path, {"Cover": [["Open orders"]], "Empty": [], "Data": TABLE})) == clean


def test_of_several_such_sheets_one_must_be_named(tmp_path, clean):
    path = xlsx_file(tmp_path, {"Week 1": TABLE[:2], "Week 2": TABLE})
    assert '"Week 1", "Week 2". Choose one with --sheet' in refusal_of(path)
    assert lines_in(path, sheet="week 2") == clean
    assert 'no sheet "Week 3"' in refusal_of(path, sheet="Week 3")
