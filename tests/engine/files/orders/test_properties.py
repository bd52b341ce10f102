import random
import zipfile
from datetime import date, datetime, timedelta

import pytest
from hypothesis import Phase, given
from hypothesis import settings as examples
from hypothesis import strategies as st
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files.exports import write_orders, write_workbook
from htcp_engine.files.orders import read_orders
from htcp_engine.model.line import Line, cells_of
from htcp_engine.model.settings import COOLINGS, Shop
from htcp_engine.project.orders.merge import merge_orders
from tests.makers import START, line, project
from tests.order_files import (
    CLEAN,
    HEADINGS,
    ROWS,
    SHOP,
    excel_xml_file,
    html_file,
    lines_in,
    ods_file,
    text_file,
    xls_file,
    xlsx_file,
)

AWKWARD = ("=1+1", "+49", "-", "@x", "#N/A", "00714", "1.0", "1E5", "Total", "NA", "<b>x</b>", "'7", "_x000D_", "Qty")
TEXTS = st.sampled_from(AWKWARD) | st.text("abÖé铸 019.,;/-=\"'\n", min_size=1, max_size=8).map(str.strip).filter(bool)
DAYS = st.dates(date(2020, 1, 1), date(2040, 1, 1))
MOMENTS = DAYS | st.builds(
    lambda d, m: datetime(d.year, d.month, d.day) + timedelta(minutes=m), DAYS, st.integers(0, 1439)
)


def amounts(least, most):
    return st.integers(least * 1000, most * 1000).map(lambda thousandths: thousandths / 1000)


LINES = st.lists(
    st.builds(
        Line,
        id=TEXTS,
        weight_kg=amounts(1, 9000),
        temperature_c=amounts(500, 1100),
        cooling=st.sampled_from(COOLINGS),
        quantity=st.integers(1, 2000),
        due=st.none() | MOMENTS,
        ready=st.none() | MOMENTS,
        temperature_min_c=st.none() | amounts(400, 500),
        hold_h=st.none() | amounts(0, 90),
        section_mm=amounts(0, 400),
        volume_m3=amounts(0, 3),
        heating_max_c_per_h=st.none() | amounts(10, 300),
        priority=amounts(0, 9),
        keep_together=st.booleans(),
        on_hold=st.booleans(),
        furnaces=st.sampled_from([(), ("F1",)]),
        **dict.fromkeys(("treatment", "part", "grade", "customer", "heat_no", "note"), st.just("") | TEXTS),
    ),
    min_size=1,
    max_size=5,
    unique_by=lambda one: one.id,
)


def rounded(one):
    return {name: round(cell, 7) if isinstance(cell, float) else cell for name, cell in cells_of(one).items()}


@examples(max_examples=40, phases=[Phase.generate])
@given(LINES, st.sampled_from(["metric", "imperial"]), st.sampled_from([write_orders, write_workbook]))
def test_exported_orders_import_again_unchanged(tmp_path, lines, units, write):
    made = project(lines, replace(SHOP, shop=Shop(units=units)))
    write(path := tmp_path / "orders.xlsx", made)
    orders = read_orders(path, made.settings)
    assert [rounded(one) for one in orders.lines] == [rounded(one) for one in lines]
    merge = merge_orders(made, orders.export, START)
    assert (merge.new, merge.changed, merge.missing) == ((), (), ())


@pytest.mark.parametrize("seed", range(100))
def test_any_mix_of_habits_gives_the_lines_that_were_written(tmp_path, seed):
    dice = random.Random(seed)
    delimiter, marks = dice.choice(",;\t|"), dice.choice([",.", ".,", " ,", "\xa0,", "'."])
    dated = dice.choice(["%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%Y/%m/%d", "%d %b %Y", "%Y%m%d", "%d-%m-%Y %H:%M"])
    case = dice.choice([str, str.upper, str.lower])
    lines = [
        line(
            f"{n:05}",
            dice.randint(1, 9000) + dice.choice([0, 0.5, 0.125]),
            dice.randint(500, 1100),
            dice.choice(COOLINGS),
            quantity=dice.randint(1, 40),
            due=date(2027, dice.randint(1, 12), dice.randint(1, 28)),
        )
        for n in dice.sample(range(20_000), 12)
    ]
    lines[5] = replace(lines[5], weight_kg=1064.5, due=date(2027, 1, 17))  # these settle their columns
    order = dice.sample(range(6), 6)

    def text(cells):
        return delimiter.join(f'"{cells[at]}"' if delimiter in cells[at] else cells[at] for at in order)

    def number(value):
        return f"{value:,}".removesuffix(".0").translate(str.maketrans(",.", marks))

    head = text([case(heading) for heading in HEADINGS])
    texts = [
        text(
            [
                one.id,
                str(one.quantity),
                number(one.weight_kg),
                number(one.temperature_c),
                case(one.cooling),
                f"{one.due:{dated}}",
            ]
        )
        for one in lines
    ]
    for extra in dice.sample([head, "", "-" * 40, "Page 2 of 3", delimiter * 5], dice.randint(0, 3)):
        texts.insert(dice.randint(1, len(texts)), extra)
    total = text(
        ["Total", str(sum(one.quantity for one in lines)), number(sum(o.weight_kg for o in lines)), "", "", ""]
    )
    encoding, end = dice.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]), dice.choice(["\n", "\r\n"])
    path = text_file(
        tmp_path, *["Open orders", ""][: dice.randint(0, 2)], head, *texts, total, encoding=encoding, end=end
    )
    assert list(lines_in(path)) == lines


def mangled(content, dice):
    content = bytearray(content)
    for _ in range(dice.choice([1, 1, 3, 10])):
        at, piece = (
            dice.randrange(len(content) + 1),
            dice.choice([b"", b"9" * 30, b'"', b";", b"\n", b"-", b"e9", b"\xff"]),
        )
        content[at : at + dice.choice([0, 1, 1, 5, 200])] = dice.choice([piece, dice.randbytes(1)])
    return bytes(content)


@pytest.mark.parametrize(
    "write", [xlsx_file, xls_file, ods_file, html_file, excel_xml_file, lambda folder, _: text_file(folder, *CLEAN)]
)
def test_a_mangled_file_gives_lines_or_a_message(tmp_path, write):
    dice, source = random.Random(4), write(tmp_path, [HEADINGS, *ROWS])
    path, outcomes = tmp_path / "mangled", set()
    parts = {}
    if zipfile.is_zipfile(source):
        with zipfile.ZipFile(source) as archive:
            parts = {name: archive.read(name) for name in archive.namelist() if "theme" not in name}
    for turn in range(150):
        path.write_bytes(mangled(source.read_bytes(), dice))
        if parts and turn % 4:
            victim = dice.choice(list(parts))
            with zipfile.ZipFile(path, "w") as archive:
                for name, content in parts.items():
                    archive.writestr(name, mangled(content, dice) if name == victim else content)
        try:
            outcomes.add(bool(lines_in(path)))
        except InputError as error:
            assert str(error).startswith(str(path))
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
