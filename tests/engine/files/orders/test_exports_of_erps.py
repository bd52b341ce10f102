"""What ERP systems and planners' own sheets put beside, above and in place of their orders."""

from datetime import date, datetime, time

import pytest
from openpyxl.styles import Font

from htcp_engine.files.orders import read_orders
from htcp_engine.files.orders.head import guess_fields
from htcp_engine.files.orders.headings import read_heading
from htcp_engine.files.orders.weeks import day_of_week
from tests.order_files import (
    CLEAN,
    HEADINGS,
    ROWS,
    SHOP,
    column_in,
    lines_in,
    refusal_of,
    text_file,
    with_column,
    xlsx_file,
)


def notes_of(path):
    return "\n".join(read_orders(path, SHOP).notes)


@pytest.mark.parametrize(
    "column",
    [
        "Status|Released|CANCELED|On-hold (QA)",
        "Order status||Cancelled by customer|Blocked",
        "Auftragsstatus|Freigegeben|Storniert|Gesperrt",
        "订单状态|生产中|已取消|暂停",
    ],
)
def test_a_cancelled_order_is_left_out_and_one_on_hold_waits(tmp_path, column):
    orders = read_orders(with_column(tmp_path, 6, *column.split("|")), SHOP)
    assert [(line.id, line.on_hold) for line in orders.lines] == [("WO1", False), ("WO3", True)]
    assert "Skipped as a cancelled order: row 3." in orders.notes
    assert orders.export.closed == {"WO2": "cancelled"}


def test_a_tick_under_cancelled_counts_and_the_faults_of_its_row_do_not(tmp_path, clean):
    assert lines_in(text_file(tmp_path, CLEAN[0] + ";Storniert", *CLEAN[1:], "WO4;0;;;;;x")) == clean


@pytest.mark.parametrize("status", ["Closed", "Hold released", "not cancelled", "Cancel?", "部分取消"])
def test_a_doubtful_status_is_planned_and_named(tmp_path, clean, status):
    path = with_column(tmp_path, 6, "Status", "Open", status, "")
    assert lines_in(path) == clean
    assert f'"{status}" are planned all the same: row 3.' in notes_of(path)


def test_cancelled_outside_a_status_column_is_pointed_out(tmp_path):
    assert '"Flag" says "Cancelled"' in notes_of(with_column(tmp_path, 6, "Flag", "", "Cancelled", ""))
    assert 'Row 3 says "ON HOLD"' in notes_of(text_file(tmp_path, *CLEAN[:2], "ON HOLD", *CLEAN[2:]))


@pytest.mark.parametrize(
    "headings",
    [
        "Hardening temperature (°C);Quench;Tempering temperature (°C)",
        "Temp;Cooling;Temper",
        "Harden °C;Quench;Temper °C",
        "Härtetemperatur;Abschreckmedium;Anlasstemp.",
        "淬火温度;冷却方式;回火温度(℃)",
    ],
)
def test_a_tempering_column_makes_a_second_step(tmp_path, headings):
    path = text_file(
        tmp_path, f"Order;Qty;Weight;{headings}", "A;2;50;880;oil;600-620", "B;1;9;900;air;", "C;1;9;900;air;0"
    )
    assert [(one.id, one.after, one.quantity, one.temperature_c, one.cooling) for one in lines_in(path)] == [
        ("A/1", "", 2, 880, "oil"),
        ("A/2", "A/1", 2, 610, "air"),
        ("B", "", 1, 900, "air"),
        ("C", "", 1, 900, "air"),
    ]
    assert "second step, cooled in air" in notes_of(path)


def test_each_step_has_its_own_hold_and_cooling(tmp_path):
    headings = "Order;Weight (lb);Temp (°F);Hold;Cooling;Temper;Hold;Cooling;2nd temper;Max gap;After"
    path = text_file(tmp_path, headings, "A;50;1652;2;oil;1112;4;water;1022;8;", "B;50;1022;3;air;;;;;;A")
    assert [(one.temperature_c, one.hold_h, one.cooling, one.gap_max_h, one.after) for one in lines_in(path)] == [
        (900, 2, "oil", None, ""),
        (600, 4, "water", 8, "A/1"),
        (550, 4, "water", 8, "A/2"),
        (550, 3, "air", None, "A/3"),
    ]


def test_a_temper_that_cannot_be_read_or_placed_is_a_fault(tmp_path):
    message = refusal_of(
        text_file(tmp_path, "Order;Weight;Grade;Temp;Cooling;Temper °C", "A;5;;900;oil;hot", "B;5;LCC;;;600")
    )
    assert 'Row 2: Tempering temperature "hot" is not a number' in message
    assert "Row 3: It has a tempering temperature, but no temperature for the step before" in message


def test_a_temper_may_have_limits_and_a_hold_in_columns_of_their_own(tmp_path):
    headings = "Order;Weight;Temp;Cooling;Temper min;Temper max;Tempering (h)"
    _, temper = lines_in(text_file(tmp_path, headings, "A;5;900;oil;590;610;3"))
    assert (temper.temperature_min_c, temper.temperature_c, temper.hold_h) == (590, 600, 3)


def test_a_further_column_of_temperatures_is_pointed_out(tmp_path):
    assert '"Temp 2" may be a further step' in notes_of(with_column(tmp_path, 6, "Temp 2", "600"))


def test_a_remark_that_sounds_like_a_status_is_pointed_out(tmp_path):
    notes = notes_of(with_column(tmp_path, 6, "Remarks", "Hold 4 h at heat", "ON HOLD - NCR 7", ""))
    assert 'the remark "ON HOLD - NCR 7" are planned all the same: row 3.' in notes
    assert "4 h" not in notes


def test_a_lone_tempering_temperature_is_the_treatment(tmp_path, clean):
    assert lines_in(with_column(tmp_path, 3, "Tempering temp", *(row[3] for row in ROWS))) == clean


def test_the_commands_keep_a_priority_as_a_factor_and_say_so(tmp_path):
    path = with_column(tmp_path, 6, "Prio", "0", "1", "3")
    assert column_in(path, "priority") == [0, 1, 3]
    assert "a higher number is more urgent, and 0 goes in only as filler" in notes_of(path)


@pytest.mark.parametrize(
    "none",
    [
        *("1753-01-01 00:00:00.000", "01/01/1900", "12/30/1899", "0001-01-01T00:00:00", "00/01/1900", "1/0/1900"),
        *("00.01.00", "0", "19000101", "99991231", "1900/1/0", "1970-01-01", "00:00:00", "0-Jan-00", "TBA"),
        *(0, time(), datetime(1900, 1, 1), datetime(1753, 1, 1)),
    ],
)
def test_a_first_or_last_day_means_no_date(tmp_path, none):
    path = xlsx_file(tmp_path, [HEADINGS, [*ROWS[0][:5], "17/01/2027"], [*ROWS[1][:5], none]])
    assert column_in(path, "due") == [date(2027, 1, 17), None]
    assert "means no date: row 3" in notes_of(path)


def test_a_mistyped_year_is_still_a_fault(tmp_path):
    assert "Row 2: Due must be" in refusal_of(with_column(tmp_path, 5, "Due", "1927-02-04"))


@pytest.mark.parametrize(
    "text",
    [
        "KW 06/2027",
        "KW6/27",
        "6. KW 2027",
        "2027-W06",
        "2027W06",
        "27W06",
        "Week 6, 2027",
        "CW06",
        "wk 6 of 2027",
        "2027年第6周",
        "第6周",
    ],
)
def test_a_week_is_its_friday(text):
    assert day_of_week(text, date(2026, 12, 20)) == date(2027, 2, 12)


@pytest.mark.parametrize("text", ["KW 54/2027", "KW 6-7", "KW 10/11", "06/2027", "6 weeks", "W", "WO27"])
def test_what_is_only_like_a_week_is_none(text):
    assert day_of_week(text, date(2026, 12, 20)) is None


def test_weeks_stand_among_dates_or_under_their_own_heading(tmp_path):
    path = with_column(tmp_path, 5, "Due", "KW 53/2026", "17.01.2027", "2027-W06-2")
    assert column_in(path, "due") == [date(2027, 1, 1), date(2027, 1, 17), date(2027, 2, 9)]
    assert 'a week is read as its Friday: "KW 53/2026" is 2027-01-01' in notes_of(path)
    assert column_in(with_column(tmp_path, 5, "Lieferwoche", "06/2027", "202706"), "due") == [date(2027, 2, 12)] * 2


def test_a_minus_may_stand_behind_its_number(tmp_path):
    assert column_in(with_column(tmp_path, 5, "Resttage", "3-", "12 -", "1.200-"), "days") == [-3, -12, -1200]
    assert column_in(with_column(tmp_path, 2, "Gewicht", "400,-"), "weight_kg") == [400]
    assert "must be above 0" in refusal_of(with_column(tmp_path, 2, "Gewicht", "400,5-"))


@pytest.mark.parametrize(
    "groups",
    [
        ("Confirmed (2);3;2821.5", "In progress (1);12;468"),
        ("January 2027 (2);3;2821.5;2030", "February 2027 (1);12;468;950"),
        ("Kunde Nord;3;2821.5", "Kunde Süd;12;468"),
        ("Pumps;3;3249", "Valves;12;5616"),
        ("All (3);15;3289.5\n  已确认（2）;3;2821.5", "  进行中（1）;12;468"),
        ("Line A;3", "Line B;12"),
    ],
)
def test_group_rows_above_their_orders_are_skipped(tmp_path, clean, groups):
    path = text_file(tmp_path, CLEAN[0], groups[0], *CLEAN[1:3], groups[1], CLEAN[3], "Total;15;3289.5")
    assert lines_in(path) == clean
    assert "Skipped as a group row" in notes_of(path)


def test_a_group_gives_its_status_to_its_orders(tmp_path):
    path = text_file(tmp_path, CLEAN[0], "On hold (2);3;2821.5", *CLEAN[1:3], "Cancelled (1);12;468", CLEAN[3])
    assert [(line.id, line.on_hold) for line in lines_in(path)] == [("WO1", True), ("WO2", True)]


@pytest.mark.parametrize("row", ["WO9;12;468", "Rush job;12;470", "Spares (4);12;468"])
def test_a_row_that_is_only_like_a_group_is_a_fault(tmp_path, row):
    assert "Row 4: " in refusal_of(text_file(tmp_path, *CLEAN[:3], row, CLEAN[3]))


@pytest.mark.parametrize(
    "row", [";;0", "0;0;0;0;0;00/01/1900", ";;#N/A;#N/A;#N/A", "#N/A;#N/A;#N/A", ";0;0,0;;air", ";;0.00"]
)
def test_spare_rows_of_dragged_formulas_are_skipped(tmp_path, clean, row):
    assert lines_in(text_file(tmp_path, *CLEAN, row, row)) == clean


@pytest.mark.parametrize("row", ["WO9;0;0", "#N/A;#N/A;#N/A", ";7;0"])
def test_a_spare_row_that_may_be_an_order_is_a_fault(tmp_path, row):
    assert "Row 4: " in refusal_of(text_file(tmp_path, *CLEAN[:3], row, CLEAN[3]))


@pytest.mark.parametrize(
    ("headings", "fields"),
    [
        ("Wks Ord|Cust Name|Cstg Desc|Patt No|Mat Grd", "id|customer|description|part|grade"),
        ("Ord Qty|Unit Wgt|Rul Sect (mm)|Prom Dte|Qnch Med", "quantity|weight_kg|section_mm|due|cooling"),
        ("Wall Thk|Dlv Dt|Pri|Cust PO", "section_mm|due|priority|customer_order"),
        ("Mge|Einzelgew. kg|Werkst.|Wandst. [mm]|Liefert.|Bez.", "quantity|weight_kg|grade|section_mm|due|description"),
    ],
)
def test_abbreviated_headings_are_understood(headings, fields):
    assert guess_fields(tuple(map(read_heading, headings.split("|"))))[0] == fields.split("|")


def test_a_question_about_a_heading_of_two_rows_names_both(tmp_path):
    path = text_file(tmp_path, "Order;Weight;;Temp;Cooling", ";as cast;fettled;;", "A;12;10;900;air")
    assert '"Weight as cast"' in (message := refusal_of(path))
    assert '"Weight fettled"' in message


def test_ids_that_repeat_take_their_line_numbers(tmp_path):
    path = text_file(tmp_path, "Order;Ln;Weight;Grade", "A;10;5;WCB", "A;20;5;WCB", "B;10;5;WCB")
    assert column_in(path, "id") == ["A-10", "A-20", "B-10"]
    assert 'column "Ln" is added to each id' in notes_of(path)


def test_a_running_number_is_only_suggested(tmp_path):
    message = refusal_of(text_file(tmp_path, "Line;Order;Weight;Grade", "1;A;5;WCB", "2;A;5;WCB", "3;B;5;WCB"))
    assert "used twice" in message
    assert 'With column "Line" added' in message


def test_missing_due_dates_and_sections_name_the_columns_that_look_like_them(tmp_path):
    notes = notes_of(text_file(tmp_path, "Order;Weight;Grade;CRD;Heaviest wall", "A;5;WCB;17.01.2027;80"))
    assert 'no line counts as late for it. Column "CRD" may hold them' in notes
    assert 'a thin one. Column "Heaviest wall" may hold them' in notes
    assert "no sections" not in notes_of(with_column(tmp_path, 6, "Section", "20", "30", ""))


def struck(tmp_path, cells, rows=(HEADINGS, *ROWS)):
    def strike(book):
        for cell in cells.split():
            book.active[cell].font = Font(strike=True)

    return xlsx_file(tmp_path, rows, strike)


@pytest.mark.parametrize("cells", ["A3 B3 C3 D3 E3 F3", "A3", "B3 C3 D3 E3 F3"])
def test_a_struck_out_row_is_left_out_and_named(tmp_path, clean, cells):
    orders = read_orders(struck(tmp_path, cells), SHOP)
    assert (orders.lines, orders.export.closed) == (clean[::2], {"WO2": "struck out"})
    assert "Skipped as a struck-out row: row 3." in orders.notes


def test_a_struck_out_figure_is_a_fault_and_a_struck_out_remark_is_left_out(tmp_path):
    assert "Row 3: Pieces is struck out" in refusal_of(struck(tmp_path, "B3"))
    path = struck(tmp_path, "G2", [[*HEADINGS, "Note"], [*ROWS[0], "rush"]])
    assert column_in(path, "note") == [""]
    assert 'Struck-out text in column "Note" is left out: row 2.' in notes_of(path)


def test_a_hidden_column_in_use_is_named_and_a_visible_rival_is_a_question(tmp_path):
    def hide(book):
        book.active.column_dimensions["B"].hidden = True

    assert '"Qty" is hidden in the spreadsheet' in notes_of(xlsx_file(tmp_path, [HEADINGS, *ROWS], hide))
    path = xlsx_file(tmp_path, [[*HEADINGS, "Order qty"], [*ROWS[0], 7]], hide)
    assert '"Qty" is hidden: is the quantity that, or "Order qty"?' in refusal_of(path)


@pytest.mark.parametrize("label", ["Frozen Foods", "Void Engineering Ltd", "Customer: Hold Fast", "On hold for QA"])
def test_a_group_whose_label_is_more_than_a_status_is_planned_with_a_warning(tmp_path, clean, label):
    path = text_file(tmp_path, CLEAN[0], f"{label} (2);3;2821.5", *CLEAN[1:3], "Acme (1);12;468", CLEAN[3])
    assert lines_in(path) == clean
    assert f'"{label}" are planned all the same' in notes_of(path)


@pytest.mark.parametrize("label", ["Status: On hold", "Blocked orders"])
def test_a_groups_status_may_say_that_it_is_one(tmp_path, label):
    path = text_file(tmp_path, CLEAN[0], f"{label} (2);3;2821.5", *CLEAN[1:3], "Open (1);12;468", CLEAN[3])
    assert column_in(path, "on_hold") == [True, True, False]
