"""Struck-out, hidden and scaled cells, in every format that can have them."""

from functools import partial
from zipfile import ZipFile

import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

from htcp_engine.files.orders import read_orders
from htcp_engine.files.orders.formats import load_sheets
from tests.order_files import (
    HEADINGS,
    ROWS,
    SHOP,
    column_in,
    excel_xml_file,
    html_file,
    ods_file,
    rewrite,
    xls_file,
    xlsx_file,
)

TABLE = [HEADINGS, *ROWS]
SHEET = "xl/worksheets/sheet1.xml"
STRUCK = xlwt.easyfont("struck_out on")
ODS_SPACES = " ".join(
    f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for short, name in (("style", "style"), ("number", "datastyle"))
)
ODS_STYLES = f"""<office:automatic-styles {ODS_SPACES}>
<style:style style:name="base" style:family="table-cell">
  <style:text-properties style:text-line-through-style="solid"/></style:style>
<style:style style:name="out" style:family="table-cell" style:parent-style-name="base"/>
<style:style style:name="out" style:family="text">
  <style:text-properties style:text-line-through-style="solid"/></style:style>
<style:style style:name="gone" style:family="table"><style:table-properties table:display="false"/></style:style>
<number:number-style style:name="N"><number:number number:display-factor="1000"/><number:text> t</number:text>
</number:number-style><style:style style:name="t" style:family="table-cell" style:data-style-name="N"/>
</office:automatic-styles>"""
XML_STYLES = """<Styles><Style ss:ID="base"><Font ss:StrikeThrough="1"/></Style><Style ss:ID="out" ss:Parent="base"/>
<Style ss:ID="t"><NumberFormat ss:Format="0.00,&quot; t&quot;"/></Style></Styles>"""
CSS = r"""<style><!-- td {text-decoration:none} .out, tr.gone td {color:red; text-decoration: line-through}
.t {mso-number-format:"0\.00\,\0022 t\0022";} --></style>"""


def edited(text, changes):
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def table_with(column, cell):
    return [HEADINGS, [*ROWS[0][:column], cell, *ROWS[0][column + 1 :]], *ROWS[1:]]


def ods(folder, *changes, table=TABLE):
    changes = [("<office:spreadsheet>", ODS_STYLES + "<office:spreadsheet>"), *changes]
    return rewrite(ods_file(folder, table), "content.xml", lambda xml: edited(xml.decode(), changes).encode())


def page(write, first, folder, *changes, table=TABLE):
    path = write(folder, table)
    path.write_text(edited(path.read_text("utf-8"), [first, *changes]), "utf-8")
    return path


xml = partial(page, excel_xml_file, ("<Worksheet", XML_STYLES + "<Worksheet"))
html = partial(page, html_file, ("<body>", CSS + "<body>"))


def xlsx(folder, change):
    return xlsx_file(folder, TABLE, lambda book: change(book.active))


def shared(folder, text):
    """The first quantity as a shared string, as Excel writes it."""
    path = xlsx_file(folder, table_with(1, 777))
    rewrite(path, SHEET, lambda part: part.replace(b't="n"><v>777<', b't="s"><v>0<'))
    strings = f'<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><si>{text}</si></sst>'
    link = b'<Relationship Id="s" Type="x/sharedStrings" Target="strings.xml"/></Relationships>'
    rewrite(path, "xl/_rels/workbook.xml.rels", lambda part: part.replace(b"</Relationships>", link))
    with ZipFile(path, "a") as archive:
        archive.writestr("xl/strings.xml", strings)
    return path


def xls_runs(folder, runs, *style):
    return xls_file(folder, TABLE, lambda sheet: sheet.write_rich_text(1, 1, runs, *style))


CORRECTED = {
    "xlsx": lambda at: xlsx(at, lambda s: s.cell(2, 2, CellRichText(TextBlock(InlineFont(strike=True), "4"), "6"))),
    "shared": lambda at: shared(at, '<r><rPr><strike/></rPr><t>4</t></r><r><rPr><strike val="0"/></rPr><t>6</t></r>'),
    "xls": lambda at: xls_runs(at, [("4", STRUCK), ("6", xlwt.Font())]),
    "xls, by the cell's font": lambda at: xls_runs(at, ["4", ("6", xlwt.Font())], xlwt.easyxf("font: struck_out on")),
    "ods": lambda at: ods(at, (">2<", '><text:span text:style-name="out">4</text:span>6<')),
    "xml": lambda at: xml(at, (">2<", '><S xmlns="http://www.w3.org/TR/REC-html40">4</S><Font>6</Font><')),
    "html": lambda at: html(at, ("<td>2<", "<td><del><b>4</b></del> 6<")),
    "css": lambda at: html(at, ("<td>2<", "<td><span class=out>4</span>6<")),
    "Excel's html": lambda at: html(at, ("<td>2<", "<td class=out>4<font style='text-decoration:none'>6</font><")),
}


@pytest.mark.parametrize("kind", CORRECTED)
def test_struck_text_is_left_out_of_its_cell_with_a_note(tmp_path, kind):
    orders = read_orders(CORRECTED[kind](tmp_path), SHOP)
    assert [line.quantity for line in orders.lines] == [6, 1, 12]
    assert "struck" in " ".join(orders.notes).lower()


def strike_row(sheet):
    for cell in sheet[2]:
        cell.font = Font(strike=True)


def strike_xls_row(sheet):
    for column, text in enumerate(ROWS[0]):
        sheet.write(1, column, text, xlwt.easyxf("font: struck_out on"))


ODS_ROW = "</table:table-row><table:table-row"
STRUCK_ROW = {
    "xlsx": lambda at: xlsx(at, strike_row),
    "xls": lambda at: xls_file(at, TABLE, strike_xls_row),
    "ods": lambda at: ods(at, (ODS_ROW, ODS_ROW + ' table:default-cell-style-name="out"')),
    "xml": lambda at: xml(at, ("</Row>\n<Row", '</Row>\n<Row ss:StyleID="out"')),
    "html": lambda at: html(at, ("<tr><td>WO1", "<tr style='text-decoration:line-through'><td>WO1")),
    "css": lambda at: html(at, ("<tr><td>WO1", "<tr class=gone><td>WO1")),
}


@pytest.mark.parametrize("kind", STRUCK_ROW)
def test_a_struck_row_is_skipped_with_a_note(tmp_path, kind):
    orders = read_orders(STRUCK_ROW[kind](tmp_path), SHOP)
    assert [line.id for line in orders.lines] == ["WO2", "WO3"]
    assert "struck" in " ".join(orders.notes).lower()


def ods_column(folder, attribute):
    return ods(folder, ('"Sheet1">', f'"Sheet1"><table:table-column/><table:table-column {attribute}/>'))


def xml_column(folder, attribute):
    return xml(folder, ("<Table>", f'<Table><Column ss:Index="2" {attribute}/>'))


@pytest.mark.parametrize(
    "write",
    [
        lambda at: ods_column(at, 'table:default-cell-style-name="out"'),
        lambda at: xml_column(at, 'ss:StyleID="out"'),
        lambda at: html(at, ("<table>", "<font>" * 200 + "<table><col><col class=out>")),
    ],
)
def test_a_columns_style_strikes_its_cells(tmp_path, write):
    assert load_sheets(write(tmp_path))[0].struck == {row: {1} for row in range(4)}


@pytest.mark.parametrize(
    "change",
    [
        lambda sheet: setattr(sheet.row_dimensions[2], "font", Font(strike=True)),
        lambda sheet: setattr(sheet.column_dimensions["B"], "font", Font(strike=True)),
        lambda sheet: sheet.conditional_formatting.add("A2:F9", FormulaRule(["$B2=1"], font=Font(strike=True))),
    ],
)
def test_a_style_that_may_or_may_not_show_as_struck_is_noted(tmp_path, clean, change):
    orders = read_orders(xlsx(tmp_path, change), SHOP)
    assert (orders.lines, "struck out" in " ".join(orders.notes)) == (clean, True)


def test_text_and_the_runs_after_it_are_one_text(tmp_path):
    assert column_in(shared(tmp_path, "<t>1</t><r><rPr><b/></rPr><t>5</t></r>"), "quantity")[0] == 15


HIDDEN = {
    "xlsx": lambda at: xlsx(at, lambda sheet: setattr(sheet.column_dimensions["B"], "hidden", True)),
    "xls": lambda at: xls_file(at, TABLE, lambda sheet: setattr(sheet.col(1), "hidden", True)),
    "ods": lambda at: ods_column(at, 'table:visibility="collapse"'),
    "xml": lambda at: xml_column(at, 'ss:Hidden="1"'),
    "html": lambda at: html(at, ("<table>", "<table><col><col width=0 style='display:none'>")),
    "html cell": lambda at: html(at, ("<td>Qty", "<td style='display: none'>Qty")),
}


@pytest.mark.parametrize("kind", HIDDEN)
def test_a_hidden_column_is_known(tmp_path, kind):
    path = HIDDEN[kind](tmp_path)
    assert load_sheets(path)[0].hidden_columns == {1}
    assert "hidden" in " ".join(read_orders(path, SHOP).notes).lower()


def test_a_hidden_sheet_is_known(tmp_path):
    options = '<WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"><Visible>SheetHidden</Visible>'
    assert load_sheets(ods(tmp_path, ('"Sheet1"', '"Sheet1" table:style-name="gone"')))[0].hidden
    assert load_sheets(xml(tmp_path, ("</Table>", f"</Table>{options}</WorksheetOptions>")))[0].hidden


@pytest.mark.parametrize("kg", [172, 2300.5])
@pytest.mark.parametrize(
    "code",
    ['0.00," t"', "#,##0.0,\\ \\t", '0," t"', '[>=1000]0.0," t";0" kg"', '0\\.000" t"', '#,##0" kg"', '0"."000" kg"'],
)
def test_kilograms_stay_what_they_are_however_they_are_shown(tmp_path, code, kg):
    path = xlsx(tmp_path, lambda sheet: setattr(sheet.cell(2, 3, kg), "number_format", code))
    old = xls_file(tmp_path, TABLE, lambda sheet: sheet.write(1, 2, kg, xlwt.easyxf(num_format_str=code)))
    assert column_in(path, "weight_kg")[0] == column_in(old, "weight_kg")[0] == kg


ODS_NUMBER = '<table:table-cell {} office:value-type="float" office:value="1250"><text:p>{}</text:p></table:table-cell>'


@pytest.mark.parametrize(
    ("write", "cell"),
    [
        (ods, ODS_NUMBER.format('table:style-name="t"', "1 t")),
        (ods, ODS_NUMBER.format("", "1,25 t")),
        (xml, '<Cell ss:StyleID="t"><Data ss:Type="Number">1250</Data></Cell>'),
        (html, '<td class=t x:num="1250">1.25 t'),
        (html, '<td x:num="1250">1.250 t'),
        (html, '<td x:num="1.25">1.3 t'),
        (html, '<td x:num="1250">1.250'),
        (html, '<td x:num="1250">####'),
        (html, '<td sdval="1250" sdnum="1031;">1.250 kg'),
    ],
)
def test_the_exact_weight_is_read_not_the_one_shown(tmp_path, write, cell):
    assert column_in(write(tmp_path, table=table_with(2, cell)), "weight_kg")[0] == 1250


def test_an_exact_value_settles_a_date_and_leaves_an_id_and_a_time_as_shown(tmp_path):
    row = ['<td x:num="714">00714', *ROWS[0][1:5], '<td x:num="46422">2/4/2027', '<td x:num="0.104167">2:30']
    (line,) = read_orders(html(tmp_path, table=[[*HEADINGS, "Hold (h)"], row]), SHOP).lines
    assert (line.id, str(line.due), line.hold_h) == ("00714", "2027-02-04", 2.5)
