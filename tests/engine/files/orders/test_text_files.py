import pytest

from tests.order_files import CLEAN, HEADINGS, ROWS, column_in, lines_in, refusal_of, text_file, xlsx_file


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|", " | ", ", ", "  "])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_any_delimiter_and_line_end_gives_the_same_lines(tmp_path, clean, delimiter, end):
    assert lines_in(text_file(tmp_path, *(text.replace(";", delimiter) for text in CLEAN), end=end)) == clean


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_western_names_survive_any_encoding(tmp_path, encoding):
    lines = "Auftrag;Gewicht;Temperatur (°C);Abkühlung;Kunde", "A1;5;900;Öl;Müller Gießerei"
    assert column_in(text_file(tmp_path, *lines, encoding=encoding), "customer") == ["Müller Gießerei"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "gb18030"])
def test_chinese_names_survive_any_encoding(tmp_path, encoding):
    path = text_file(
        tmp_path, "铸件编号,单重（kg）,温度（℃）,冷却方式,客户", "A1,5,900,油淬,东方阀门", encoding=encoding
    )
    assert [(line.cooling, line.customer) for line in lines_in(path)] == [("oil", "东方阀门")]


def test_a_sep_line_is_heeded_and_is_not_counted_as_a_row(tmp_path):
    path = text_file(tmp_path, "sep=;", *CLEAN, "WO4;1;0;900;air", encoding="utf-8-sig")
    assert "Row 5: Piece weight must be above 0" in refusal_of(path)


def test_columns_of_fixed_width_may_have_empty_cells(tmp_path):
    rows = [HEADINGS, ROWS[0], ["WO2", "", *ROWS[1][2:]]]
    path = text_file(tmp_path, *("".join(cell.ljust(20) for cell in row) for row in rows))
    assert [(line.quantity, line.weight_kg) for line in lines_in(path)] == [(2, 427.5), (1, 2394)]


def test_lines_that_excel_put_whole_into_column_a_are_split(tmp_path, clean):
    assert lines_in(text_file(tmp_path, *(f'"{text}"' for text in CLEAN))) == clean
    assert lines_in(xlsx_file(tmp_path, [[text] for text in CLEAN])) == clean


def test_quoted_cells_keep_their_delimiters_and_line_breaks_and_inches_are_no_quotes(tmp_path):
    rows = 'A,1,900,air,5" flange', 'B,1,900,air,"one, two\nthree"', 'C,1,900,air,6" pipe'
    path = text_file(tmp_path, "Order,Weight,Temp,Cooling,Note", *rows)
    assert column_in(path, "note") == ['5" flange', "one, two\nthree", '6" pipe']


def test_a_stray_quotation_mark_never_swallows_rows_in_silence(tmp_path):
    rows = 'A,1,900,air,"big', "B,1,900,air,x", 'C,1,900,air,6"'
    assert "Row 2: It has a stray quotation" in refusal_of(text_file(tmp_path, "Order,Weight,Temp,Cooling,Note", *rows))


@pytest.mark.parametrize("torn", ["A,900,air,1,250,", "A,900,air,1,250,urgent"])
def test_a_number_torn_at_its_comma_is_refused(tmp_path, torn):
    path = text_file(tmp_path, "Order,Temp,Cooling,Weight,Note", torn, "B,900,air,250,")
    assert "Row 2: It has more cells than there are headings" in refusal_of(path)


def test_spare_delimiters_at_the_ends_of_rows_do_no_harm(tmp_path, clean):
    assert lines_in(text_file(tmp_path, CLEAN[0], CLEAN[1] + ";;", CLEAN[2], CLEAN[3] + ";")) == clean


def test_ids_that_were_guarded_against_excel_lose_their_guard(tmp_path):
    path = text_file(tmp_path, "Order;Weight;Temp;Cooling", '="0017";1;900;air', "'0018;1;900;air")
    assert column_in(path, "id") == ["0017", "0018"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "it is empty"),
        (b" \r\n\r\n", "it is empty"),
        (b"%PDF-1.7", "a PDF document"),
        (b"\x89PNG\r\n", "a picture"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"<html><table><tr><td>Order", "in the middle of a table"),
        (CLEAN[0].encode(), "no rows under its headings"),
    ],
)
def test_what_is_no_order_list_is_refused_by_its_content(tmp_path, content, cause):
    (path := tmp_path / "orders.xlsx").write_bytes(content)
    assert cause in refusal_of(path)


def test_a_missing_file_is_named(tmp_path):
    assert "there is no such file" in refusal_of(tmp_path / "gone.csv")
