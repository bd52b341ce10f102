import pytest

from htcp_engine.model.line import cells_of
from htcp_engine.model.order_book import ROUTE, RowChecker, check_rows
from htcp_engine.model.row import Row, Unread
from htcp_engine.model.settings import Shop
from tests.makers import furnace, settings
from tests.problems import random_problem


def row(id="A", **cells):
    cells = {"id": id, "weight_kg": 100, "temperature_c": 900, "cooling": "air"} | cells
    return Row({column: cell for column, cell in cells.items() if cell is not None})


@pytest.mark.parametrize("seed", range(30))
def test_a_line_comes_back_from_its_cells(seed):
    problem = random_problem(seed, through=False)
    book = check_rows([Row(cells_of(line)) for line in problem.lines], problem.settings)
    assert (tuple(book.lines.values()), book.faults) == (problem.lines, {})


@pytest.mark.parametrize(
    ("cells", "column", "cause"),
    [
        ({"id": None}, "id", "The id is missing."),
        ({"weight_kg": None}, "weight_kg", "Piece weight is missing."),
        ({"weight_kg": 0}, "weight_kg", "Piece weight must be above 0."),
        ({"weight_kg": float("nan")}, "weight_kg", "Piece weight must be a number."),
        ({"weight_kg": float("inf")}, "weight_kg", "Piece weight must be at most 1,000,000 kg."),
        ({"quantity": 2.5}, "quantity", "Pieces must be a whole number."),
        ({"due": "2027-02-30"}, "due", "Due must be a date."),
        ({"due": "1900-01-01"}, "due", "Due must be a local date from 1950 to 2199."),
        ({"on_hold": "perhaps"}, "on_hold", "On hold must be yes or no."),
        ({"cooling": "brine"}, "cooling", 'Unknown cooling "brine"'),
        ({"furnaces": "F1|F9"}, "furnaces", 'There is no furnace called "F9".'),
        ({"temperature_c": None, "grade": "X9"}, "temperature_c", 'no recipe called "X9"'),
        ({"temperature_min_c": 910}, "temperature_min_c", "910 °C, is above the soak, 900 °C."),
        ({"temperature_max_c": 890}, "temperature_max_c", "890 °C, is below the soak, 900 °C."),
        ({"hold_h": 3, "hold_max_h": 2}, "hold_max_h", "The longest hold is shorter than the hold."),
        ({"gap_min_h": 3, "gap_max_h": 2}, "gap_max_h", "The maximum gap is shorter than the minimum gap."),
        ({"due": "2027-01-05", "days": 3}, "days", "keep one"),
        ({"after": "Z"}, "after", "It comes after Z, but there is no such line."),
        ({"after": "A"}, "after", "Its route is a loop"),
    ],
)
def test_a_bad_cell_is_named_and_the_other_rows_stay_plannable(cells, column, cause):
    book = check_rows([row("B"), row(**cells)], settings())
    assert list(book.lines) == ["B"]
    assert list(book.faults) == [1]
    assert cause in book.faults[1][column]


def test_a_limit_is_stated_in_the_shops_units():
    book = check_rows([row(temperature_c=5000)], settings(shop=Shop(units="imperial")))
    assert book.faults[0]["temperature_c"] == "Temperature must be at most 3,632 °F."


def test_a_medium_that_a_furnace_names_is_a_cooling():
    assert list(check_rows([row(cooling="brine")], settings(furnace(cooling=("brine",)))).lines) == ["A"]


def test_the_second_row_with_an_id_is_the_faulty_one():
    book = check_rows([row(weight_kg=1), Row(), row(weight_kg=2)], settings())
    assert book.lines["A"].weight_kg == 1
    assert book.faults == {2: {"id": "The id A is used twice."}}


def test_a_step_has_one_follower_with_its_quantity():
    rows = [row("A"), row("B", after="A"), row("C", after="A"), row("D"), row("E", after="D", quantity=2)]
    faults = check_rows(rows, settings()).faults
    assert faults[2] == {"after": "B already comes after A."}
    assert faults[4] == {"quantity": "Its quantity is 2, but D, the step before, has 1."}


@pytest.mark.parametrize("faulty", range(3))
def test_a_route_with_a_faulty_step_waits_whole(faulty):
    rows = [row("A"), row("B", after="A"), row("C", after="B"), row("D")]
    rows[faulty] = rows[faulty].with_cell("weight_kg", Unread("heavy", "It is no number."))
    book = check_rows(rows, settings())
    assert list(book.lines) == ["D"]
    assert [list(book.faults[at]) for at in range(3)] == [["weight_kg" if at == faulty else ROUTE] for at in range(3)]


def test_a_checker_sees_an_edit_of_a_row_that_it_has_checked():
    checker, rows = RowChecker(settings()), [row("A"), row("B")]
    assert not checker.check(rows).faults
    assert list(checker.check([rows[0], rows[1].with_cell("cooling", None)]).faults) == [1]
