from htcp_engine.files.project_file import read_project, write_project
from htcp_engine.model.columns import BOX
from htcp_engine.model.row import Row
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import done_as_planned
from htcp_engine.project.orders.added_steps import castings_of
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.orders.merge import Export, merge_orders
from htcp_engine.project.orders.row_edits import with_cells, without_rows
from tests.makers import START, line, project
from tests.order_files import SHOP

SIZE = {"length_mm": 1200, "width_mm": 800, "height_mm": 450}
OTHER = {"length_mm": 900, "width_mm": 900, "height_mm": 310}


def order(id, part="P-1", grade="WCB", **cells):
    return Row({"id": id, "grade": grade, "weight_kg": 100} | ({"part": part} if part else {}) | cells, imported=True)


def shop_with(*rows):
    return with_rows(project([], SHOP), rows)


def boxes(of):
    return {row.id: {name: row.cells[name] for name in BOX if name in row.cells} for row in of.rows}


def test_a_box_typed_side_by_side_goes_to_every_step_and_order_of_its_part():
    typed = shop_with(order("A", grade="LCC"), order("B", "p-1 "), order("C", "P-2"), order("D", **OTHER))
    for name, side in SIZE.items():
        assert boxes(typed)["B"] == {}
        typed = with_cells(typed, {1: {name: side}})
    assert boxes(typed) == {"A/1": SIZE, "A/2": SIZE, "B": SIZE, "C": {}, "D": OTHER}
    corrected = boxes(with_cells(typed, {2: {"height_mm": 500}}))
    assert [box.get("height_mm") for box in corrected.values()] == [500, 500, 500, None, 310]


def test_it_is_saved_and_fills_later_orders_that_the_file_gives_no_box(tmp_path):
    basket = SIZE | {"per_basket": 20, "floor_only": True}
    write_project(tmp_path / "a.htcp", with_cells(shop_with(order("A")), {0: basket}))
    export = Export([order("B", grade="LCC"), order("C", **OTHER)])
    later = merge_orders(read_project(tmp_path / "a.htcp"), export, START).project
    assert boxes(later) == {"B/1": basket, "B/2": basket, "C": OTHER | {"floor_only": True}}
    assert not merge_orders(later, export, START).changed


def test_a_typed_part_number_brings_its_box_and_takes_it_along():
    typed = with_cells(shop_with(order("A"), order("B", "")), {0: SIZE})
    typed = with_cells(typed, {1: {"part": "P-1"}})
    assert boxes(typed)["B"] == SIZE
    assert boxes(with_cells(typed, {1: {"part": "P-9"}})) == {"A": SIZE, "B": {}}


def test_emptying_the_cells_forgets_it():
    typed = with_cells(shop_with(order("A"), order("B")), {0: SIZE})
    emptied = with_cells(typed, {0: dict.fromkeys(SIZE)})
    assert (boxes(emptied), emptied.part_boxes) == ({"A": {}, "B": {}}, {})


def test_different_boxes_pasted_together_all_stay():
    assert boxes(with_cells(shop_with(order("A"), order("B")), {0: SIZE, 1: OTHER})) == {"A": SIZE, "B": OTHER}


def test_a_retreatment_and_an_added_step_get_dimensions_that_come_later():
    step = {"weight_kg": 100, "temperature_c": 600, "cooling": "air"}
    before = shop_with(
        order("A", ""), Row({"id": "A-R1"} | step, retreats="A"), Row({"id": "A+SR"} | step, added_to="A")
    )
    imported = merge_orders(before, Export([order("A", "", **SIZE)]), START).project
    assert boxes(imported) == boxes(with_cells(before, {0: SIZE})) == {"A": SIZE, "A-R1": SIZE, "A+SR": SIZE}


def test_a_step_added_to_an_order_that_is_only_in_the_history_has_its_box():
    done = release(project([line("A", **SIZE)], SHOP, ("F1", {"A": 1})), [1])
    done = without_rows(done_as_planned(done, [1]), [0])
    assert SIZE.items() <= castings_of(done, "A").facts.items()


def test_a_box_typed_for_one_step_of_the_files_own_route_outlasts_an_import_on_all():
    steps = (
        order("A", "", temperature_c=900, cooling="oil"),
        order("B", "", temperature_c=600, cooling="air", after="A"),
    )
    typed = with_cells(shop_with(*steps), {1: SIZE})
    assert boxes(merge_orders(typed, Export(steps), START).project) == {"A": SIZE, "B": SIZE}
