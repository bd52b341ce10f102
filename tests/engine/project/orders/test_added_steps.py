from datetime import date

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files.project_file import read_project, write_project
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe
from htcp_engine.project.execution.results import correct
from htcp_engine.project.orders.added_steps import castings_of, finished_pieces, likely_steps, softens, with_step
from htcp_engine.project.orders.amend import with_rows, with_settings
from htcp_engine.project.orders.merge import Export, merge_orders
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.project.reports.period import period_of
from htcp_engine.project.state.ledger import recorded_order
from htcp_engine.project.state.project_state import state_of
from tests.added import HARDEN, ORDER, RELIEF, SHOP, TEMPER, finished, ordered, treated
from tests.makers import START


def added(made, name="W1/1", lot=0, pieces=None, **cells):
    castings = castings_of(made, name)
    step = next(iter(likely_steps(made, castings).values()))
    return with_step(made, castings, castings.lots[lot], {**step, **cells}, pieces)


def left(made):
    assert not state_of(made).book.faults
    return {line.id: line.quantity for line in state_of(made).problem.lines}


def imported(made, *orders):
    return merge_orders(made, Export([Row(cells) for cells in orders]), START).project


def test_it_comes_last_and_inherits_the_castings_facts():
    step = state_of(added(ordered())).book.lines["W1+SR"]
    assert (step.after, step.quantity, step.temperature_c, step.cooling) == ("W1/2", 6, 550, "furnace")
    assert (step.weight_kg, step.section_mm, step.heat_no, str(step.due)) == (100, 80, "H7", "2027-01-20")
    assert (step.family, step.heating_max_c_per_h) == ("alloy", 50)
    assert (step.gap_max_h, step.hardness) == (None, "")


def test_a_finished_order_gives_it_only_the_pieces_that_passed():
    made = finished(scrapped=2)
    assert left(added(made)) == {"W1+SR": 4}
    step = state_of(added(made, pieces=1)).book.lines["W1+SR"]
    assert (step.quantity, step.ready) == (1, made.history[-1].charge.end)
    with pytest.raises(InputError, match="from 1 to 4 pieces"):
        added(made, pieces=5)


def test_pieces_that_are_treated_again_get_it_too():
    made = added(treated(ordered(), "W1/1", 6, retreat=2))
    assert left(made) == {"W1/2": 4, "W1/1-R1": 2, "W1/2-R1": 2, "W1+SR": 4, "W1+SR-2": 2}


def test_pieces_that_fail_later_take_it_along():
    made = treated(added(ordered()), "W1/1", 6, retreat=1, scrapped=1)
    assert left(made) == {"W1/2": 4, "W1+SR": 4, "W1/1-R1": 1, "W1/2-R1": 1, "W1+SR-R1": 1}


def test_the_finished_part_of_an_order_can_have_it_alone():
    made = treated(treated(ordered(), "W1/1", 6), "W1/2", 2)
    assert [lot.pieces for lot in castings_of(made, "W1/2").lots] == [6, 2]
    assert left(added(made, lot=1)) == {"W1/2": 4, "W1+SR": 2}
    with pytest.raises(InputError, match="all get the step"):
        added(made, pieces=3)


def test_a_second_step_follows_the_first_and_no_piece_is_in_both_at_once():
    made = added(finished(), pieces=4)
    assert [(lot.pieces, lot.after) for lot in castings_of(made, "W1+SR").lots] == [(2, ()), (4, ("W1+SR",))]
    assert added(made, lot=1).rows[-1].cells["after"] == "W1+SR"


def test_it_follows_tomorrows_export_but_for_what_was_typed():
    made = imported(added(ordered(), due="2027-02-01"), ORDER | {"quantity": 8, "weight_kg": 110, "due": "2027-01-25"})
    step = state_of(made).book.lines["W1+SR"]
    assert (step.quantity, step.weight_kg, str(step.due)) == (8, 110, "2027-02-01")


def test_it_outlasts_an_export_that_drops_the_order():
    assert left(imported(added(finished(), pieces=2))) == {"W1+SR": 2}
    through = treated(treated(added(ordered()), "W1/1", 6), "W1/2", 6)
    assert left(imported(through)) == {"W1+SR": 6}


def test_an_order_that_is_only_in_the_history_takes_one():
    made = replace(finished(), rows=())
    step = state_of(added(made)).book.lines["W1+SR"]
    assert (step.quantity, step.grade, step.section_mm, step.heat_no) == (6, "4140", 80, "H7")
    assert (step.family, step.heating_max_c_per_h) == ("alloy", 50)


@pytest.mark.parametrize(("steps", "last"), [((HARDEN, TEMPER, TEMPER), "W1/3"), ((HARDEN,), "W1")])
def test_it_stays_last_when_the_recipe_changes(steps, last):
    made = with_settings(added(ordered()), replace(SHOP, recipes=(Recipe("4140", steps),)))
    step = state_of(made).book.lines["W1+SR"]
    assert (step.after, step.temperature_c) == (last, 550)


def test_with_its_temperature_emptied_it_does_not_take_the_grades_recipe():
    made = with_cells(added(ordered()), {2: {"temperature_c": None}})
    assert state_of(made).book.faults[2] == {"temperature_c": "Temperature is missing."}


@pytest.mark.parametrize("begun", [finished, ordered])
def test_its_record_goes_under_the_order_and_counts_no_casting_twice(begun, tmp_path):
    made = added(begun())
    for name in left(made):
        made = treated(made, name, 6, scrapped=int(name == "W1+SR"))
    write_project(tmp_path / "p.htcp", made)
    made = read_project(tmp_path / "p.htcp")
    assert recorded_order(made, "W1+SR") == "W1"
    assert finished_pieces(made, [outcome for record in made.history for outcome in record.outcomes]) == 5


def test_what_takes_no_step_says_why():
    with pytest.raises(InputError, match="W1 has no pieces"):
        castings_of(finished(scrapped=6), "W1/1")
    with pytest.raises(InputError, match="W2 has a fault"):
        castings_of(with_rows(ordered(), [Row({"id": "W2"})]), "W2")
    with pytest.raises(InputError, match="Cooling is missing"):
        added(ordered(), cooling=None)


def test_a_stress_relief_as_hot_as_the_temper_is_questioned():
    castings = castings_of(ordered(), "W1/1")
    assert [softens(castings, RELIEF | {"temperature_c": soak}) for soak in (550, 600)] == [False, True]


@pytest.mark.parametrize("tempered", [0, 2, 6])
def test_the_report_counts_a_casting_as_finished_once(tempered):
    made = treated(ordered(), "W1/1", 6)
    made = added(treated(made, "W1/2", tempered) if tempered else made)
    for name, pieces in left(made).items():
        made = treated(made, name, pieces)
    assert not left(made)
    assert period_of(made.history, date(2027, 1, 1), date(2027, 12, 31)).total.finished == 6


def corrected(made, retreat, **changes):
    record = made.history[-1]
    outcome = replace(record.outcomes[0], passed=6 - retreat, retreat=retreat, **changes)
    return correct(made, replace(record, outcomes=(outcome,)), "AB", START, "Tested again")


@pytest.mark.parametrize("retreat", [0, 1, 3])
def test_it_follows_a_correction_of_the_re_treatment_before_it(retreat):
    made = corrected(added(treated(ordered(), "W1/1", 6, retreat=2)), retreat)
    again = dict.fromkeys(("W1/1-R1", "W1/2-R1", "W1+SR-2") if retreat else (), retreat)
    assert left(made) == {"W1/2": 6 - retreat, "W1+SR": 6 - retreat} | again


def test_a_re_treatment_that_is_moved_to_an_earlier_step_has_it_once():
    made = added(treated(treated(ordered(), "W1/1", 6), "W1/2", 6, retreat=2))
    assert left(corrected(made, 2, again_from="W1/1")) == {"W1+SR": 4, "W1/1-R1": 2, "W1/2-R1": 2, "W1+SR-R1": 2}


def test_no_correction_lets_pieces_miss_it():
    made = added(treated(ordered(), "W1/1", 6, retreat=6))
    with pytest.raises(InputError, match=r"Only the re-treated pieces have the step W1\+SR"):
        corrected(made, 4)
