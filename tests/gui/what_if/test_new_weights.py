from pathlib import Path

from msgspec.structs import replace

from htcp_engine.files.aims import OLD_WEIGHTS
from htcp_engine.files.project_file import pack, unpack
from htcp_engine.files.samples import sample_project
from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.settings import Cost
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.orders.row_edits import with_cells
from htcp_gui.what_if.new_weights import _what_changes
from tests.gui.hands import press, wait_until
from tests.makers import START, line, project, settings


def old_project(*loads, cost=OLD_WEIGHTS):
    return project([line("A", 1000, quantity=4, days=30)], settings(horizon_days=7, cost=cost), *loads)


def commands(window):
    return [notice.command for notice in window.banner.notices]


def test_the_new_weights_are_shown_beside_the_old_and_taken_as_one_step_of_undo(open_window, answer):
    def take(dialog):
        wait_until(dialog.take.isEnabled)
        figures = {row[0]: row[1:3] for row in dialog.figures.texts()}
        assert figures["Weight planned"] == ["0.0 t", "4.0 t"]
        assert "Cost" not in figures
        assert window.document.project.settings == before.settings
        dialog.take.click()

    window = open_window(before := old_project())
    assert commands(window) == ["new_weights", "plan"]
    answer(take)
    window.banner.button.click()
    taken, template = window.document.project.settings, shop_template()
    assert (taken.cost, taken.planning.temper_gap_max_h) == (template.cost, template.planning.temper_gap_max_h)
    assert "new_weights" not in commands(window)
    assert not window.commands["new_weights"].isVisible()
    window.document.undo_stack.undo()
    assert window.document.project == before


def test_a_refusal_is_saved_with_the_project_and_putting_it_off_is_none(open_window, answer):
    window = open_window(before := old_project())
    answer(press("Decide later"))
    window.banner.button.click()
    assert window.document.project is before
    answer(press("Keep my weights"))
    window.banner.button.click()
    reopened = open_window(unpack(pack(window.document.project), Path("shop.htcp")))
    assert reopened.document.project == replace(before, keeps_old_weights=True)
    assert commands(reopened) == ["plan"]
    assert reopened.commands["new_weights"].isVisible()


def test_the_offer_stands_behind_warnings_and_sheets_to_print(open_window):
    window = open_window(old_project(("F1", {"A": 4})))
    assert commands(window) == ["print", "new_weights"]
    window.document.edit("Type", lambda old: with_cells(old, {1: {"id": "B"}}))
    assert commands(window) == ["next_fault", "new_weights"]


def test_own_weights_get_no_offer(open_window):
    assert commands(open_window(old_project(cost=replace(OLD_WEIGHTS, waiting=4)))) == ["plan"]


def test_the_offer_tells_of_released_sheets_that_the_gap_would_change():
    lines = [line("H", cooling="oil"), line("T", temperature_c=600, treatment="temper", after="H")]
    old = release(project(lines, None, ("F1", {"H": 1}), ("F1", {"T": 1})), [1])
    said = _what_changes(old, replace(old, settings=settings(temper_gap_max_h=24)))
    assert "within 24 h of its hardening. That gives 1 released sheet a new revision" in said


def test_the_foundry_sample_has_the_new_weights_and_the_articles_has_its_own():
    foundry, article = (sample_project(name, START).settings for name in ("foundry", "article"))
    assert (foundry.cost, foundry.planning.temper_gap_max_h) == (replace(shop_template().cost, test_lot=0.3), 24)
    assert (article.cost, article.planning.temper_gap_max_h) == (Cost(), None)
