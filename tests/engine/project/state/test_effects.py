import pytest

from htcp_engine.project.editing.moves import Mover, NewCharge
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, furnace, line, project, settings

WEEK = settings(furnace(), furnace("F2"), horizon_days=7)


def moved(made, picks, target):
    return Mover(state_of(made), START).move(picks, target)


def route(order, **columns):
    first = line(f"{order}/1", 1050, days=2, **columns)
    return first, line(f"{order}/2", 1050, 600, days=2, after=first.id, gap_max_h=8)


def test_orders_are_counted_and_weighed_once_whatever_steps_they_have():
    loads = ("F1", {"A/1": 1, "B/1": 1}), ("F2", {"A/2": 1, "B/2": 1})
    verdict = moved(project([*route("A"), *route("B")], WEEK, *loads), [Pick("A/1", 1, 1), Pick("B/1", 1, 1)], None)
    assert verdict.effect.text == "makes 2 orders late, 2 charges fewer, 2.1 t less planned"
    assert verdict.flags[-1].text == "A and B become late."


@pytest.mark.parametrize(
    ("pick", "target", "said"),
    [
        (Pick("W", 2), 1, "gets 1 order on time, 800 kg more planned"),
        (Pick("W", 1), 1, "400 kg more planned, splits W"),
        (Pick("A", 1, 1), NewCharge("F2"), "one more charge, splits A"),
        (Pick("B", 1, 2), 1, "one charge fewer"),
        (Pick("C", 1, 1), 2, "closer to temperature"),
    ],
)
def test_a_move_is_told_in_the_shops_terms(pick, target, said):
    lines = [line("A", quantity=2), line("B", 500, 940), line("C", 500, 940), line("W", 400, quantity=2, days=1)]
    made = project(lines, WEEK, ("F1", {"A": 2, "C": 1}), ("F2", {"B": 1}))
    assert moved(made, [pick], target).effect.text == said


def test_an_order_that_is_late_already_is_made_later_and_not_late():
    made = project([line("A", days=-2), line("B", days=-2)], WEEK, ("F1", {"A": 1, "B": 1}))
    verdict = moved(made, [Pick("A", 1, 1)], NewCharge("F1"))
    assert (verdict.effect.text, verdict.flags) == ("makes 1 late order later, one more charge", ())
