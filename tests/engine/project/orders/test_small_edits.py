"""A small edit of a long book takes short cuts. They must give what a fresh start gives."""

from random import Random

import pytest
from msgspec.structs import replace

from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.blocks import BLOCK, Joined, places_where
from htcp_engine.model.order_book import RowChecker, check_rows
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.orders.cautions import cautions
from htcp_engine.project.orders.recipes import apply_recipes
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.project.state.book import rows_by_id
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.objective import waiting_terms
from tests.makers import START, plan


@pytest.mark.parametrize("seed", range(2))
def test_edits_one_after_the_other_give_what_a_fresh_start_gives(seed):
    dice, shop = Random(seed), shop_template()
    grades = [recipe.name for recipe in shop.recipes]
    rows = [Row({"id": f"WO{n}", "grade": dice.choice(grades), "weight_kg": 50, "days": n % 9}) for n in range(BLOCK)]
    own = {"weight_kg": 50, "temperature_c": 900, "cooling": "air"}
    rows += [Row(own | {"id": "A"}), Row(own | {"id": "B", "after": "A"})]
    project = with_rows(Project(settings=shop, start=START), rows)
    project = replace(project, charges=plan(state_of(project).problem, (shop.furnaces[0].name, {"A": 1})))
    values = {
        "weight_kg": (60, 70, -1),
        "quantity": (1, 2, 3),
        "on_hold": (True, None),
        "grade": grades,
        "treatment": ("temper", None),
        "temperature_c": (890, 900),
        "id": ("WO7", "New"),
    }
    for _ in range(60):
        column, position = dice.choice(list(values)), dice.choice((0, 1, 2, 3, -2, -1)) % len(project.rows)
        project = with_cells(project, {position: {column: dice.choice(values[column])}})
        state = state_of(project)
        assert state.book == check_rows(project.rows, shop)
        specs, report = Evaluator(state.problem).specs, state.report
        assert [spec.line for spec in report.specs.values()] == [spec.line for spec in specs.values()]
        left = {name: spec.line.quantity for name, spec in specs.items()}
        for name, visits in report.visits.items():
            left[name] -= sum(visit.pieces for visit in visits)
        assert report.waiting == {name: pieces for name, pieces in left.items() if pieces}
        assert report.how_many_wait == len(report.waiting_not_held)
        assert [report.left(name) for name in specs] == [report.waiting.get(name, 0) for name in specs]
        assert rows_by_id(project.rows) == {row.id: row for row in reversed(project.rows)}
        costs = waiting_terms([(specs[name], pieces) for name, pieces in report.waiting.items()])
        assert report.terms["waiting"] == pytest.approx(costs["waiting"])
        assert report.terms["backlog"] == pytest.approx(costs["backlog"])
        assert {one.line for one in cautions(state)} <= specs.keys()
        if dice.random() < 0.2:
            afresh = replace(project, settings=replace(shop, recipes=(*shop.recipes,)[:-1] + shop.recipes[-1:]))
            assert apply_recipes(afresh).rows == project.rows


@pytest.mark.parametrize("seed", range(20))
def test_rows_that_come_go_and_clash_give_the_book_of_a_fresh_start_in_its_order(seed):
    dice, shop = Random(seed), shop_template()

    def any_row(before):
        cells = {"id": f"L{dice.randrange(150)}", "weight_kg": 50, "temperature_c": 900, "cooling": "air"}
        slips = {"weight_kg": -1}, {"quantity": 2}, {"id": ""}, {"after": f"L{dice.randrange(150)}"}
        cells |= dice.choice((*slips, *[{"after": before}] * 5, *[{}] * 8))
        return Row({name: cell for name, cell in cells.items() if cell and dice.random() > 0.02})

    checker, rows = RowChecker(shop), []
    for _ in range(200):
        at = dice.randint(0, len(rows))
        rows[at : at + dice.choice((0, 1, 1, 2))] = dice.choice(
            ([], [Row()], *[[any_row(rows[at - 1].id if at else "")]] * 12)
        )
        book, fresh = checker.check(rows), check_rows(rows, shop)
        assert (list(book.lines.items()), book.faults) == (list(fresh.lines.items()), fresh.faults)


def test_joined_blocks_give_what_joining_them_afresh_gives():
    dice, joined, parts = Random(1), Joined(), [{} for _ in range(8)]
    for number in range(300):
        parts = list(parts)
        parts[dice.randrange(8)] = dict.fromkeys(dice.sample(range(150), 2), number)
        assert joined(parts) == {key: value for part in parts for key, value in part.items()}


def test_an_item_that_goes_costs_one_block_and_moves_the_places_behind_it():
    looked_at = []
    search = places_where(lambda row: looked_at.append(row) or row.imported)
    rows = tuple(Row(imported=number % 100 == 0) for number in range(5 * BLOCK))
    search(rows)
    looked_at.clear()
    assert search(rows[:5] + rows[6:]) == [0, *range(99, 5 * BLOCK, 100)]
    assert len(looked_at) < BLOCK
