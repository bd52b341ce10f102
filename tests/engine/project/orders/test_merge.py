import random
from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.files.exports import write_orders
from htcp_engine.files.orders import read_orders
from htcp_engine.model.row import Row
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_planned, done_as_planned, record_results
from htcp_engine.project.orders.amend import with_charges, with_rows
from htcp_engine.project.orders.merge import Export, merge_orders
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, plan, project, settings
from tests.order_files import RECIPES, SHOP


def row(id, **cells):
    treatment = {} if "grade" in cells else {"temperature_c": 900, "cooling": "air"}
    return Row({"id": id, "weight_kg": 100, "quantity": 4} | treatment | cells)


def merged(made, *rows, now=START, **options):
    return merge_orders(made, Export(rows), now, **options)


def imported(*rows, loads=()):
    made = merged(project([], SHOP), *rows).project
    return with_charges(made, plan(state_of(made).problem, *(("F1", load) for load in loads)))


def cells(made, *names):
    return [tuple(one.cells.get(name) for name in names) for one in made.rows]


def ids(made):
    return [one.id for one in made.rows]


def test_lines_are_new_changed_or_missing_and_keep_their_places():
    merge = merged(imported(row("A"), row("B"), row("C")), row("D"), row("C", quantity=6), row("A"))
    assert [[order.id for order in some] for some in (merge.new, merge.changed, merge.missing)] == [["D"], ["C"], ["B"]]
    assert merge.changed[0].changes == (("quantity", 4, 6),)
    assert cells(merge.project, "id", "quantity") == [("A", 4), ("C", 6), ("D", 4)]


def test_the_same_file_again_changes_nothing():
    rows = row("A", days=3), row("B", grade="LCC"), row("C", grade="WCB", after="B")
    made = imported(*rows, loads=[{"A": 4}])
    merge = merged(made, *rows)
    assert (merge.project, merge.changed, merge.missing) == (made, (), ())


def test_an_empty_cell_equals_what_it_means():
    assert not merged(imported(row("A")), row("A", priority=1, section_mm=0)).changed


def test_days_become_dates_that_do_not_drift():
    made = merged(project([], settings(start=None)), row("A", days=3)).project
    assert cells(made, "due", "days") == [("2027-01-07", None)]
    assert not merged(made, row("A", days=2), now=START + timedelta(days=1)).changed


def test_the_planners_cells_survive_unless_the_file_is_to_win():
    made = with_cells(imported(row("A", due="2027-01-08", note="x")), {0: {"due": "2027-01-06", "note": None}})
    tomorrow = row("A", due="2027-01-09", note="x", quantity=5)
    merge = merged(made, tomorrow)
    assert cells(merge.project, "due", "note", "quantity") == [("2027-01-06", None, 5)]
    assert merge.found[0].edits == (("due", "2027-01-06", "2027-01-09"), ("note", None, "x"))
    (overwritten,) = merged(made, tomorrow, keep_edits=False).project.rows
    assert (overwritten.cells, overwritten.edited) == (tomorrow.cells, frozenset())


def test_typed_days_are_not_joined_by_the_files_date():
    made = with_cells(imported(row("A")), {0: {"days": 2}})
    assert cells(merged(made, row("A", due="2027-01-09")).project, "days", "due") == [(2, None)]


def test_a_column_that_the_file_lacks_is_left_alone_and_an_emptied_cell_is_emptied():
    made = imported(row("A", note="x", customer="Acme"))
    export = Export([row("A")], frozenset(row("A").cells) | {"note"})
    assert cells(merge_orders(made, export, START).project, "note", "customer") == [(None, "Acme")]


def test_a_line_that_the_planner_renamed_does_not_come_in_twice():
    made = with_cells(imported(row("A")), {0: {"id": "A rush"}})
    assert cells(merged(made, row("A", quantity=5)).project, "id", "quantity") == [("A rush", 5)]


def test_typed_lines_and_rows_that_are_left_out_are_not_missing():
    made = with_cells(imported(row("A"), row("B")), {2: row("mine").cells})
    merge = merge_orders(made, Export([row("A")], left_out=frozenset("B")), START)
    assert (merge.missing, merge.project) == ((), made)


def test_missing_lines_may_be_kept_and_a_pasted_block_has_none():
    made = imported(row("A"), row("B"))
    assert merged(made, row("A"), remove_missing=False).project == made
    assert merge_orders(made, Export([row("A")], whole=False), START).missing == ()


def test_a_missing_line_leaves_a_draft_but_not_a_pinned_or_released_charge():
    made = release(imported(*map(row, "ABCD"), loads=[{"A": 4}, {"B": 4}, {"C": 4, "D": 4}]), [1])
    made = replace(made, charges=(made.charges[0], replace(made.charges[1], state="pinned"), made.charges[2]))
    merge = merged(made, row("D"))
    assert [order.stays for order in merge.missing] == [
        "it is in charge 1, which is released",
        "it is in a pinned charge",
        "",
    ]
    assert merge.project.charges[:2] == made.charges[:2]
    assert [part.id for part in merge.project.charges[2].pieces] == ["D"]


def test_a_lower_quantity_mends_a_pin_and_leaves_a_released_charge_as_it_is():
    made = release(imported(row("A"), row("B"), loads=[{"A": 4}, {"B": 4}]), [1])
    made = replace(made, charges=(made.charges[0], replace(made.charges[1], state="pinned")))
    released, pinned = merged(made, row("A", quantity=2), row("B", quantity=2)).project.charges
    assert (released, pinned.state, pinned.pieces[0].quantity) == (made.charges[0], "pinned", 2)


def test_a_finished_line_is_not_planned_again_and_its_history_outlasts_it():
    made = done_as_planned(release(imported(row("A"), row("B"), loads=[{"A": 4}]), [1]), [1])
    without = merged(made, row("B")).project
    assert (ids(without), without.history) == (["B"], made.history)
    for one in (made, without):
        assert [line.id for line in state_of(merged(one, row("A"), row("B")).project).problem.lines] == ["B"]


def test_a_hardened_order_stays_until_it_is_tempered():
    made = release(imported(row("A", grade="LCC"), row("B"), loads=[{"A/1": 4}, {"A/2": 4}]), [1])
    merge = merged(done_as_planned(made, [1]), row("B"))
    assert (ids(merge.project), merge.missing[0].stays) == (["A/1", "A/2", "B"], "its treatment has begun")


def test_a_temper_still_follows_a_finished_step_that_the_export_has_dropped():
    made = imported(row("A"), row("B", after="A", gap_min_h=5), loads=[{"A": 4}])
    made = done_as_planned(release(made, [1]), [1])
    merge = merged(made, row("B", gap_min_h=5))
    assert state_of(merge.project).problem == state_of(made).problem
    assert merge.missing[0].stays == "B comes after it"


def test_a_retreatment_holds_its_order_and_goes_with_it_when_finished():
    made = release(imported(row("A"), row("B"), loads=[{"A": 4}]), [1])
    record = as_planned(made, 1)
    made = record_results(made, replace(record, outcomes=(replace(record.outcomes[0], passed=3, retreat=1),)))
    assert ids(merged(made, row("B")).project) == ["A", "A-R1", "B"]
    made = with_charges(made, plan(state_of(made).problem, ("F1", {"A-R1": 1})))
    keys = [made.charges[0].key]
    assert ids(merged(done_as_planned(release(made, keys), keys), row("B")).project) == ["B"]


def test_a_change_reaches_every_step_and_an_edit_of_one_step_stays():
    made = with_cells(imported(row("A", grade="LCC")), {1: {"temperature_c": 640, "weight_kg": 120}})
    made = merged(made, row("A", grade="LCC", quantity=6)).project
    assert cells(made, "quantity", "weight_kg", "temperature_c") == [(6, 120, 910), (6, 120, 640)]


def test_an_order_may_change_its_grade_leave_its_recipe_and_return_to_it():
    follower = row("B", after="A")
    made = imported(row("A", grade="WCB"), follower)
    for tomorrow, expected in (
        (row("A", grade="LCC"), [("A/1", 910, None), ("A/2", 630, "A/1"), ("B", 900, "A/2")]),
        (row("A", grade="LCC", temperature_c=850, cooling="oil"), [("A", 850, None), ("B", 900, "A")]),
        (row("A", grade="WCB"), [("A", 920, None), ("B", 900, "A")]),
    ):
        made = merged(made, tomorrow, follower).project
        assert cells(made, "id", "temperature_c", "after") == expected


@pytest.mark.parametrize("tomorrow", [row("A", grade="WCB"), row("A", grade="LCC", temperature_c=850, cooling="oil")])
def test_a_released_order_keeps_its_steps_and_the_preview_says_so(tomorrow):
    merge = merged(release(imported(row("A", grade="LCC"), loads=[{"A/1": 4}, {"A/2": 4}]), [1]), tomorrow)
    assert cells(merge.project, "id", "temperature_c") == [("A/1", 910), ("A/2", 630)]
    assert merge.found[0].stays


def test_the_projects_own_export_finds_each_step(tmp_path):
    made = imported(row("A", grade="LCC"), row("B", grade="WCB"), row("C"))
    write_orders(path := tmp_path / "orders.xlsx", made)
    assert merge_orders(made, read_orders(path, SHOP).export, START).project == made


@pytest.mark.parametrize("seed", range(40))
def test_with_no_edits_a_merge_gives_the_lines_of_a_fresh_import(seed):
    dice = random.Random(seed)

    def export():
        treatments = [{"grade": recipe.name} for recipe in RECIPES] + [{}, {"temperature_c": 700, "hold_h": 3}]
        extras = [{}, {"note": "x"}, {"cooling": "oil"}, {"days": 2}, {"due": "2027-01-09"}, {"quantity": 9}]
        return [row(name, **dice.choice(treatments) | dice.choice(extras)) for name in dice.sample("ABCDEFGH", 6)]

    made = with_rows(project([], SHOP), [])
    for _ in range(3):
        rows = export()
        made = merged(made, *rows).project
        assert state_of(made).book == state_of(imported(*rows)).book
