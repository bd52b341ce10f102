"""Files as old or careless programs write them."""

from datetime import date
from struct import pack, pack_into, unpack_from
from zipfile import ZipFile

import pytest
import xlrd

from htcp_engine.files.orders import read_orders
from htcp_engine.files.orders.sheet import MOST_COLUMNS
from tests.order_files import (
    HEADINGS,
    ROWS,
    SHOP,
    column_in,
    excel_xml_file,
    html_file,
    lines_in,
    ods_file,
    refusal_of,
    rewrite,
    xls_file,
    xlsx_file,
)

TABLE = [HEADINGS, *ROWS]


def record(number, data=b""):
    return pack("<HH", number, len(data)) + data


def biff_file(folder, first, rows, before=b"", after=b"", encoding="cp1252"):
    """`first` is the number of the opening record, which tells the version."""
    content = record(first, pack("<HHHH", 0, 0x10, 0, 0)[: 4 if first == 9 else 8]) + before
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            place, later = pack("<HH", down, across) + bytes(3 if first == 9 else 2), 0x200 * (first != 9)
            if cell.replace(".", "").isdigit():
                content += record(3 + later, place + pack("<d", float(cell)))
            else:
                text = cell.encode(encoding)
                content += record(4 + later, place + pack("<H" if later else "<B", len(text)) + text)
    (path := folder / "orders.xls").write_bytes(content + after + record(0x0A))
    return path


@pytest.mark.parametrize("first", [0x009, 0x209, 0x409, 0x809])
def test_excel_2_to_4_is_read_and_refused_when_cut_short(tmp_path, clean, first):
    path = biff_file(tmp_path, first, TABLE)
    assert lines_in(path) == clean
    path.write_bytes(path.read_bytes()[:-30])
    assert "damaged or incomplete" in refusal_of(path)


def test_excel_3_has_code_pages_formats_fonts_and_packed_numbers(tmp_path):
    fonts = record(0x231, pack("<HHHB", 200, 0, 0, 0)) + record(0x231, pack("<HHHB", 200, 8, 0, 0))
    formats = record(0x1E, b"\x07General") + record(0x1E, b"\x06m/d/yy")
    styles = b"".join(record(0x243, bytes(style) + bytes(10)) for style in ((0, 0), (0, 1), (1, 0)))
    cells = record(0x27E, pack("<HHHi", 1, 5, 1, 46_424 << 2 | 2)) + record(
        0x27E, pack("<HHHi", 1, 2, 0, 1250 << 2 | 3)
    )
    cells += b"".join(record(0x203, pack("<HHHd", 2, across, 2, 7)) for across in range(6))
    rows = [[*HEADINGS, "Customer"], [*ROWS[0], "Łąka"]]
    path = biff_file(tmp_path, 0x209, rows, record(0x42, pack("<H", 1250)) + fonts + formats + styles, cells, "cp1250")
    (line,) = lines_in(path)
    assert (line.due, line.weight_kg, line.customer) == (date(2027, 2, 6), 12.5, "Łąka")


def test_phpexcels_empty_stream_may_point_at_the_workbook(tmp_path, clean):
    path = xls_file(tmp_path, TABLE)
    content = bytearray(path.read_bytes())
    root = 512 * (1 + unpack_from("<i", content, 48)[0])
    pack_into("<ii", content, root + 116, 0, 64)
    path.write_bytes(content)
    with pytest.raises(xlrd.compdoc.CompDocError, match="corruption"):
        xlrd.open_workbook(path)
    assert lines_in(path) == clean


def test_backslashes_and_macro_sheets_are_no_damage(tmp_path, clean):
    macros = b'<sheet name="Module1" sheetId="9" state="veryHidden"/></sheets>'
    path = rewrite(xlsx_file(tmp_path, TABLE), "xl/workbook.xml", lambda xml: xml.replace(b"</sheets>", macros))
    rewrite(path, "xl/_rels/workbook.xml.rels", lambda xml: xml.replace(b"worksheets/", b"worksheets\\"))
    with ZipFile(path) as source, ZipFile(odd := tmp_path / "odd.xlsm", "w") as archive:
        for name in source.namelist():
            archive.writestr(name.replace("/", "\\"), source.read(name))
    assert lines_in(odd) == clean


@pytest.mark.parametrize(
    ("declared", "encoding", "name"),
    [
        ("windows-1250", "cp1250", "Łąka"),
        ("ISO-8859-1", "cp1252", "Œuvre"),
        ("Shift_JIS", "cp932", "㈱鋳造"),
        ("windows-1251", "utf-8", "Завод"),
        ("utf-8", "cp1252", "Müller"),
        ("no-such", "cp1252", "Müller"),
    ],
)
@pytest.mark.parametrize("write", [html_file, excel_xml_file])
def test_a_declared_encoding_counts_unless_the_bytes_belie_it(tmp_path, write, declared, encoding, name):
    path = write(tmp_path, [[*HEADINGS, "Customer"], [*ROWS[0], name]])
    text = path.read_text("utf-8").replace("<body>", f"<meta charset={declared}><body>")
    path.write_bytes(text.replace('"1.0"?>', f'"1.0" encoding="{declared}"?>').encode(encoding))
    assert column_in(path, "customer") == [name]


def test_a_wide_sheet_is_passed_over_unless_it_has_orders(tmp_path, clean):
    days = list(range(MOST_COLUMNS + 200))
    orders = read_orders(xlsx_file(tmp_path, {"Calendar": [["Day", *days]], "Open": TABLE}), SHOP)
    assert (orders.lines, '"Calendar" is not read' in " ".join(orders.notes)) == (clean, True)
    path = xlsx_file(tmp_path, {"Today": [[*HEADINGS, *["x"] * len(days)], *ROWS], "Last week": TABLE})
    assert 'in the sheet "Today", it has too many columns' in refusal_of(path)


def test_a_sheet_of_endless_repeats_is_passed_over(tmp_path, clean):
    cell = '<table:table-cell table:number-columns-repeated="16384" office:value-type="float" office:value="0"/>'
    other = f'<table:table><table:table-row table:number-rows-repeated="1048576">{cell}</table:table-row></table:table>'
    end = b"</office:spreadsheet>"
    path = rewrite(ods_file(tmp_path, TABLE), "content.xml", lambda xml: xml.replace(end, other.encode() + end))
    assert lines_in(path) == clean
