import zipfile

from htcp_engine.files.orders.sheet import LAST_ROW, MOST_BYTES, MOST_COLUMNS, MOST_LETTERS, MOST_UNPACKED_BYTES
from tests.order_files import CLEAN, HEADINGS, refusal_of, rewrite, text_file, with_column, xlsx_file


def test_too_large_a_file_is_refused(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    assert "the limit is 100 MB" in refusal_of(path)


def test_too_large_an_unpacked_size_is_refused_without_unpacking(tmp_path):
    with zipfile.ZipFile(path := xlsx_file(tmp_path, [HEADINGS]), "a") as archive:
        archive.writestr("xl/big.xml", "")
        archive.getinfo("xl/big.xml").file_size = MOST_UNPACKED_BYTES + 1
    assert "too large when unpacked: the limit is 500 MB" in refusal_of(path)


def test_too_many_rows_are_refused(tmp_path):
    assert "the limit is 200,000" in refusal_of(text_file(tmp_path, CLEAN[0], *["1;1"] * LAST_ROW))
    rows = b"<row><c><v>1</v></c></row>" * (LAST_ROW + 1000) + b"</sheetData>"
    path = rewrite(
        xlsx_file(tmp_path, [HEADINGS]), "xl/worksheets/sheet1.xml", lambda x: x.replace(b"</sheetData>", rows)
    )
    assert "the limit is 200,000" in refusal_of(path)


def test_too_many_columns_are_refused(tmp_path):
    assert "the limit is 500" in refusal_of(text_file(tmp_path, CLEAN[0] + ";x" * MOST_COLUMNS, *CLEAN[1:]))


def test_too_many_pieces_and_too_long_a_text_are_faults_of_their_row(tmp_path):
    assert "Row 2: Pieces must be at most 1,000,000" in refusal_of(with_column(tmp_path, 1, "Qty", "1000001"))
    assert "Row 2: Note is too long" in refusal_of(with_column(tmp_path, 6, "Note", "x" * (MOST_LETTERS + 1)))
