import pytest
from msgspec.structs import replace
from openpyxl.styles import Font

from htcp_engine.files.orders.formats import load_sheets
from htcp_engine.files.recipes import Answers, procedure_sheets, read_procedures
from htcp_engine.files.recipes.grouping import names_in
from htcp_engine.files.recipes.remarks import limits_in
from htcp_engine.model.recipe_book import RecipeBook, Wanted, title_of
from htcp_engine.model.settings import Recipe
from tests.order_files import RECIPES, SHOP, text_file, xlsx_file


@pytest.fixture
def read(tmp_path):
    def read(*rows, finish=lambda book: None, **answers):
        path = text_file(tmp_path, *rows) if isinstance(rows[0], str) else xlsx_file(tmp_path, rows, finish)
        return read_procedures(procedure_sheets(load_sheets(path))[0], SHOP, answers=Answers(**answers))

    return read


def column(found, name):
    assert not found.faults
    assert not found.table.questions
    return {title_of(recipe): [step.get(name) for step in recipe.steps] for recipe in found.recipes}


def test_steps_are_in_the_order_of_their_numbers(read):
    rows = "WCB;1;normalise;920;AC;", "LCC;Step 2;temper;630;air cool;8", "lcc;1st;harden;910;WQ;"
    assert tuple(read("Grade;Step;Treatment;Temperature (°C);Cooling;Max gap (h)", *rows).recipes) == RECIPES


def test_a_procedure_sheet_is_read_whole(read):
    found = read(
        "Procedure;Grade;Also known as;Code;Treatment;Temp °C;Min °C;Max °C;Soak;Cooling;Max ramp °C/h;Hardness (HB)",
        "P1;WCC / 1.0625;A216 WCC;N;Normalise;915;900;940;1h/25mm min 3h;Air;max 120;140-190",
        "P7;SR;;;Stress relieve;610;;;2 h;Furnace;;",
    )
    own, relief = found.recipes
    assert (own.name, own.treatment_code, own.other_names) == ("WCC", "N", ("1.0625", "A216 WCC"))
    assert own.steps == (
        {"procedure": "P1", "treatment": "normalise", "cooling": "air", "hardness": "140-190 HB"}
        | {"temperature_c": 915, "temperature_min_c": 900, "temperature_max_c": 940}
        | {"hold_h_per_25mm": 1, "min_hold_h": 3, "heating_max_c_per_h": 120},
    )
    assert RecipeBook(found.recipes).find(Wanted("A216 WCC", "SR")) is relief
    assert found.table.notes == ["SR is taken for a treatment, not a grade: it serves any grade."]
    assert not found.warnings


HEAD = "Grade;Procedure;Treatment;Temp °C;Cooling"
LAYOUTS = {
    "name on the first step": (HEAD, "LCC;P2;Harden;910;water", ";;Temper;630;air", "WCB;P1;Normalise;920;air"),
    "dittos": (HEAD, "LCC;P2;Harden;910;water", "〃;ditto;Temper;630;air", "WCB;P1;Normalise;920;〃"),
    "name above the steps": (
        HEAD,
        "LCC;P2",
        ";;Harden;910;water",
        ";;Temper;630;air",
        "",
        "WCB",
        ";;Normalise;920;air",
    ),
    "titles and no column of grades": (
        *("Step;Operation;Temp °C;Cooling", "Grade: LCC", "1;Harden;910;water", "2;Temper;630;air"),
        *("WCB", "1;Normalise;920;air"),
    ),
    "quench on its own row": (HEAD, "LCC;;Austenitise;910;", ";;Quench;;water", ";;Temper;630;air", "WCB;;N;920;air"),
    "side by side": (
        "Grade;Normalise °C;Cooling;Harden °C;Temper °C;Quench;Temper cooling",
        "LCC;;;910;630;water;air",
        "WCB;920;air",
    ),
    "numbered side by side": (
        "Grade;Temp 1 (°C);Cooling 1;Temp 2 (°C);Cooling 2",
        "LCC;910;water;630;air",
        "WCB;920;air",
    ),
    "two rows of headings": (
        *("Grade;Hardening;;Tempering;", ";Temp °C;Cooling;Temp °C;Cooling"),
        *("LCC;910;water;630;air", "WCB;920;air"),
    ),
    "German": (
        *(
            "Werkstoff;Werkstoff-Nr.;Arbeitsgang;Temperatur °C;Haltezeit;Abkühlung",
            "LCC;1.6220;Härten;910;mind. 2 h;Wasser",
        ),
        *(";;Anlassen;630;1 h je 25 mm;Luft", "WCB;1.0619;Normalglühen;920;2;Luft"),
    ),
    "Chinese": (
        "牌号;工序;温度(℃);保温时间;冷却方式",
        "LCC;淬火;910;每25mm保温1小时;水冷",
        ";回火;630;至少3小时;空冷",
        "WCB;正火;920;2h;空冷",
    ),
}


@pytest.mark.parametrize("rows", LAYOUTS.values(), ids=LAYOUTS)
def test_every_usual_layout_gives_the_same_steps(read, rows):
    found = read(*rows)
    assert column(found, "temperature_c") == {"LCC": [910, 630], "WCB": [920]}
    assert column(found, "cooling") == {"LCC": ["water", "air"], "WCB": ["air"]}


def test_merged_cells_hold_for_each_step_but_the_hardness_is_the_last_ones(read):
    def merge(book):
        for letter in "ABE":
            book.active.merge_cells(f"{letter}2:{letter}3")

    head = "Grade", "Family", "Temp °C", "Cooling", "Hardness"
    found = read(head, ("4140", "alloy", 860, "oil", "270-320"), (None, None, 590, "air"), finish=merge)
    assert column(found, "family") == {"4140": ["alloy", "alloy"]}
    assert column(found, "hardness") == {"4140": [None, "270-320"]}


def test_codes_tell_the_recipes_of_a_grade_apart_whatever_their_column_is_called(read):
    rows = "WCB;N;Normalise;920;air", ";N+T;Normalise;920;air", ";;Temper;650;air", "All;SR;Stress relieve;600;furnace"
    found = read("Grade;Treatment;Step;Temp °C;Cooling", *rows)
    assert column(found, "temperature_c") == {"WCB (N)": [920], "WCB (N+T)": [920, 650], "SR": [600]}
    assert [recipe.any_grade for recipe in found.recipes] == [False, False, True]


def test_two_procedure_numbers_of_one_grade_are_a_question_unless_step_numbers_settle_it(read):
    rows = HEAD, "WCB;P1;Normalise;920;air", "WCB;P9;Stress relieve;600;air"
    assert "P1 in row 2 and P9 in row 3" in read(*rows).doubt
    assert column(read(*rows, separate=False), "procedure") == {"WCB": ["P1", "P9"]}
    assert column(read(*rows, separate=True), "procedure") == {"WCB (N)": ["P1"], "WCB (SR)": ["P9"]}
    numbered = read(*(f"{row};{step}" for row, step in zip(rows, ("Step", 1, 1), strict=True)))
    assert (list(column(numbered, "procedure")), numbered.doubt) == (["WCB (N)", "WCB (SR)"], "")


def test_limits_in_columns_of_their_own(read):
    found = read(
        "Grade;Temp °F;Cooling;Soak (h/25 mm);Min soak (h);Max delay to temper;Hardness min;Max",
        "LCC;1652 min;water;1;2;4 h;;",
        "LCC;1166;air;1.5;3;;180;225",
    )
    assert found.recipes[0].steps == (
        {"temperature_c": 900, "temperature_min_c": 900, "cooling": "water", "hold_h_per_25mm": 1, "min_hold_h": 2},
        {"temperature_c": 630, "cooling": "air", "hold_h_per_25mm": 1.5, "min_hold_h": 3}
        | {"gap_max_h": 4, "hardness": "180-225"},
    )


def test_a_remark_sets_its_limit_unless_that_is_declined_and_stays_a_note(read):
    rows = f"{HEAD};Remarks", "LCC;;Harden;910;water;Temper within 4 h", ";;;;;of the quench.", ";;Temper;630;air;"
    assert column(read(*rows), "gap_max_h") == {"LCC": [None, 4]}
    declined = read(*rows, declined=frozenset({(1, "gap_max_h")}))
    assert column(declined, "gap_max_h") == {"LCC": [None, None]}
    assert column(declined, "note") == {"LCC": ["Temper within 4 h of the quench.", None]}


@pytest.mark.parametrize(
    ("remark", "limits", "more"),
    [
        ("Heat at max. 50 °C/h, temper within 8 hrs", {"heating_max_c_per_h": 50, "gap_max_h": 8}, False),
        ("Wait at least 6 h before tempering", {"gap_min_h": 6}, False),
        ("Anlassen innerhalb 2 Std.", {"gap_max_h": 2}, False),
        ("淬火后4小时内回火", {"gap_max_h": 4}, False),
        ("Soak 1h/25mm, min 4h", {"hold_h_per_25mm": 1, "min_hold_h": 4}, False),
        ("Hardness 237 HB max (NACE)", {"hardness": "max 237 HB"}, False),
        ("Cool at 50 °C/h", {}, True),
        ("Temper 4 h max", {}, True),
        ("Do not temper within 4 h", {}, True),
        ("Quench within 60 s", {}, True),
        ("Cool below 95 °C before tempering", {}, True),
        ("Support the flanges", {}, False),
    ],
)
def test_only_a_plain_limit_is_taken_from_a_remark(remark, limits, more):
    found, further = limits_in(remark)
    assert ({limit.column: limit.value for limit in found}, further) == (limits, more)


def test_what_is_left_behind_is_named(read):
    found = read(
        "Grade;Treatment;Temp °C;Cooling;Quench bath °C;Load below °C;Owner;Notes",
        "MN13;Solution anneal;1070;water;40;200;QA;Quench within 45 s",
        "CF8;Solution anneal;1080;;;;QA;",
        "Note: all tempers within 8 h",
    )
    for words in ("Quench within 45 s", "no cooling in CF8", '"Quench bath °C" is not used', "Row 4 is not read"):
        assert sum(words in warning for warning in found.warnings) == 1
    assert 'Columns not used: "Quench bath °C", "Owner".' in found.table.notes
    assert found.recipes[0].steps[0]["load_max_c"] == 200


def test_a_recipe_with_a_faulty_step_is_left_out_whole(read):
    found = read(
        "Grade;Step;Treatment;Temperature (°C);Cooling;Soak",
        *("LCC;1;harden;910;brine;", "LCC;1;temper;630;air;", "WCB;1;normalise;;air;", "WC6;1;N+T;950;air;"),
        *("WC9;1;normalise;960;air;", ";2;temper;700;air;2h + 1h/25mm", "CF8;1;SA;1070;water;"),
    )
    causes = "Unknown cooling", "already has a step 1", "Temperature is missing", "2 treatments", "2h + 1h/25mm"
    assert list(found.faults) == [1, 2, 3, 4, 6]
    for cause, said in zip(causes, found.faults.values(), strict=True):
        assert cause in " ".join(said.values())
    assert [recipe.name for recipe in found.recipes] == ["CF8"]


def test_a_new_procedure_does_not_take_the_grade_above_it(read):
    found = read("Procedure;Grade;Temp °C;Cooling", "P1;WCB;920;air", "P9;;600;air", "P10;,;500;air")
    assert "grade is missing" in found.faults[3]["grade"]
    assert "grade is missing" in found.faults[2]["grade"]


def test_a_cell_may_hold_several_names():
    assert names_in("WCB, A216 WCB; 1.0619") == ["WCB", "A216 WCB", "1.0619"]
    assert names_in("GP240GH (1.0619)") == ["GP240GH", "1.0619", "GP240GH (1.0619)"]
    assert [names_in(name) for name in ("SG 400/18", "WCB (heavy)")] == [["SG 400/18"], ["WCB (heavy)"]]


def test_the_steps_under_a_struck_out_name_join_no_other_recipe(read):
    def strike(book):
        for cell in book.active[3]:
            cell.font = Font(strike=True)

    rows = ("WCB", 920, "air", "Superseded by P4"), ("LCC", 910, "water"), (None, 630, "air")
    found = read(("Grade", "Temp °C", "Cooling", "Status"), *rows, finish=strike)
    assert [len(recipe.steps) for recipe in found.recipes] == [1]
    assert "struck out" in found.faults[3][""]
    assert "Superseded" in found.warnings[0]


@pytest.mark.parametrize(
    ("heading", "cells"), [("Max time to next step (h)", ("8", "")), ("Gap", ("", "max 8 h")), ("Max wait", ("8", "8"))]
)
def test_a_gap_is_the_tempers_wherever_it_is_written(read, heading, cells):
    found = read(f"{HEAD};{heading}", f"LCC;;Harden;910;water;{cells[0]}", f";;Temper;630;air;{cells[1]}")
    assert column(found, "gap_max_h") == {"LCC": [None, 8]}


def test_side_by_side_the_code_says_what_austenitising_is_and_a_temper_cools_in_air(read):
    found = read("Grade;Code;Austenitising °C;Quench;Tempering °C", "WC6;N+T;950;air;700", "LCC;Q+T;910;water;630")
    assert column(found, "treatment") == {"WC6 (N+T)": ["normalise", "temper"], "LCC (Q+T)": ["harden", "temper"]}
    assert column(found, "cooling")["LCC (Q+T)"] == ["water", "air"]
    assert "cooled in air" in found.warnings[0]


def test_rows_that_are_no_ordinary_steps_are_pointed_out(read):
    rows = "All carbon steels;;Preheat;600;air", "WCB;;Normalise;920;air", "WCB;;Normalise;920;air"
    preheat, grade, alternatives = read(HEAD, *rows).warnings
    assert "a charge of its own" in preheat
    assert "the name of one grade" in grade
    assert "successive steps of WCB" in alternatives


def test_a_treatment_or_family_is_written_one_way_so_that_its_lines_share_a_charge(tmp_path):
    example = Recipe("X", ({"treatment": "temper", "family": "carbon"},), example=True)
    shop = replace(SHOP, recipes=(example, Recipe("Y", ({"treatment": "Temper"},))))
    rows = (
        "A;NORMALISE;Carbon",
        "B;temper;Ni-Hard",
        "C;Water toughen;NI HARD",
        "D;water  Toughen;",
        "E;Solution anneal;",
    )
    path = text_file(tmp_path, "Grade;Treatment;Family;Temp °C;Cooling", *(f"{row};900;air" for row in rows))
    steps = [recipe.steps[0] for recipe in read_procedures(load_sheets(path)[0], shop).recipes]
    treatments = ["normalise", "Temper", "Water toughen", "Water toughen", "solution anneal"]
    assert [step["treatment"] for step in steps] == treatments
    assert [step.get("family") for step in steps] == ["carbon", "Ni-Hard", "Ni-Hard", None, None]
