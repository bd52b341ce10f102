from datetime import date, datetime

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import Shop
from tests.makers import furnace, settings
from tests.order_files import SHOP, column_in, lines_in, refusal_of, text_file, with_column

COOLINGS = {
    "oil": "OIL|oil quench|Quenched in oil|O.Q.|Oil (OQ)|Öl|OEL|ölgekühlt|in Öl abschrecken|油淬|油中冷却",
    "air": "AC|air-cooled|cool in still air|an der Luft|空冷",
    "furnace": "FC|Furnace cool|Ofenabkühlung|随炉冷却",
    "water": "WQ|Water quench|Wasser|水淬",
}
DATES = (
    "4 Feb 2027|04-Feb-27|February 4th, 2027|Do, 4. Feb. 2027|2027/2/4|2027年02月04日 星期四|20270204|04FEB2027|"
    "2027-02-04 00:00:00|2027-02-04T00:00:00Z|4-Feb-2027 12:00 AM|46422|46422,0"
)


@pytest.mark.parametrize(("meant", "word"), [(meant, w) for meant, words in COOLINGS.items() for w in words.split("|")])
def test_a_usual_word_for_a_cooling_is_understood(tmp_path, meant, word):
    assert column_in(with_column(tmp_path, 4, "Cooling", word), "cooling") == [meant]


@pytest.mark.parametrize("word", ["see drawing", "oil/water", "no oil", "forced air", "风冷", "oli", "oil?", "quench"])
def test_an_unknown_cooling_is_never_taken_for_the_nearest(tmp_path, word):
    assert f'Row 2: Unknown cooling "{word}"' in refusal_of(with_column(tmp_path, 4, "Cooling", word))


def test_a_medium_that_a_furnace_offers_is_known(tmp_path):
    shop = settings(furnace(cooling=("polymer",)))
    assert column_in(with_column(tmp_path, 4, "Cooling", "Polymer quench"), "cooling", shop) == ["polymer"]


@pytest.mark.parametrize(
    ("heading", "cells", "kg"),
    [
        ("Weight (kg)", ("1.064,5", "2.400"), [1064.5, 2400]),
        ("Weight (kg)", ("1,064.5", "2,400"), [1064.5, 2400]),
        ("Weight (kg)", ("1\xa0064,5", "2 400"), [1064.5, 2400]),
        ("Weight (kg)", ("1'064.5", "4.275E+02"), [1064.5, 427.5]),
        ("Weight (kg)", ("1.250", "2.5"), [1.25, 2.5]),
        ("Weight (kg)", ("448.000", "12.500"), [448, 12.5]),
        ("Weight (t)", ("1,250", "2"), [1250, 2000]),
        ("Weight", ("0.5 t", "100 lbs", "７kg"), [500, 45.359237, 7]),
        ("Weight;Unit", ("1;t", "5;KG"), [1000, 5]),
        ("Total weight (t)", ("0.5", "0.5"), [250, 500]),
    ],
)
def test_weights_come_out_in_kilograms_for_one_piece(tmp_path, heading, cells, kg):
    assert column_in(with_column(tmp_path, 2, heading, *cells), "weight_kg") == kg


@pytest.mark.parametrize(
    ("heading", "cells", "cause"),
    [
        ("Weight (kg)", ("1.250", "250"), "a decimal mark or a thousands mark"),
        ("Weight (kg)", ("12,5", "3,5", "2.5"), 'Row 4: Piece weight "2.5" does not fit this column'),
        ("Weight (tons)", ("1",), "metric (t) or US tons"),
        ("Weight", ("100", "100 lb"), "some of its cells are in lb"),
        ("Weight (kg)", ("0",), "Row 2: Piece weight must be above 0"),
        ("Weight (kg)", ("5", "-441"), "Row 3: Piece weight must be above 0"),
        ("Weight (kg)", ("5", ""), "Row 3: Piece weight is missing"),
        ("Weight (kg)", ("40-50",), "one number, not a range"),
        ("Weight (kg)", ("inf",), "is not a number"),
        ("Weight (kg)", ("#DIV/0!",), "the error value #DIV/0!"),
        ("Weight (kg)", ("5 °C",), "a unit that fits"),
    ],
)
def test_a_weight_in_doubt_is_refused(tmp_path, heading, cells, cause):
    assert cause in refusal_of(with_column(tmp_path, 2, heading, *cells))


def test_one_column_settles_the_decimal_mark_for_another(tmp_path):
    path = text_file(tmp_path, "Order\tWeight\tTemp\tCooling", "A\t1,250\t1,050\tair")
    assert column_in(path, "weight_kg") == [1250]


def test_a_column_with_no_unit_is_in_the_shops_units(tmp_path):
    path = text_file(tmp_path, "Order;Weight;Temp;Cooling", "A;100;1652;air")
    (line,) = lines_in(path, replace(SHOP, shop=Shop(units="imperial")))
    assert (line.weight_kg, line.temperature_c) == (45.359237, 900)
    assert "1652 is very hot for °C" in refusal_of(path)


@pytest.mark.parametrize("place", [0, 2])
def test_a_unit_in_a_title_or_footer_is_not_passed_over(tmp_path, place):
    lines = ["Order;Weight;Temp;Cooling", "A;100;900;air"]
    lines.insert(place, "All weights in lb")
    assert "speaks of lb" in refusal_of(text_file(tmp_path, *lines))


@pytest.mark.parametrize("cell", ["880-920", "880 – 920 °C", "900 ± 20", "900+/-20", "880 to 920", "1616-1688 F"])
def test_a_range_gives_both_limits_and_the_midpoint(tmp_path, cell):
    (line,) = lines_in(with_column(tmp_path, 3, "Temperature (°C)", cell))
    assert (line.temperature_min_c, line.temperature_c, line.temperature_max_c) == (880, 900, 920)


@pytest.mark.parametrize("cell", ["920-880", "880/620", "min 900", "900 max"])
def test_what_is_not_plainly_a_temperature_is_refused(tmp_path, cell):
    assert f'Row 2: Temperature "{cell}"' in refusal_of(with_column(tmp_path, 3, "Temperature (°C)", cell))


def test_times_and_sections_take_their_units(tmp_path):
    assert column_in(with_column(tmp_path, 6, "Hold (h)", "90 min", "2:30", "1h15"), "hold_h") == [1.5, 2.5, 1.25]
    assert column_in(with_column(tmp_path, 6, "Wall (in)", "2", "1 1/2", "5 cm"), "section_mm") == [50.8, 38.1, 50]


@pytest.mark.parametrize("cell", DATES.split("|"))
def test_a_date_may_be_spelled_in_many_ways(tmp_path, cell):
    assert column_in(with_column(tmp_path, 5, "Due", cell), "due") == [date(2027, 2, 4)]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Due", ("04/02/2027", "17/01/2027")),
        ("Due", ("2/4/2027", "1/17/2027")),
        ("Due (DD/MM/YYYY)", ("04/02/2027", "05/01/2027")),
    ],
)
def test_day_or_month_first_is_settled_for_the_whole_column(tmp_path, heading, cells):
    assert column_in(with_column(tmp_path, 5, heading, *cells), "due")[0] == date(2027, 2, 4)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (("04/02/2027", "05/01/2027"), "is the day or the month first"),
        (("13/01/2027", "14/01/2027", "01/15/2027"), 'Row 4: Due "01/15/2027" does not fit'),
        (("2027-02-30",), "is not a date"),
        (("ASAP",), "is not a date"),
        (("12",), "is not a date"),
    ],
)
def test_a_date_in_doubt_is_refused(tmp_path, cells, cause):
    assert cause in refusal_of(with_column(tmp_path, 5, "Due", *cells))


def test_a_time_is_kept_and_no_date_is_no_date(tmp_path):
    path = with_column(tmp_path, 5, "Due", "2027-02-04 2:30 PM", "31.12.9999", "-")
    assert column_in(path, "due") == [datetime(2027, 2, 4, 14, 30), None, None]


@pytest.mark.parametrize(
    ("heading", "cell"), [("days", "5"), ("Due (days)", "5"), ("Due", "5 days"), ("Delivery time/d", "5")]
)
def test_days_stay_days(tmp_path, heading, cell):
    assert [(line.days, line.due) for line in lines_in(with_column(tmp_path, 5, heading, cell))] == [(5, None)]


@pytest.mark.parametrize(
    ("cells", "ids"),
    [
        (("00714", "714", "1E5"), ["00714", "714", "1E5"]),
        (("12345.0", "12340.0"), ["12345", "12340"]),
        (("12345.0", "12345.1"), ["12345.0", "12345.1"]),
        (("Ge\u0301rard\xa01",), ["Gérard 1"]),
    ],
)
def test_ids_are_as_the_spreadsheet_shows_them(tmp_path, cells, ids):
    assert column_in(with_column(tmp_path, 0, "Order", *cells), "id") == ids


def test_an_id_that_excel_has_rounded_is_refused(tmp_path):
    assert "changed by the spreadsheet" in refusal_of(with_column(tmp_path, 0, "Order", "1.23457E+11"))
