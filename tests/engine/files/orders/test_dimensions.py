import pytest

from htcp_engine.files.orders import read_orders
from htcp_engine.files.orders.typed import read_typed_cells
from htcp_engine.model.order_book import check_rows
from tests.makers import furnace, settings
from tests.order_files import HEADINGS, ROWS, SHOP, lines_in, refusal_of, text_file, xlsx_file

BOX, DISC, SHAFT, NONE = (1200, 800, 450), (900, 900, 310), (2500, 300, 300), (None, None, None)
WITH_HEARTH = settings(furnace(hearth_mm=(3000, 2000, 1500)), recipes=SHOP.recipes)
NO_BOXES = ["1200 x 800", "1200", "Ø900", "1200 x 800 x 450 x 2", "L1 x L2 x H3", "12 x 0 x 45"]


def with_columns(folder, headings, *rows):
    given = ([*row, *cells.split("|")] for row, cells in zip(ROWS, rows, strict=False))
    return text_file(folder, *(";".join(row) for row in ([*HEADINGS, *headings.split("|")], *given)))


def boxes_in(path):
    return [(line.length_mm, line.width_mm, line.height_mm) for line in lines_in(path)]


WRITTEN = {
    BOX: (
        *("1200 x 800 x 450", "1200×800×450", "1200*800*450", "1200X800X450mm", "1,200 x 800 x 450", "1200/800/450"),
        *(
            "1.2 x 0.8 x 0.45 m",
            "120 cm x 80 cm x 450 mm",
            "L1200 W800 H450",
            "H450 x L1200 x B800",
            "1 200 x 800 x 450",
        ),
        *(
            "1200L x 800W x 450H",
            "ca. 1200 x 800 x 450",
            "长1200×宽800×高450",
            "１２００＊８００＊４５０",
            "L=1200, W=800, H=450",
        ),
        *("1200mm x 800mm x 450mm", "1200 by 800 by 450", "1.200 x 800 x 450"),
    ),
    DISC: (
        *("Ø900 x 310", "ø 900x310", "⌀900×310", "Φ900*310", "D900 x H310", "900 dia x 310", "dia. 900 x 310 thk"),
        *("OD 900 x ID 600 x 310", "Ø900/Ø600 x 310", "310 x Ø900", "∅90 x 31 cm"),
    ),
    SHAFT: ("Ø300 x 2500 lg", "Ø300 x L2500"),
    (1219.2, 774.7, 19.05): (
        '48" x 30 1/2" x 3/4"',
        "48 x 30½ x 0.75 in",
        '4\' x 30.5" x .75"',
        "4'0\" x 30-1/2 x ¾ in",
    ),
    NONE: ("", "-", "0 x 0 x 0", "see drawing"),
}


@pytest.mark.parametrize(("cell", "box"), [(cell, box) for box, cells in WRITTEN.items() for cell in cells])
def test_one_cell_is_read_however_it_is_written(tmp_path, cell, box):
    assert boxes_in(with_columns(tmp_path, "L x W x H (mm)", cell)) == [box]


@pytest.mark.parametrize(
    ("headings", "cells", "box"),
    [
        ("Dimensions", "1200 x 800 x 450", BOX),
        ("Overall dims (cm)", "120 x 80 x 45", BOX),
        ("Size LxWxH mm", "1200 x 800 x 450", BOX),
        ("H x W x L (mm)", "450 x 800 x 1200", BOX),
        ("Abmessungen (L×B×H) [m]", "1,2 x 0,8 x 0,45", BOX),
        ("Maße B x H x T", "800 x 450 x 1200", BOX),
        ("L x B x H in mm", "1200 x 800 x 450", BOX),
        ("外形尺寸（长×宽×高）mm", "1200×800×450", BOX),
        ("长*宽*高(毫米)", "1200*800*450", BOX),
        ("Ø x H (mm)", "900 x 310", DISC),
        ("Ø x L", "300 x 2500", SHAFT),
        ("L x W x H / Ø x H (mm)", "Ø900 x 310", DISC),
        ("Dimensions|Unit", "120 x 80 x 45|cm", BOX),
        ("Length (mm)|Width (mm)|Height (mm)", "1200|800|450", BOX),
        ("Länge|Breite|Höhe (cm)", "120|80|45", BOX),
        ("长(mm)|宽(mm)|高(mm)", "1200|800|450", BOX),
        ("L (m)|W (m)|H (m)", "1.2|0.8|0.45", BOX),
        ("L|B|H", "1200|800|450", BOX),
        ("Length|Width|Height", "0|0|0", NONE),
        ("Ø (mm)|Height (mm)", "900|310", DISC),
        ("Diameter|Length", "300|2500", SHAFT),
        ("Length|Width|Height|Dia", "||310|900", DISC),
        ("Length (mm)", "1200", NONE),
        ("Size", "DN200", NONE),
        ("Size", '6" x 4"', NONE),
    ],
)
def test_headings(tmp_path, headings, cells, box):
    assert boxes_in(with_columns(tmp_path, headings, cells)) == [box]


def test_three_letters_under_one_heading(tmp_path):
    rows = [[*HEADINGS, "Dimensions (cm)"], [*[None] * 6, "L", "W", "H"], [*ROWS[0], 120, 80, 45]]
    assert boxes_in(xlsx_file(tmp_path, rows, lambda book: book.active.merge_cells("G1:I1"))) == [BOX]


@pytest.mark.parametrize("cell", NO_BOXES)
def test_what_is_no_box_is_refused_with_its_row(tmp_path, cell):
    assert "Row 3: " in refusal_of(with_columns(tmp_path, "L x W x H (mm)", "1200 x 800 x 450", cell), WITH_HEARTH)


@pytest.mark.parametrize(
    ("headings", "sound", "unfit"),
    [
        *(("L x W x H (mm)", "1200 x 800 x 450", cell) for cell in NO_BOXES),
        ("Length (mm)|Width (mm)|Height (mm)", "1200|800|450", "1200|800|"),
        ("L x W x H (mm)|Pieces per basket", "1200 x 800 x 450|2", "1200 x 800 x 450|a few"),
    ],
)
def test_with_no_hearth_it_is_a_note_until_the_shop_has_one(tmp_path, headings, sound, unfit):
    orders = read_orders(with_columns(tmp_path, headings, sound, unfit), SHOP)
    assert [(line.length_mm, line.width_mm, line.height_mm) for line in orders.lines] == [BOX, NONE]
    assert any("make no box: row 3" in note for note in orders.notes)
    assert list(check_rows(orders.export.rows, WITH_HEARTH).faults) == [1]


def test_with_no_hearth_a_doubtful_unit_stops_no_import(tmp_path):
    orders = read_orders(with_columns(tmp_path, "Dimensions", "1.2 x 0.8 x 0.45"), SHOP)
    assert [line.length_mm for line in orders.lines] == [None]
    assert any("dimensions are left out" in note and "very small for mm" in note for note in orders.notes)


def test_a_doubtful_unit_is_asked_about_or_pointed_out(tmp_path):
    assert "1.2 is very small for mm" in refusal_of(
        with_columns(tmp_path, "Dimensions", "1.2 x 0.8 x 0.45"), WITH_HEARTH
    )
    notes = read_orders(with_columns(tmp_path, "Dimensions", "120 x 80 x 45"), SHOP).notes
    assert any("too small for the weight" in note and "row 2" in note for note in notes)


def test_baskets_and_the_floor(tmp_path):
    (line,) = lines_in(with_columns(tmp_path, "Stück je Korb|Nur Boden", "40|x"))
    assert (line.per_basket, line.floor_only) == (40, True)


def test_all_three_can_be_typed_in_one_cell():
    typed = read_typed_cells("length_mm", ["Ø900x310", "1200"], SHOP, decimal_mark=".", day_first=True)
    assert typed == [{"length_mm": 900, "width_mm": 900, "height_mm": 310}, {"length_mm": 1200}]
