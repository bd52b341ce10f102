from threading import Event

import pytest
from msgspec.structs import replace

from htcp_engine.files.erp import feedback
from htcp_engine.files.project_file import read_project
from htcp_engine.model.erp_link import ErpLink
from tests.gui.hands import press, wait_until
from tests.makers import line, project


@pytest.fixture
def folder(window, answer, tmp_path):
    """It is set up, and not there yet."""

    def set_up(dialog):
        dialog.exports.click()
        dialog.export_folder.setText(str(tmp_path / "erp"))
        dialog.accept()

    answer(set_up)
    window.commands["erp"].trigger()
    give_order(window, "FIRST")
    return tmp_path / "erp"


def give_order(window, name):
    window.document.edit("", lambda old: replace(old, rows=project([line(name)]).rows))


def settled(window):
    wait_until(lambda: not window.feedback.busy)
    window.banner.refresh()
    return " ".join(todo.text for todo in window.banner.notices)


def test_a_failure_is_said_fails_no_save_and_is_made_up_for_with_what_was_saved(window, folder, tmp_path):
    assert window.files.save_as(tmp_path / "shop.htcp")
    assert "The ERP's files are not up to date" in settled(window)
    assert read_project(tmp_path / "shop.htcp") == window.document.project
    give_order(window, "UNSAVED")
    folder.mkdir()
    window.feedback._again.start(0)
    wait_until(lambda: "ERP" not in settled(window))
    assert "FIRST" in (folder / "htcp-orders.csv").read_text(encoding="utf-8")


def test_a_slow_share_holds_up_no_save_and_the_last_save_wins(window, folder, tmp_path, monkeypatch):
    folder.mkdir()
    back, write_table = Event(), feedback.write_table
    monkeypatch.setattr(feedback, "write_table", lambda *what: back.wait() and write_table(*what))
    assert window.files.save_as(tmp_path / "shop.htcp")
    give_order(window, "LAST")
    assert window.files.save()
    back.set()
    window.close()
    assert "LAST" in (folder / "htcp-orders.csv").read_text(encoding="utf-8")


def test_a_failure_on_closing_is_said(window, folder, tmp_path, answer):
    said = []
    answer(press("OK", said))
    window.files.save_as(tmp_path / "shop.htcp")
    window.close()
    assert said[0].startswith("The project is saved, but the ERP's files are not up to date.")


def test_a_copy_writes_only_once_the_planner_says_so(window, folder, tmp_path, answer):
    folder.mkdir()
    window.files.save_as(tmp_path / "shop.htcp")
    give_order(window, "TRIAL")
    window.files.save_as(tmp_path / "trial.htcp")
    assert "shop.htcp, of which this is a copy" in settled(window)
    answer(press("Write them from this file"))
    window.commands["erp_take_over"].trigger()
    assert "ERP" not in settled(window)
    assert "TRIAL" in (folder / "htcp-orders.csv").read_text(encoding="utf-8")


def test_a_project_from_someone_else_writes_to_its_folder_only_once_the_planner_says_so(window, tmp_path, answer):
    folder = tmp_path / "theirs"
    folder.mkdir()
    window.files.begin(replace(project([line("THEIRS")]), erp=ErpLink(export_folder=str(folder))))
    window.files.save_as(tmp_path / "shop.htcp")
    assert f"They would go to {folder}" in settled(window)
    assert not list(folder.iterdir())
    answer(press("Write them from this file"))
    window.commands["erp_take_over"].trigger()
    settled(window)
    give_order(window, "NEXT")
    window.files.save()
    assert "ERP" not in settled(window)
    assert "NEXT" in (folder / "htcp-orders.csv").read_text(encoding="utf-8")
