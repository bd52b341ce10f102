import random

import pytest
from msgspec.structs import replace

from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_planned, record_results
from htcp_engine.project.orders.amend import with_charges
from htcp_engine.project.orders.merge import Export, merge_orders
from htcp_engine.project.orders.off_plan import pieces_off
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.project.state.project_state import state_of
from tests.added import HARDEN, TEMPER
from tests.makers import START, plan, project, settings

# With no hardness limits, the pieces pass as they come out.
HARDENING, TEMPERING = ({key: step[key] for key in step if key != "hardness"} for step in (HARDEN, TEMPER))
SHOP = settings(recipes=(Recipe("WCB", (TEMPERING,)), Recipe("4140", (HARDENING, TEMPERING))))
EITHER_WAY = pytest.mark.parametrize("ordered", [6, None])


def row(still_open, ordered=None, id="A", grade="WCB", **cells):
    """As the reader gives it. With no open quantity, the file has only the ordered one."""
    cells |= {"id": id, "weight_kg": 100, "grade": grade, "quantity": still_open or ordered or 1}
    return Row(cells, open_quantity=still_open, ordered=None if still_open is None else ordered)


def merged(made, *rows, closed=(), **options):
    return merge_orders(made, Export(rows, closed=dict.fromkeys(closed, "cancelled")), START, **options)


def imported(*rows):
    return merged(project([], SHOP), *rows).project


def released(made, name, pieces):
    made = with_charges(made, [*made.charges, *plan(state_of(made).problem, ("F1", {name: pieces}))])
    return release(made, [charge.key for charge in made.charges if not charge.on_floor])


def recorded(made, retreat=0, scrapped=0):
    record = as_planned(made, made.charges[0].key)
    (outcome,) = record.outcomes
    outcome = replace(outcome, passed=outcome.loaded - retreat - scrapped, retreat=retreat, scrapped=scrapped)
    return record_results(made, replace(record, outcomes=(outcome,)))


def treated(made, name, pieces, **failed):
    return recorded(released(made, name, pieces), **failed)


def left(made):
    return {line.id: line.quantity for line in state_of(made).problem.lines}


def off(merge):
    return [(one.order, one.pieces, one.way) for one in merge.off_plan]


@EITHER_WAY
@pytest.mark.parametrize("mornings", [(2, 2), (6, 2), (6, 4, 2)])
def test_booked_work_is_taken_off_once_however_late_the_erp_is(ordered, mornings):
    made = treated(imported(row(6, ordered)), "A", 4)
    for still_open in mornings:
        merge = merged(made, row(still_open, ordered))
        made = merge.project
        assert (left(made), off(merge), merge.changed) == ({"A": 2}, [], ())
        assert merge.found[0].open_count.surplus == still_open - 2


@EITHER_WAY
def test_an_erp_that_has_booked_a_released_charge_before_us_takes_nothing_off(ordered):
    merge = merged(released(imported(row(6, ordered)), "A", 4), row(2, ordered))
    assert (off(merge), left(recorded(merge.project))) == ([], {"A": 2})


@EITHER_WAY
def test_a_fall_that_our_records_do_not_explain_is_told_and_may_be_refused(ordered):
    made = treated(imported(row(6, ordered)), "A", 2)
    merge = merged(made, row(1, ordered))
    assert (left(merge.project), off(merge)) == ({"A": 1}, [("A", 3, "fewer")])
    assert left(merged(merge.project, row(4, ordered)).project) == {"A": 4}
    kept = merged(made, row(1, ordered), keep_pieces=True)
    assert (left(kept.project), off(kept)) == ({"A": 4}, [])


@EITHER_WAY
@pytest.mark.parametrize(("still_open", "lefts"), [(6, (2, 6)), (2, (2, 6)), (0, (None, 4))])
def test_hardened_pieces_are_tempered_whatever_the_erp_has_booked(ordered, still_open, lefts):
    made = treated(imported(row(6, ordered, grade="4140")), "A/1", 4)
    after = left(merged(made, row(still_open, ordered, grade="4140")).project)
    assert (after.get("A/1"), after["A/2"]) == lefts


@EITHER_WAY
@pytest.mark.parametrize("still_open", [6, 4, 3, 2])
def test_scrap_and_retreatments_cost_no_raw_piece(ordered, still_open):
    made = treated(imported(row(6, ordered)), "A", 4, retreat=1, scrapped=1)
    merge = merged(made, row(still_open, ordered))
    assert (left(merge.project), merge.found[0].open_count.unfinished) == ({"A": 2, "A-R1": 1}, 3)


@EITHER_WAY
@pytest.mark.parametrize("between", [row(0, 6), row(1, id="B")])
def test_a_casting_that_replaces_scrap_is_planned_even_if_its_order_had_left(ordered, between):
    made = merged(treated(imported(row(6, ordered)), "A", 6, scrapped=1), between).project
    assert left(merged(made, row(1, ordered)).project) == {"A": 1}


@pytest.mark.parametrize(("figures", "pieces"), [((8, 8), 4), ((4, 8), 4), ((5, 5), 1), ((1, 5), 1)])
def test_an_order_that_grows_or_shrinks_is_followed_with_or_without_lag(figures, pieces):
    assert left(merged(treated(imported(row(6, 6)), "A", 4), row(*figures)).project) == {"A": pieces}


def test_an_old_export_does_not_plan_finished_pieces_again():
    made = merged(treated(imported(row(6, 6)), "A", 4), row(2, 6)).project
    assert left(merged(made, row(6, 6)).project) == {"A": 2}


def test_what_was_done_before_the_first_import_is_never_planned():
    made = imported(row(2, 6), row(0, 3, id="B"))
    assert left(made) == left(merged(made, row(None, 6)).project) == {"A": 2}
    assert left(merged(treated(made, "A", 1), row(2, 6)).project) == {"A": 1}


@pytest.mark.parametrize(
    ("stored", "done", "figures", "pieces"),
    [(6, 4, (2, 6), 2), (6, 4, (6, 6), 2), (6, 4, (6,), 2), (2, 4, (2, 6), 2), (2, 4, (2,), 2), (3, 3, (3, 6), 3)],
)
def test_a_quantity_that_release_1_took_from_the_open_column_is_put_right(stored, done, figures, pieces):
    made = merged(treated(imported(row(None, 6)), "A", done), row(None, stored)).project
    merge = merged(made, row(*figures))
    assert (left(merge.project), merge.found[0].open_count.recounted) == ({"A": pieces}, stored < 6)
    assert merged(merge.project, row(*figures)).project == merge.project


def test_the_planners_own_quantity_stays():
    merge = merged(with_cells(imported(row(6, 6)), {0: {"quantity": 5}}), row(2, 6))
    assert (left(merge.project), merge.found[0].edits) == ({"A": 5}, (("quantity", 5, 2),))


def test_lines_that_a_file_joins_keep_equal_quantities():
    made = treated(imported(row(6, 6), row(6, 6, id="B", after="A")), "A", 3)
    merge = merged(made, row(2, 6), row(2, 6, id="B", after="A"))
    assert (left(merge.project), pieces_off(merge.off_plan)) == ({"A": 2, "B": 5}, 1)


def test_every_way_off_the_plan_is_told():
    made = imported(*(row(None, 6, id=name) for name in "ABCDEF"))
    rows = row(None, 4), row(0, 6, id="C"), row(None, 6, id="E", on_hold=True), row(None, 6, id="F", grade="X")
    merge = merged(made, *rows, closed="D")
    ways = ["fewer", "removed", "removed", "removed", "on hold", "fault"]
    assert off(merge) == list(zip("ABCDEF", [2, 6, 6, 6, 6, 6], ways, strict=True))
    assert [order.closed for order in merge.missing] == ["", "no longer open", "cancelled"]


def test_a_pasted_block_cancels_only_what_it_names():
    made = imported(row(6), row(6, id="B"), row(6, id="C"))
    merge = merge_orders(made, Export([row(6)], whole=False, closed={"B": "cancelled"}), START)
    assert (left(merge.project), off(merge)) == ({"A": 6, "C": 6}, [("B", 6, "removed")])


def worked_on(made, dice):
    """One more charge, of pieces that are ready for it. It may still be on the floor at the next import."""
    problem = state_of(made).problem
    ready = {line.id: sum(n for _, n in problem.through.get(line.id, ())) if line.after else line.quantity
             for line in problem.lines if not line.on_hold}  # fmt: skip
    if not made.charges and (names := [name for name, pieces in ready.items() if pieces]):
        name = dice.choice(names)
        made = released(made, name, dice.randint(1, ready[name]))
    if made.charges and dice.random() < 0.8:
        made = recorded(made, **dice.choice([{}, {}, {"retreat": 1}, {"scrapped": 1}]))
    return made


def unfinished(made):
    """By order: the pieces that the plan would bring through their last step."""
    lines = state_of(made).problem.lines
    last = [line for line in lines if not line.on_hold and all(other.after != line.id for other in lines)]
    return {name: sum(line.quantity for line in last if line.id[0] == name) for name in "ABCD"}


GRADES = {"A": "WCB", "B": "4140", "C": "WCB", "D": "4140"}


@pytest.mark.parametrize("seed", range(25))
def test_no_untreated_piece_vanishes_unannounced_whatever_the_files_say(seed):
    dice, made = random.Random(seed), project([], SHOP)
    for _ in range(8):
        rows, closed = [], []
        for name, grade in GRADES.items():
            ordered = dice.randint(4, 9)
            figures = dice.choice([(dice.randint(0, ordered), ordered), (dice.randint(0, 9), None), (None, ordered)])
            if (fate := dice.random()) < 0.8:
                rows.append(row(*figures, id=name, grade=grade, **({"on_hold": True} if fate < 0.1 else {})))
            elif fate < 0.9:
                closed.append(name)
        merge = merged(made, *rows, closed=closed, remove_missing=dice.random() < 0.8)
        told = {one.order: one.pieces for one in merge.off_plan}
        before, after = unfinished(made), unfinished(merge.project)
        assert all(before[name] - after[name] <= told.get(name, 0) for name in GRADES)
        made = merge.project
        for _ in range(dice.randint(0, 3)):
            made = worked_on(made, dice)


@pytest.mark.parametrize("seed", range(25))
def test_an_honest_erp_never_changes_what_is_left_however_it_lags(seed):
    dice = random.Random(seed)
    ordered, lag = dice.choice([9, None]), dice.randint(0, 2)
    made = imported(*(row(7, ordered, id=name, grade=grade) for name, grade in GRADES.items()))
    books = [unfinished(made)] * 3
    for _ in range(8):
        for _ in range(dice.randint(0, 4)):
            made = worked_on(made, dice)
        books.append(unfinished(made))
        merge = merged(made, *(row(books[-1 - lag][name], ordered, id=name, grade=GRADES[name]) for name in GRADES))
        assert (left(merge.project), merge.off_plan, merge.changed) == (left(made), (), ())
        made = merge.project
