import pytest

from htcp_engine.files.orders import read_orders
from htcp_engine.files.orders.head import guess_fields
from htcp_engine.files.orders.headings import read_heading
from tests.order_files import CLEAN, ROWS, SHOP, column_in, lines_in, refusal_of, text_file, with_column

SPELLINGS = (
    "ORDER NO.|W/O|Job #|Works Order Number|WorkOrderID|Auftr.-Nr.|Fert.-Auftrag|Casting No.|Item|生产工单|铸件编号",
    "QTY.|Menge [Stück]|No. of pcs|Amount|Anzahl Teile|Qty to treat|数量（件）",
    "Weight/kg|kg each|Wt. kg|Weight of one piece (kg)|Stk.-Gew.|Gewicht [kg/Stk]|UnitWeightKg|单重（Kg/件）",
    '°C|Soak temp. ºC|HT Temp|Härtetemperatur|Temperature (Â°C)|保温温度(℃)|"Temperature\n(deg C)"',
    "Quench|Cooling way|Art der Abkühlung|Abkuehlung|Type of cooling|冷却方式",
    "DUE_DT|Lief.-Termin|Fälligkeitstermin|Customer due date|Due date (YYYY-MM-DD)|计划交期|Termin / Due date",
)


@pytest.mark.parametrize(
    ("place", "heading"), [(place, text) for place, texts in enumerate(SPELLINGS) for text in texts.split("|")]
)
def test_a_usual_heading_is_understood(tmp_path, clean, place, heading):
    assert lines_in(with_column(tmp_path, place, heading, *(row[place] for row in ROWS))) == clean


@pytest.mark.parametrize(
    ("place", "heading"),
    [(0, "Part No"), (1, "Qty (1000)"), (1, "Number"), (2, "Weight (oz)"), (2, "Gross weight"), (5, "Date")],
)
def test_a_heading_that_may_mean_something_else_is_asked_about(tmp_path, place, heading):
    assert f'is it "{heading}"' in refusal_of(with_column(tmp_path, place, heading, *(row[place] for row in ROWS)))


def test_two_columns_with_an_equal_claim_are_asked_about(tmp_path):
    path = text_file(tmp_path, "Order;Weight;Hardening temp;Annealing temp;Cooling", "A;1;900;600;air")
    assert "could each be the temperature" in refusal_of(path)


def test_the_surer_of_two_columns_is_taken_and_the_other_is_listed(tmp_path):
    path = text_file(tmp_path, "No.;Order;Qty;Weight;Unit weight;Temp;Cooling;Bin", "1;A;2;100;50;900;air;7")
    orders = read_orders(path, SHOP)
    assert [(line.id, line.weight_kg) for line in orders.lines] == [("A", 50)]
    assert 'Columns not used: "No.", "Weight", "Bin".' in orders.notes


def test_what_is_taken_for_granted_is_said(tmp_path):
    notes = " ".join(read_orders(text_file(tmp_path, "Order;Weight;Temp;Cooling", "A;1;900;air"), SHOP).notes)
    for words in ('"Weight" gives no unit: it is read in kg', "each row is one piece", "no line counts as late"):
        assert words in notes


@pytest.mark.parametrize(
    "lines",
    [
        ("Temp min;Temp max", "880;920"),
        ("Temp;Min;Max", "900;880;920"),
        ("Temp (°F);From;To", "1652;1616;1688"),
        ("Temp;±", "900;20"),
        ("Temp;Tolerance", "900;±20"),
    ],
)
def test_limits_may_stand_in_columns_of_their_own(tmp_path, lines):
    (line,) = lines_in(text_file(tmp_path, f"Order;Weight (kg);Cooling;{lines[0]}", f"A;1;air;{lines[1]}"))
    assert (line.temperature_min_c, line.temperature_c, line.temperature_max_c) == (880, 900, 920)


def test_headings_may_take_two_rows(tmp_path):
    (line,) = lines_in(text_file(tmp_path, "Order;Weight;Temperature;;Cooling", ";t;min;max;", "A;1;880;920;air"))
    assert (line.weight_kg, line.temperature_c, line.temperature_max_c) == (1000, 900, 920)


def test_min_is_minutes_or_least_as_the_file_shows_and_is_otherwise_asked_about(tmp_path):
    assert column_in(with_column(tmp_path, 6, "Hold min", "90"), "hold_h") == [1.5]
    assert column_in(with_column(tmp_path, 6, "Hold min;Hold max", "2;4"), "hold_h") == [2]
    assert "minutes or least" in refusal_of(with_column(tmp_path, 6, "Hold min", "2"))


def test_a_missing_column_is_named_with_the_headings_that_there_are(tmp_path):
    message = refusal_of(text_file(tmp_path, "Order;Temp;Cooling", "A;900;air"))
    assert "headed as the weight" in message
    assert "The headings in row 1 are: Order, Temp, Cooling" in message


def test_a_file_without_headings_says_so(tmp_path):
    assert "It has no row of headings" in refusal_of(text_file(tmp_path, *CLEAN[1:]))


@pytest.mark.parametrize(
    ("headings", "fields"),
    [
        ("HT Reqd|Procedure|Hardness Req", "treatment_code|procedure|hardness"),
        ("WB-Code|Vorschrift|Sollhärte", "treatment_code|procedure|hardness"),
        ("热处理代号|工艺规程|硬度要求", "treatment_code|procedure|hardness"),
        ("Min hold|Max hold", "hold_h|hold_max_h"),
        ("Min hold|Soak h/25mm", "min_hold_h|hold_h_per_25mm"),
        ("Hold (h)|Minimum hold (h)|Hold per 25 mm (h)", "hold_h|min_hold_h|hold_h_per_25mm"),
        ("Job|min_hold_h", "id|min_hold_h"),
        ("hold_h_per_25mm|Qty Ord|Qty Open", "hold_h_per_25mm|quantity|open_quantity"),
    ],
)
def test_headings_are_told_from_their_neighbours(headings, fields):
    assert guess_fields(tuple(map(read_heading, headings.split("|"))))[0] == fields.split("|")
