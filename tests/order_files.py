"""Made-up order files in every format. A text's lines are given one by one, and a sheet as a list of rows."""

import zipfile
from email.message import EmailMessage
from xml.sax.saxutils import escape

import openpyxl
import pytest
import xlwt

from htcp_engine.errors import InputError
from htcp_engine.files.orders import read_orders
from htcp_engine.model.settings import Recipe
from tests.makers import settings

HEADINGS = ["Order No", "Qty", "Unit weight (kg)", "Temperature (°C)", "Cooling", "Due date"]
ROWS = [
    ["WO1", "2", "427.5", "980", "oil", "2027-02-04"],
    ["WO2", "1", "2394", "1050", "water", "2027-03-15"],
    ["WO3", "12", "468", "950", "air", "2027-01-20"],
]
CLEAN = [";".join(row) for row in (HEADINGS, *ROWS)]
RECIPES = (
    Recipe("WCB", ({"treatment": "normalise", "temperature_c": 920, "cooling": "air"},)),
    Recipe(
        "LCC",
        (
            {"treatment": "harden", "temperature_c": 910, "cooling": "water"},
            {"treatment": "temper", "temperature_c": 630, "cooling": "air", "gap_max_h": 8},
        ),
    ),
)
SHOP = settings(recipes=RECIPES)


def text_file(folder, *lines, encoding="utf-8", end="\n", name="orders.csv"):
    path = folder / name
    path.write_bytes((end.join(lines) + end).encode(encoding))
    return path


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def xlsx_file(folder, sheets, finish=lambda book: None):
    """`sheets` is one sheet's rows, or several by name. `finish` may format the workbook."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    finish(book)
    book.save(path := folder / "orders.xlsx")
    return path


def xls_file(folder, rows, finish=lambda sheet: None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1", cell_overwrite_ok=True)
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            sheet.write(down, across, cell)
    finish(sheet)
    book.save(path := folder / "orders.xls")
    return path


def ods_file(folder, rows):
    """A cell that starts with < is its own XML."""

    def cell(text):
        plain = f'<table:table-cell office:value-type="string"><text:p>{escape(text)}</text:p></table:table-cell>'
        return text if text.startswith("<") else plain

    spaces = (f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    table = f'<office:spreadsheet><table:table table:name="Sheet1">{body}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(path := folder / "orders.ods", "w") as archive:
        archive.writestr("content.xml", f"<office:document {' '.join(spaces)}>{table}</office:document>")
    return path


def html_file(folder, rows):
    """A cell that starts with < is its own HTML."""
    cells = ("".join(text if text.startswith("<") else f"<td>{escape(text)}" for text in row) for row in rows)
    return text_file(folder, "<html><body><table>", *(f"<tr>{row}" for row in cells), "</table>", name="orders.xls")


def mhtml_file(folder, rows):
    message = EmailMessage()
    message["MIME-Version"] = "1.0"
    message.add_related(html_file(folder, rows).read_text(encoding="utf-8"), subtype="html", cte="quoted-printable")
    message.set_boundary("part")
    (path := folder / "orders.xls").write_bytes(bytes(message))
    return path


def excel_xml_file(folder, rows):
    """A cell that starts with < is its own XML."""

    def cell(text):
        return text if text.startswith("<") else f'<Cell><Data ss:Type="String">{escape(text)}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    start = f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet ss:Name="Sheet1"><Table>'
    body = (f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    return text_file(folder, start, *body, "</Table></Worksheet></Workbook>", name="orders.xls")


def rewrite(path, part, change):
    """Changes one part of a workbook, as other programs than Excel might have written it."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    changed = change(parts[part])
    assert changed != parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (parts | {part: changed}).items():
            archive.writestr(name, content)
    return path


def lines_in(path, shop=SHOP, sheet=None):
    return read_orders(path, shop, sheet).lines


def column_in(path, name, shop=SHOP):
    return [getattr(line, name) for line in lines_in(path, shop)]


def refusal_of(path, shop=SHOP, sheet=None):
    with pytest.raises(InputError) as refused:
        read_orders(path, shop, sheet)
    assert path.name in str(refused.value)
    return str(refused.value)


def with_column(folder, place, heading, *cells):
    """The clean file, with another column in place of one, or after them all."""
    rows = [[*row[:place], cell, *row[place + 1 :]] for row, cell in zip(ROWS, cells, strict=False)]
    return text_file(folder, *(";".join(row) for row in ([*HEADINGS[:place], heading, *HEADINGS[place + 1 :]], *rows)))
