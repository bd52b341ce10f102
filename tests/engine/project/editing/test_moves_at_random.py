"""Random hand work on random shops, held against a fresh evaluator."""

from collections import Counter
from datetime import timedelta

import pytest

from htcp_engine.model.line import cells_of
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.project.editing.advice import is_plain_no, place, targets, top_up
from htcp_engine.project.editing.moves import LATER_STEPS, Mover, with_pins
from htcp_engine.project.editing.picks import Pick, picks_of
from htcp_engine.project.reports.lateness import why_late
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.verdict import MAKES_LATE
from htcp_engine.rules.evaluator import Evaluator
from tests.makers import START
from tests.problems import Dice, random_problem

ONLY_FLAGGED = {"light", "horizon", "must_follow"}
SEEDS, STEPS = range(120), 30


def random_picks(dice, state):
    there = [Pick(name, pieces) for name, pieces in state.report.waiting.items()]
    there += [pick for charge in state.project.charges for pick in picks_of(charge)]
    picks = dice.sample(there, min(len(there), dice.choice([1, 1, 1, 2, 3])))
    return [Pick(p.line, dice.choice([p.quantity, dice.randint(1, p.quantity)]), p.source) for p in picks]


def random_verdict(dice, mover):
    """With the picks and their target, where it is a move of pieces."""
    state = mover.state
    if not state.project.charges or dice.chance(0.65):
        picks = random_picks(dice, state)
        target = dice.choice(targets(state, picks))
        return mover.move(picks, target), picks, target
    key, furnace = dice.choice(state.project.charges).key, dice.choice(list(state.evaluator.furnaces))
    at = START + timedelta(minutes=dice.randint(-200, 4000))
    tries = (
        lambda: mover.move_charge(key, furnace, dice.choice([at, None])),
        lambda: mover.drop_charge(key, furnace, at),
        lambda: mover.set_point(key, dice.choice([None, dice.randrange(860, 960)])),
    )
    return dice.choice(tries)(), [], key


def hand_work(seed):
    """Each move that is allowed, with the project before it."""
    dice, problem = Dice(seed), random_problem(seed, through=False)
    project = Project(settings=problem.settings, start=START, rows=tuple(Row(cells_of(x)) for x in problem.lines))
    for _ in range(STEPS):
        if project.charges and dice.chance(0.1):
            project = with_pins(project, [dice.choice(project.charges).key], dice.chance(0.7))
        verdict, picks, target = random_verdict(dice, Mover(state_of(project), START))
        if verdict.allowed:
            yield project, verdict, [pick for pick in picks if pick.source != target], target
            project = verdict.made()


def afresh(project):
    return Evaluator(state_of(project).problem).evaluate(project.charges)


def planned(project):
    return sum((Counter({part.id: part.quantity}) for one in project.charges for part in one.pieces), Counter())


@pytest.fixture(scope="module")
def moves():
    made = [(seed, *move) for seed in SEEDS for move in hand_work(seed)]
    assert len(made) > 5 * len(SEEDS)
    return made


def test_no_refused_kind_of_breach_ever_lands(moves):
    for seed, _, verdict, _, _ in moves:
        assert {breach.kind for breach in afresh(verdict.made()).breaches} <= ONLY_FLAGGED, seed


def test_the_change_in_cost_and_the_late_orders_are_as_foretold(moves):
    for seed, project, verdict, _, _ in moves:
        before, after = afresh(project), afresh(verdict.made())
        assert verdict.cost_change == pytest.approx(after.cost - before.cost, abs=1e-9), seed
        late = state_of(verdict.project).late_orders.keys() - verdict.basis.late_orders.keys()
        assert verdict.effects.newly_late() == sorted(late), seed
        assert verdict.flagged(MAKES_LATE) == bool(late), seed


def test_every_piece_is_accounted_for(moves):
    for seed, project, verdict, picks, target in moves:
        expected = planned(project)
        for pick in picks:
            expected[pick.line] += pick.quantity * ((pick.source is None) - (target is None))
        now = planned(verdict.made())
        if verdict.flagged(LATER_STEPS):
            assert all(state_of(project).book.lines[name].after for name in expected - now), seed
            assert not now - expected, seed
        else:
            assert now == +expected, seed


def test_a_pinned_charge_stays_as_it_is_unless_the_move_is_about_it(moves):
    for seed, project, verdict, picks, target in moves:
        touched = {target, *(pick.source for pick in picks)}
        if not verdict.flagged(LATER_STEPS):
            assert {c for c in project.charges if c.fixed and c.key not in touched} <= set(verdict.made().charges), seed


def test_a_place_that_is_ruled_out_at_a_glance_never_takes_the_pieces(moves):
    for seed, project, *_ in moves[::5]:
        mover = Mover(state_of(project), START)
        picks = random_picks(Dice(seed), mover.state)
        for target in targets(mover.state, picks):
            assert not (is_plain_no(mover, picks, target) and place(mover, picks, target).best.allowed), seed


def test_topping_up_only_adds_and_breaks_nothing_and_costs_no_more(moves):
    for seed, _, verdict, _, _ in moves[::3]:
        before = state_of(verdict.made())
        if verdict.key and (topped := top_up(before, START, verdict.key)).allowed:
            after = afresh(topped.made())
            assert planned(topped.made()) > planned(before.project), seed
            assert {b.kind for b in after.breaches} <= {b.kind for b in before.report.breaches}, seed
            assert after.cost <= before.report.cost + 1e-9 and after.late <= before.report.late, seed


def test_a_line_that_is_on_time_somewhere_is_never_said_to_be_hopeless(moves):
    on_time, hopeless = set(), set()
    for seed, _, verdict, _, _ in moves[::2]:
        state = state_of(verdict.made())
        on_time |= {(seed, name) for name in state.report.visits.keys() - state.report.waiting - state.report.late}
        hopeless |= {
            (seed, n)
            for n in state.report.late
            if any(said.id in ("late.hopeless", "late.hopeless_ready") for said in why_late(state, START, n))
        }
    assert hopeless and not hopeless & on_time
