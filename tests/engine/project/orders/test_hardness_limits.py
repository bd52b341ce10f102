import pytest

from htcp_engine.files.orders.formats import load_sheets
from htcp_engine.files.orders.table import read_table
from htcp_engine.files.recipes.reading import read_procedures
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.orders.merge import Export, merge_orders
from tests.added import HARDEN, ORDER, RELIEF, SHOP, TEMPER
from tests.makers import START, project, settings
from tests.order_files import text_file

RECIPES = settings(recipes=(*SHOP.recipes, Recipe("4340", (HARDEN, TEMPER, RELIEF)), Recipe("WCB", (RELIEF,))))


def limits(made):
    return [row.cells.get("hardness", "") for row in made.rows]


def imported(made, **cells):
    return merge_orders(made, Export([Row(ORDER | cells, imported=True)]), START)


def test_an_orders_own_limits_are_those_of_its_last_step_through_every_import():
    made = imported(project([], RECIPES), hardness="max 22 HRC").project
    assert limits(made) == ["", "max 22 HRC"]
    assert not imported(made, hardness="max 22 HRC").changed
    assert limits(imported(made, hardness="max 25 HRC").project) == ["", "max 25 HRC"]
    assert limits(imported(made).project) == ["", "269-321"]
    assert limits(imported(made, hardness="max 22 HRC", grade="4340").project) == ["", "269-321", "max 22 HRC"]
    assert limits(imported(made, hardness="max 22 HRC", grade="WCB").project) == ["max 22 HRC"]


def test_typed_limits_stay_typed_as_they_move_to_the_last_step():
    made = with_rows(project([], RECIPES), [Row(ORDER | {"hardness": "300-340"}, edited=frozenset({"hardness"}))])
    assert limits(imported(made).project) == ["", "300-340"]


@pytest.mark.parametrize(
    "head",
    [
        "Order;Weight;Cust PO;Hardness (HB)",
        "Auftrag;Gewicht;Kundenbestellung;Härte HB",
        "工单号;单重;客户订单号;硬度 HB",
    ],
)
def test_the_scale_of_a_heading_goes_with_figures_that_have_none(tmp_path, head):
    path = text_file(tmp_path, head, "W1;10;P1;269-321", "W2;25;P2;max 22 HRC")
    rows = read_table(load_sheets(path)[0], SHOP).rows
    read = [(row.cells["customer_order"], row.cells["hardness"]) for row in rows]
    assert read == [("P1", "269-321 HB"), ("P2", "max 22 HRC")]


def test_a_procedures_revision_holds_for_all_its_steps(tmp_path):
    rows = "Procedure;Rev;Grade;Treatment;Temp °C;Cooling", "HT7;C;4140;harden;860;oil", ";;;temper;590;air"
    ((_, recipe),) = read_procedures(load_sheets(text_file(tmp_path, *rows))[0], SHOP).read
    assert [(step["procedure"], step["procedure_revision"]) for step in recipe.steps] == [("HT7", "C")] * 2


def test_a_column_of_test_bars_may_say_how_many_or_which(tmp_path):
    said = {"Y": True, "2 keel blocks": True, "N": None, "": None, "not reqd": None, "N/R": None, "0": None, "-": None}
    path = text_file(tmp_path, "Order;Weight;Test Bar", *(f"W{n};{50 - n};{cell}" for n, cell in enumerate(said)))
    rows = read_table(load_sheets(path)[0], SHOP).rows
    assert [(row.cells.get("test_bars"), row.unread) for row in rows] == [(asked, {}) for asked in said.values()]
