import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.row import Row, Unread
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.orders.amend import with_rows, with_settings
from htcp_engine.project.orders.merge import Export, merge_orders
from htcp_engine.project.orders.row_edits import with_blank_rows, with_cells, with_copies, without_rows
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, line, plan, project, settings

ORDER = {"id": "A", "grade": "LCC", "weight_kg": 1000}


@pytest.fixture
def route():
    """The imported order A, as A/1 and A/2, each in a charge."""
    made = with_rows(project([], settings(recipes=shop_template().recipes)), [Row(ORDER, imported=True)])
    return replace(made, charges=plan(state_of(made).problem, ("F1", {"A/1": 1}), ("F1", {"A/2": 1})))


def column(project, name):
    return [row.cells.get(name) for row in project.rows]


def test_typing_what_is_there_or_nothing_past_the_end_is_no_change():
    before = project([line("A")])
    assert with_cells(before, {0: {"id": "A"}, 1: {"part": None}}) is before


def test_cells_past_the_end_add_rows_in_order():
    after = with_cells(project([line("A")]), {5: {"id": "C"}, 1: {"id": "B"}})
    assert column(after, "id") == ["A", "B", "C"]


def test_what_describes_the_castings_is_typed_once_for_all_steps(route):
    after = with_cells(route, {1: {"quantity": 3, "hold_h": 5}})
    assert (column(after, "quantity"), column(after, "hold_h")) == ([3, 3], [None, 5])


def test_a_cleared_cell_takes_the_recipes_value_again(route):
    typed = with_cells(route, {0: {"temperature_c": 905}})
    assert column(typed, "temperature_c") == [905, 630]
    assert column(with_cells(typed, {0: {"temperature_c": None}}), "temperature_c") == [910, 630]


def test_rows_that_are_cleared_whole_are_blank(route):
    after = with_cells(route, {position: dict.fromkeys(row.cells) for position, row in enumerate(route.rows)})
    assert (after.rows, after.charges) == ((Row(), Row()), ())


@pytest.mark.parametrize(("position", "typed"), [(0, "B"), (0, "B/1"), (1, "B"), (1, "B/2")])
def test_a_new_id_on_one_step_renames_the_order_and_keeps_its_plan(route, position, typed):
    after = with_cells(route, {position: {"id": typed}})
    assert (column(after, "id"), column(after, "after")) == (["B/1", "B/2"], [None, "B/1"])
    assert [charge.pieces[0].id for charge in after.charges] == ["B/1", "B/2"]
    assert not state_of(after).report.breaches


def test_a_renamed_order_is_still_found_by_tomorrows_export(route):
    renamed = with_cells(route, {0: {"id": "B"}})
    merged = merge_orders(renamed, Export([Row(ORDER | {"weight_kg": 1100})]), START).project
    assert (column(merged, "id"), column(merged, "weight_kg")) == (["B/1", "B/2"], [1100, 1100])


def test_an_order_with_a_released_step_keeps_its_name(route):
    with pytest.raises(InputError, match="on the sheet"):
        with_cells(release(route, [1]), {1: {"id": "B"}})


def test_a_fault_in_one_step_holds_back_its_route_and_keeps_its_charges(route):
    after = with_cells(route, {1: {"hold_h": Unread("long", "Hold is not a number.")}})
    assert not state_of(after).problem.lines
    assert after.charges == route.charges


def test_a_deleted_step_stays_deleted_when_the_settings_change(route):
    after = without_rows(route, [1])
    assert column(with_settings(after, shop_template()), "id") == ["A/1"]


def test_blank_rows_are_no_faults(route):
    after = with_blank_rows(route, 1, 2)
    assert column(after, "id") == ["A/1", None, None, "A/2"]
    assert not state_of(after).book.faults


def test_copies_get_unused_ids_and_are_the_planners_own(route):
    after = with_copies(with_copies(route, [1]), [0])
    assert column(after, "id") == ["A/1", "A/2", "A-3/1", "A-3/2", "A-2/1", "A-2/2"]
    assert [row.imported for row in after.rows] == [True] * 2 + [False] * 4
    assert not state_of(after).book.faults


def test_a_copy_of_a_later_step_does_not_follow_the_originals_first():
    before = project([line("A"), line("B", after="A")])
    assert column(with_copies(before, [1]), "after") == [None, "A", None]
    assert column(with_copies(before, [0, 1]), "after") == [None, "A", None, "A-2"]
