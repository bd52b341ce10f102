"""Walks the lists of rules and cost terms: every part of the application must know each of them."""

from datetime import timedelta
from functools import cache

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Pieces
from htcp_engine.project.editing.moves import Mover, NewCharge
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules import constraints, objective
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.constraints import RULES, Rule
from htcp_engine.rules.constraints.rule import REFUSE, always
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.objective import TERMS, Term
from htcp_engine.rules.schedule import Schedule
from htcp_engine.rules.settling import settle
from htcp_engine.search import support
from htcp_engine.search.solve import solve
from htcp_engine.text.message import message
from tests.makers import START, furnace, line, plan, problem, project, settings
from tests.problems import Dice, random_charges, random_problem

HOUR = timedelta(hours=1)


def spoilt(charge, dice):
    """What `random_charges` never does to a charge."""
    return dice.choice(
        [
            charge,
            replace(charge, set_point_c=charge.set_point_c + 1),
            replace(charge, end=charge.end + HOUR),
            replace(charge, pieces=(*charge.pieces, Pieces("gone", 1))),
            replace(charge, **{name: getattr(charge, name) + 200 * HOUR for name in ("loaded", "start", "end")}),
        ]
    )


@cache
def generated():
    """Random problems, each with the report on a careless plan."""
    found = []
    for seed in range(200):
        asked, dice = random_problem(seed), Dice(seed)
        charges = [spoilt(charge, dice) for charge in random_charges(asked, seed, sound=False, most=4)]
        found.append((asked, Evaluator(asked).evaluate(charges)))
    return found


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_each_rule_is_generated_broken_only_where_active_and_told_in_a_sentence(rule):
    broken = [(asked, breach) for asked, report in generated() for breach in report.breaches if breach.kind == rule.id]
    assert broken, "tests/problems.py makes no problem that can break it"
    for asked, breach in broken:
        assert rule.active(asked).text
        assert breach.text.endswith(".")
    assert rule.board is REFUSE or rule.board.text


@pytest.mark.parametrize("term", TERMS.values(), ids=TERMS)
def test_each_term_is_generated_and_costs_only_where_active(term):
    priced = [asked for asked, report in generated() if report.terms[term.id]]
    assert priced, "tests/problems.py makes no problem that has this cost"
    assert all(term.active(asked).text for asked in priced)


def test_no_breach_is_of_a_rule_that_is_not_declared():
    assert {breach.kind for _, report in generated() for breach in report.breaches} == set(RULES)


def test_the_searches_name_only_rules_and_terms_that_exist():
    for search in (support.GENETIC, support.ANNEALING, support.COLUMN_GENERATION, support.EXACT):
        assert search.rules <= set(RULES)
        assert search.terms <= set(TERMS)


def test_the_ids_that_are_hashed_into_stored_sheet_revisions_stay():
    stored = {"unknown", "pieces", "on_hold", "mixed", "furnace", "temperature", "overload", "light", "hold"}
    assert stored <= {rule.id for rule in RULES.values() if rule.of_load}


@pytest.fixture
def one_crane(monkeypatch):
    """A rule that nothing was written for: no two charges of different furnaces end within three hours."""

    def check(placed):
        for name, lane in placed.lanes.items():
            for other, _ in lane if name != placed.load.furnace.name else ():
                if abs(other.end - placed.end) < 3 * HOUR:
                    until = placed.loaded + (other.end + 3 * HOUR - placed.end)
                    yield Breach("crane", message("crane", "The crane is busy."), until=until)

    rule = Rule(id="crane", active=always(message("crane", "a crane")), board=REFUSE, spoils=False, of_placement=check)
    monkeypatch.setitem(RULES, rule.id, rule)
    monkeypatch.setattr(constraints, "_OF_PLACEMENT", [*constraints._OF_PLACEMENT, check])


TWO = [line("A"), line("B")], settings(furnace("F1"), furnace("F2"))


def test_the_schedule_and_the_board_keep_a_new_rule_about_other_furnaces(one_crane):
    asked = problem(*TWO)
    evaluator, first = Evaluator(asked), plan(asked, ("F1", {"A": 1}))
    schedule, load = Schedule(evaluator, first), evaluator.load("F2", (Pieces("B", 1),))
    assert not schedule.fits(load, schedule.loaded_at(load, START))
    assert schedule.first_slot(load).loaded == START + 3 * HOUR
    together = (*first, replace(first[0], furnace="F2", pieces=load.pieces, key=2))
    assert {breach.kind for breach in evaluator.evaluate(together).breaches} == {"crane"}
    assert evaluator.evaluate(settle(evaluator, together)).breaches == ()
    verdict = Mover(state_of(project(*TWO, ("F1", {"A": 1}))), START).move([Pick("B", 1)], NewCharge("F2"))
    assert (verdict.allowed, verdict.charge.loaded) == (True, START + 3 * HOUR)


@pytest.mark.parametrize("method", ["hybrid", "iga", "ga", "exact"])
def test_a_method_refuses_a_rule_that_it_does_not_know(one_crane, method):
    with pytest.raises(InputError, match="can't express a crane"):
        solve(problem(*TWO), method, iterations=1)


def test_the_hybrid_falls_back_on_the_iga_for_a_term_that_only_that_knows(monkeypatch):
    term = Term(id="toll", active=always(message("toll", "a toll")), of_load=lambda load, cost: 0.01)
    monkeypatch.setitem(TERMS, term.id, term)
    monkeypatch.setitem(objective._OF_LOAD, term.id, term.of_load)
    monkeypatch.setattr(support, "GENETIC", support.GENETIC._replace(terms=frozenset(TERMS)))
    solution = solve(problem([line("A", 4900, days=1)]), iterations=5)
    assert (solution.report.terms["toll"], solution.bound) == (0.01, None)
    assert [notice.id for notice in solution.notices] == ["plan.first_only"]


def test_a_start_that_was_chosen_survives_a_move_elsewhere():
    before = project([line("A"), line("B"), line("C")], settings(), ("F1", {"A": 1}), ("F1", {"B": 1}))
    first, second = before.charges
    chosen = replace(before, charges=(first, replace(second, timer=START + 10 * HOUR)))
    after = Mover(state_of(chosen), START).move([Pick("A", 1, first.key)], None).made()
    assert [(charge.loaded, charge.start) for charge in after.charges] == [(START + 10 * HOUR, START + 10 * HOUR)]
