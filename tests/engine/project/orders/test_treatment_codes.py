import pytest
from msgspec.structs import replace

from htcp_engine.files.orders import read_orders
from htcp_engine.files.settings_faults import SettingsError
from htcp_engine.files.settings_file import check_settings, shop_template
from htcp_engine.model.recipe_book import RecipeBook, Wanted
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe
from htcp_engine.model.treatment_codes import code_of, spells
from htcp_engine.project.orders.amend import with_rows, with_settings
from htcp_engine.project.orders.cautions import cautions
from htcp_engine.project.orders.merge import merge_orders
from htcp_engine.project.orders.recipe_review import review
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, line, project, settings
from tests.order_files import lines_in, refusal_of, text_file


def step(treatment, temperature_c, cooling="air", **cells):
    return {"treatment": treatment, "temperature_c": temperature_c, "cooling": cooling, **cells}


N, SR = step("normalise", 920), step("Stress relieve", 610, "furnace")
Q, T, SA = step("harden", 900, "water"), step("temper", 630), step("Solution anneal", 1080, "water")
WCB_N = Recipe("WCB", (N,), treatment_code="N", other_names=("A216 WCB", "1.0619"))
WCB_SR = Recipe("WCB", (SR,), treatment_code="SR")
LCC = Recipe("LCC", (N, Q, T))
ANY_SR = Recipe("SR", (SR | {"temperature_c": 600, "heating_max_c_per_h": 100},), any_grade=True)
SHOP = settings(recipes=(WCB_N, WCB_SR, LCC, ANY_SR))


def orders(folder, heading, *rows):
    return text_file(folder, f"Order,Weight (kg),Grade,{heading}", *(f"W{n},90,{row}" for n, row in enumerate(rows, 1)))


def soaks(made):
    return [row.cells.get("temperature_c") for row in made.rows]


@pytest.mark.parametrize(
    ("code", "steps"),
    [
        *((code, (N, Q, T)) for code in ("N+Q+T", "n + q + t", "NQT", "N/WQ/T", "Normalize, quench & temper")),
        *((code, (SA,)) for code in ("SA+WQ", "SA", "SA+Q", "solution anneal + water quench", "固溶")),
        *((code, (N, T, T)) for code in ("N+T+T", "normalise and double temper")),
        *((code, (Q, T)) for code in ("H+T", "+QT", "vergüten")),
        ("ANN", (step("Annealing", 900, "furnace"),)),
        ("Carburise", (step("carburise", 930),)),
    ],
)
def test_a_code_spells_steps(code, steps):
    assert spells(code, steps)


@pytest.mark.parametrize(
    ("code", "steps"),
    [
        *((code, (N, Q, T)) for code in ("Q+T", "N", "N+OQ+T", "Q+N+T", "N+Q+T+T", "N+Q+T+X", "", "+")),
        ("PWHT", (SR,)),
        ("ANN", (SA,)),
        ("SA+AC", (SA,)),
        ("N", ({"temperature_c": 920},)),
    ],
)
def test_a_code_that_says_anything_else_does_not(code, steps):
    assert not spells(code, steps)


def test_steps_give_their_usual_code():
    assert [code_of(steps) for steps in ((N, Q, T), (SA,), (N, step("pickle", 60)))] == ["N+Q+T", "SA", ""]


@pytest.mark.parametrize(
    ("grade", "code", "recipe"),
    [
        ("wcb", " n ", WCB_N),
        ("a216wcb", "S.R.", WCB_SR),
        ("1.0619", "normalize", WCB_N),
        ("LCC", "", LCC),
        ("LCC", "SR", ANY_SR),
        ("GX5", "SR", ANY_SR),
        ("WCB", "", None),
        ("WCB", "PWHT", None),
        ("LCC", "N", None),
        ("GX5", "", None),
    ],
)
def test_grade_and_code_choose_the_recipe(grade, code, recipe):
    assert RecipeBook(SHOP.recipes).find(Wanted(grade, code)) is recipe


def test_the_usual_recipe_is_only_for_rows_with_no_code(tmp_path):
    path = orders(tmp_path, "Treatment code", "WCB,")
    assert "mark one recipe as usual" in refusal_of(path, SHOP)
    shop = settings(recipes=(WCB_SR, replace(WCB_N, usual=True)))
    assert [(one.temperature_c, one.treatment_code) for one in lines_in(path, shop)] == [(920, "N")]
    said = refusal_of(orders(tmp_path, "Treatment code", "WCB,N", "WCB,PWHT"), shop)
    assert said.endswith('Row 3: WCB has no recipe for the treatment "PWHT", only for SR and N.')


def test_an_imported_treatment_chooses_the_recipe_and_leaves_its_steps_their_names(tmp_path):
    lines = lines_in(orders(tmp_path, "Treatment", "WCB,stress relief", "LCC,N+Q+T"), SHOP)
    assert [(one.treatment, one.temperature_c) for one in lines] == [
        (one["treatment"], one["temperature_c"]) for one in (SR, N, Q, T)
    ]


def test_an_imported_treatment_that_contradicts_the_recipe_is_a_fault(tmp_path):
    assert '"temper"' in refusal_of(orders(tmp_path, "Treatment", "LCC,temper"), SHOP)
    said = refusal_of(orders(tmp_path, "Treatment code,Treatment", "WCB,N,stress relief"), SHOP)
    assert 'Row 2: The treatment "stress relief" contradicts the recipe WCB (N).' in said


@pytest.mark.parametrize("heading", ["Treatment", "Treatment code"])
def test_tomorrows_export_changes_the_recipe_with_the_treatment(tmp_path, heading):
    made = project([], SHOP)
    for treatment, soak, changed in (("normalise", 920, 0), ("stress relief", 610, 1), ("stress relief", 610, 0)):
        merge = merge_orders(made, read_orders(orders(tmp_path, heading, f"WCB,{treatment}"), SHOP).export, START)
        made = merge.project
        assert (soaks(made), len(merge.changed)) == ([soak], changed)


def test_a_code_typed_in_any_step_changes_the_whole_order():
    made = with_rows(project([], SHOP), [Row({"id": "A", "grade": "LCC", "weight_kg": 90})])
    assert soaks(with_cells(made, {1: {"treatment_code": "SR"}})) == [600]
    assert "treatment_code" in state_of(with_cells(made, {1: {"treatment_code": "X"}})).book.faults[0]


def test_a_recipe_for_any_grade_keeps_the_grades_family_and_slow_heating(tmp_path):
    iron = Recipe("Ni-hard", (step("harden", 800, family="iron", heating_max_c_per_h=50),))
    (one,) = lines_in(orders(tmp_path, "Treatment code", "NIHARD,SR"), settings(recipes=(iron, ANY_SR)))
    assert (one.temperature_c, one.family, one.heating_max_c_per_h) == (600, "iron", 50)


def test_a_stored_row_that_contradicts_its_recipe_stays_with_a_warning():
    shop = settings(recipes=(Recipe("WCB", (N,)), ANY_SR))
    cells = {"id": "A", "grade": "WCB", "weight_kg": 90} | N | {"treatment": "stress relief"}
    stored = replace(project([], shop), rows=(Row(cells, from_recipe=frozenset({"temperature_c", "cooling"})),))
    made = with_settings(stored, shop)
    assert made.rows == stored.rows
    (caution,) = cautions(state_of(made))
    assert caution.text.startswith('A says "stress relief", but gets the 920 °C that the recipe WCB has for')


def test_a_hold_below_the_rule_by_section_stays_and_is_named():
    lines = [line("A", hold_h=3, section_mm=200), line("B", hold_h=8, section_mm=200), line("C", hold_h=1)]
    state = state_of(project([*lines, line("D", hold_h=4, section_mm=200, hold_h_per_25mm=0.5)]))
    assert [one.text for one in cautions(state)] == [
        "A has a hold of 3 h, but its section of 200 mm calls for 8 h. The stated hold is used."
    ]
    assert state.evaluator.specs["A"].hold == 3


@pytest.mark.parametrize(
    ("recipes", "key"),
    [
        ((WCB_N, replace(WCB_SR, treatment_code=" n")), "recipe[1].treatment_code"),
        ((LCC, replace(LCC, name="lcc")), "recipe[1].name"),
        ((replace(WCB_N, usual=True), replace(WCB_SR, usual=True)), "recipe[1].usual"),
        ((ANY_SR, replace(WCB_SR, any_grade=True)), "recipe[1].any_grade"),
        ((Recipe("X", ({"temperature_c": 600},), any_grade=True),), "recipe[0].treatment_code"),
    ],
)
def test_recipes_that_compete_for_a_row_are_refused(recipes, key):
    with pytest.raises(SettingsError) as refusal:
        check_settings(settings(recipes=recipes))
    assert refusal.value.key == key


@pytest.mark.parametrize(
    ("steps", "columns"),
    [
        ((Q, T), ["gap_max_h"]),
        ((Q, T | {"gap_max_h": 8}), []),
        ((N, T), ["gap_min_h"]),
        ((Q | {"cooling": "air"}, T), ["gap_max_h", "gap_min_h"]),
        ((N, T | {"gap_min_h": 2}, {}), []),
    ],
)
def test_the_gaps_of_a_temper_are_reviewed(steps, columns):
    assert [(doubt.step, doubt.column) for doubt in review([Recipe("X", steps)])] == [(1, name) for name in columns]


@pytest.mark.parametrize(
    ("one", "other", "doubted"),
    [
        ("MN13", "CF8M", True),
        ("GX120Mn12", "1.4408", True),
        ("A128 B2", "GX5CrNi19-10", True),
        ("Hadfield", "316L", True),
        ("G20Mn5", "CF8M", False),
        ("MN13", "G42CrMo4", False),
    ],
)
def test_manganese_steel_and_stainless_need_a_family_to_part_them(one, other, doubted):
    assert [doubt.column for doubt in review([Recipe(one, (SA,)), Recipe(other, (SA,))])] == ["family"] * doubted
    assert not review([Recipe(one, (SA | {"family": "manganese"},)), Recipe(other, (SA,))])


def test_the_shipped_examples_pass_the_review():
    assert review(shop_template().recipes) == []


def test_a_treatment_that_goes_back_to_the_usual_one_leaves_no_code_behind(tmp_path):
    made = project([], settings(recipes=(Recipe("WCB", (N,)), ANY_SR)))
    for treatment, soak in (("stress relief", 600), ("normalise", 920)):
        export = read_orders(orders(tmp_path, "Treatment", f"WCB,{treatment}"), made.settings).export
        made = merge_orders(made, export, START).project
        assert soaks(made) == [soak]
