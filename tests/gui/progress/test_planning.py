from dataclasses import replace

import pytest

from htcp_engine.files.samples import sample_project
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.state.project_state import state_of
from htcp_engine.search.solve import Solution
from htcp_gui.core.worker import finish_workers
from htcp_gui.progress.planner import quality
from tests.gui.hands import press, wait_until
from tests.makers import START, line, project


@pytest.fixture
def window(open_window):
    return open_window(sample_project("foundry", START))


def plan(window):
    window.commands["plan"].trigger()
    wait_until(lambda: not window.planner.running)


def begin_a_long_search(window):
    """Returns once it has a plan."""
    seen = []
    window.planner.progressed.connect(seen.append)
    window.planner.method = "hybrid"
    window.bars.effort.setCurrentText("Thorough")
    window.commands["plan"].trigger()
    wait_until(lambda: any(progress.current is not None for progress in seen))


def test_a_plan_opens_the_board_and_is_one_step_of_undo(window):
    plan(window)
    report = window.document.state.report
    assert len(report.charges) > 5
    assert not report.breaches
    assert window.board.isVisible()
    assert window.totals.text().startswith(f"{len(report.charges)} charges · {report.kg / 1000:.1f} t")
    window.commands["undo"].trigger()
    assert window.document.project.charges == ()
    assert not window.commands["print"].isEnabled()


def test_the_plot_shows_best_and_mean_by_generation_with_the_resets(window):
    plan(window)
    curves = window.progress.curves
    wait_until(curves.best.getViewWidget().isVisible)
    (_, best), (_, mean), (resets, _) = (curve.getData() for curve in (curves.best, curves.mean, curves.resets))
    assert len(best) == len(mean) > 1
    assert all(best >= mean - 1e-9)
    assert len(resets)


def test_stop_keeps_the_best_plan_so_far(window):
    begin_a_long_search(window)
    assert not window.commands["plan"].isEnabled()
    window.commands["stop"].trigger()
    wait_until(lambda: not window.planner.running)
    assert window.planner.solution.stopped
    assert window.progress.stage.text().startswith("Stopped. ")
    assert window.document.project.charges
    assert not window.document.state.report.breaches


def test_an_edit_during_the_search_is_kept_and_the_plan_respects_it(window):
    begin_a_long_search(window)
    doubled = [row.with_cell("weight_kg", row.cells["weight_kg"] * 2) for row in window.document.project.rows]
    window.document.edit("Weights", lambda now: with_rows(now, doubled))
    edited = window.document.project.rows
    window.commands["stop"].trigger()
    wait_until(lambda: not window.planner.running)
    assert window.document.project.rows == edited
    assert window.document.project.charges
    assert not window.document.state.report.breaches


def test_closing_during_the_search_ends_it(window):
    begin_a_long_search(window)
    assert window.close()
    finish_workers()
    assert not window.planner.running
    assert window.document.project.charges == ()


def test_an_answer_for_a_project_that_was_closed_is_dropped(window):
    begin_a_long_search(window)
    window.commands["article"].trigger()
    finish_workers()
    wait_until(lambda: window.commands["plan"].isEnabled())
    assert (len(window.document.project.rows), window.document.project.charges) == (150, ())


def test_a_pin_stays_and_improve_never_makes_it_worse(window):
    plan(window)
    window.document.select(charges=[window.document.project.charges[2].key])
    window.commands["pin"].trigger()
    pin, before = window.document.project.charges[2], window.document.state.report.cost
    window.bars.effort.setCurrentText("Quick")
    window.commands["improve"].trigger()
    wait_until(lambda: not window.planner.running)
    assert pin.state == "pinned"
    assert pin in window.document.project.charges
    assert window.document.state.report.cost <= before


def test_a_proof_is_shown_until_the_plan_is_changed(open_window):
    window = open_window(project([line("A", 5000, days=1)]))
    window.planner.method = "exact"
    plan(window)
    assert window.progress.stage.text().endswith("proven best.")
    window.commands["undo"].trigger()
    assert window.planner.solution is None


def test_a_method_that_cannot_take_the_problem_says_why(window, answer):
    said = []
    window.planner.method = "exact"
    answer(press("OK", said))
    plan(window)
    assert "exact" in said[0].lower()
    assert window.document.project.charges == ()


@pytest.mark.parametrize(
    ("bound", "words"), [(8, "proven best"), (7.91, "at most 1.2 % above the best possible"), (2, ""), (None, "")]
)
def test_a_gap_is_rounded_up_and_a_useless_one_is_not_shown(bound, words):
    report = state_of(project([line("A")], None, ("F1", {"A": 1}))).report
    assert quality(Solution("hybrid", 0, 1, report, bound), 0) == words
    dearer = Solution("hybrid", 0, 1, replace(report, terms=report.terms | {"left_due": 4096}), bound and bound + 4096)
    assert quality(dearer, 4096) == words


def test_a_flat_curve_is_not_magnified_to_its_rounding_errors(open_window):
    window = open_window(project([line("A", 2400, days=1), line("B", 2400, days=1)]))
    plan(window)
    wait_until(window.progress.curves.best.getViewWidget().isVisible)
    low, high = window.progress.curves.best.getViewBox().viewRange()[1]
    assert 0.01 * high < high - low < high


def test_while_the_search_is_compiled_the_board_shows_a_first_plan_and_stop_keeps_it(window, monkeypatch, tmp_path):
    monkeypatch.setenv("HTCP_CACHE", str(tmp_path))
    window.planner.warmer.begin()
    window.planner.method = "hybrid"
    window.commands["plan"].trigger()
    wait_until(lambda: window.planner.shows_first_plan)
    first = window.document.state.report
    assert (window.planner.waiting, window.board.isVisible(), first.breaches) == (True, True, ())
    assert len(first.charges) > 5
    assert "first plan" in window.progress.stage.text()
    window.commands["stop"].trigger()
    assert (window.planner.running, window.document.project.charges) == (False, first.charges)
