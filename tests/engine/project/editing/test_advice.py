from datetime import timedelta

from htcp_engine.project.editing.advice import place, rank, targets, top_up
from htcp_engine.project.editing.moves import Mover, NewCharge
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, line, project


def topped_up(*waiting):
    return top_up(state_of(project([line("A", 3000), *waiting], None, ("F1", {"A": 1}))), START, 1)


def held(verdict):
    return {part.id: part.quantity for part in verdict.charge.pieces}


def test_places_that_take_all_come_first_then_some_then_near_misses_then_the_rest():
    lines = [line("Oil", cooling="oil"), line("Full", 5000), line("Tight", 4000), line("Roomy"), line("W", quantity=2)]
    state = state_of(project(lines, None, *(("F1", {one.id: 1}) for one in lines[:-1])))
    mover, picks = Mover(state, START), [Pick("W", 2)]
    ranked = sorted((place(mover, picks, target) for target in targets(state, picks)), key=rank)
    assert [(found.target, found.fitting) for found in ranked] == [(4, 0), (NewCharge("F1"), 0), (3, 1), (2, 0), (1, 0)]


def test_topping_up_takes_the_most_pressing_first_and_as_many_pieces_as_fit():
    verdict = topped_up(line("Later", 400, quantity=9, days=30), line("Soon", 1100, days=1))
    assert held(verdict) == {"A": 1, "Soon": 1, "Later": 2}


def test_it_takes_nothing_that_would_put_the_charge_off():
    verdict = topped_up(line("B", ready=START + timedelta(days=1)))
    assert (
        verdict.refusal.text == "Nothing that waits can top up Draft 1. With B: Draft 1 is put off to Tue 5 Jan 06:00."
    )


def test_it_names_what_keeps_the_most_pressing_line_out():
    assert topped_up(line("B", 2500)).refusal.text.endswith(
        "The most pressing is B: 5,500 kg is 500 kg over F1's capacity."
    )
