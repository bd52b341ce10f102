import getpass
import shutil
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QMenu

from htcp_engine.files import windows
from htcp_engine.files.backups import backups_of
from htcp_engine.files.project_file import read_project, write_project
from htcp_engine.project.orders.amend import with_rows
from htcp_gui.saving.autosave import leftovers
from htcp_gui.saving.lock import ProjectLock
from tests.gui.hands import pick, press
from tests.makers import line, project


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "share" / "Wärme 热处理.htcp"
    path.parent.mkdir()
    write_project(path, project([line("A")], None, ("F1", {"A": 1})))
    return path


@pytest.fixture
def window(open_window, path):
    window = open_window()
    assert window.files.open(path)
    return window


def write_note(window, text):
    return window.document.edit("Note", lambda now: with_rows(now, [now.rows[0].with_cell("note", text)]))


def note_in(saved):
    return saved.rows[0].cells.get("note")


def submenu(window, title):
    menu = window.findChild(QMenu, title)
    menu.aboutToShow.emit()
    return menu.actions()


def test_the_first_save_asks_for_a_name_and_the_project_is_then_among_the_recent(open_window, answer, tmp_path):
    window = open_window(project([line("A")]))
    write_note(window, "mine")
    assert window.isWindowModified()
    answer(pick(tmp_path / "Week 2"))
    window.commands["save"].trigger()
    assert read_project(tmp_path / "Week 2.htcp") == window.document.project
    assert (window.windowTitle(), window.isWindowModified()) == ("Week 2[*] – HTCP", False)
    assert [action.text() for action in submenu(window, "Open recent")] == [str(tmp_path / "Week 2.htcp")]


@pytest.mark.parametrize(
    ("button", "closes", "saved"), [("Save", True, "mine"), ("Don't save", True, None), ("Cancel", False, None)]
)
def test_closing_asks_about_unsaved_work(window, path, answer, button, closes, saved):
    write_note(window, "mine")
    answer(press(button))
    assert window.close() is closes
    assert note_in(read_project(path)) == saved


def test_a_lost_drive_leaves_the_work_in_the_window_and_the_window_open(window, path, answer):
    write_note(window, "mine")
    shutil.rmtree(path.parent)
    said = []
    answer(press("Save"))
    answer(press("OK", said))
    assert not window.close()
    assert "the drive is not connected" in said[0]
    assert (note_in(window.document.project), window.document.modified) == ("mine", True)


def test_a_second_person_gets_it_read_only_and_is_told_who_has_it(window, open_window, path, answer):
    second, said = open_window(), []
    answer(press("Open read-only", said))
    assert second.files.open(path)
    assert said[0].startswith(f"{getpass.getuser()} on this PC, in another window, has ")
    assert not second.commands["plan"].isEnabled()
    answer(press("OK"))
    assert not write_note(second, "theirs")
    window.close()
    assert second.files.open(path)
    assert write_note(second, "theirs")


def test_saving_over_a_project_that_someone_has_open_is_refused(window, open_window, path, answer):
    before, said = path.read_bytes(), []
    answer(press("OK", said))
    assert not open_window(project([line("B")])).files.save_as(path)
    assert f"has {path.name} open" in said[0]
    assert path.read_bytes() == before


def test_a_file_that_changed_meanwhile_is_replaced_only_on_request_and_kept_as_a_backup(window, path, answer):
    theirs = project([line("A", note="theirs")])
    write_project(path, theirs)
    write_note(window, "mine")
    answer(press("Cancel"))
    assert not window.files.save()
    assert read_project(path) == theirs
    answer(press("Replace it"))
    assert window.files.save()
    assert [note_in(read_project(backup.path)) for backup in backups_of(path)] == ["mine", "theirs"]


def test_a_backup_is_restored_from_the_menu_as_one_step_of_undo(window):
    for text in ("first", "second"):
        write_note(window, text)
        window.files.save()
    submenu(window, "Restore a backup")[1].trigger()
    assert note_in(window.document.project) == "first"
    window.commands["undo"].trigger()
    assert note_in(window.document.project) == "second"


def test_a_damaged_project_is_left_untouched_and_its_backup_is_offered(window, open_window, path, answer):
    write_note(window, "mine")
    window.files.save()
    window.close()
    path.write_bytes(damaged := path.read_bytes()[:100])
    again, said = open_window(), []
    answer(press("Open the backup", said))
    assert again.files.open(path)
    assert "is damaged" in said[0]
    assert (note_in(again.document.project), again.document.path, path.read_bytes()) == ("mine", path, damaged)
    assert again.files.save()
    assert note_in(read_project(path)) == "mine"
    assert [kept.read_bytes() for kept in path.parent.glob("HTCP backups/* damaged.htcp")] == [damaged]
    assert all(read_project(backup.path) for backup in backups_of(path))


def test_saves_with_no_change_add_no_backup_and_the_first_keeps_what_it_replaces(window, path):
    write_note(window, "mine")
    for _ in range(12):
        assert window.files.save()
    assert [note_in(read_project(backup.path)) for backup in backups_of(path)] == ["mine", None]


def test_an_opened_backup_is_read_only_and_is_saved_under_the_projects_name(window, open_window, path, answer):
    window.files.save()
    other, offered = open_window(), []
    assert other.files.open(backups_of(path)[0].path)
    assert f"backup of {path.name}" in other.document.read_only
    answer(lambda dialog: (offered.extend(dialog.selectedFiles()), dialog.reject()))
    assert not other.files.save()
    assert offered == [str(path)]


def check_lock(window, qtbot):
    with qtbot.waitSignal(window.files.lock_checked, timeout=60_000):
        window.files.check_lock()


def test_a_lost_lock_is_taken_again(window, path, qtbot):
    lock = path.with_name(f"{path.name}.lock")
    for notice in (lambda: check_lock(window, qtbot), window.files.save):
        lock.unlink()
        notice()
        assert not ProjectLock(path).take()
    window.close()
    assert not lock.exists()


def test_a_lock_that_a_colleague_took_stays_theirs_until_they_close(window, path, qtbot, answer):
    write_note(window, "mine")
    lock, theirs, said = path.with_name(f"{path.name}.lock"), "77\nhtcp-gui\nOFFICE-2\nother\n\n", []
    lock.unlink()
    lock.write_text(theirs, encoding="utf-8")
    answer(press("Cancel", said))
    assert not window.files.save()
    assert "on OFFICE-2 has taken this project over" in said[0]
    check_lock(window, qtbot)
    assert (lock.read_text(encoding="utf-8"), note_in(read_project(path))) == (theirs, None)
    lock.unlink()
    check_lock(window, qtbot)
    assert window.files.save()
    assert note_in(read_project(path)) == "mine"


def test_windows_knows_its_own_lock_by_the_computers_short_name(path, monkeypatch):
    path.with_name(f"{path.name}.lock").write_text("77\nhtcp-gui\nPLANNING-OFFICE\n", encoding="utf-8")
    monkeypatch.setattr(windows, "IS_WINDOWS", True)
    monkeypatch.setenv("COMPUTERNAME", "PLANNING-OFFICE")
    assert "this PC" in ProjectLock(path).holder()


CRASH = """
import os, pathlib, sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget
from htcp_engine.project.orders.amend import with_rows
from htcp_gui.core.document import Document
from htcp_gui.saving.file_controller import FileController
from htcp_engine.places import user_folder
from tests.makers import project
app, document, window = QApplication([]), Document(project([])), QWidget()
controller = FileController(document, window)
controller.open(pathlib.Path(sys.argv[1]))
document.edit("Note", lambda now: with_rows(now, [now.rows[0].with_cell("note", "unsaved")]))
watch = QTimer(interval=20, timeout=lambda: any(user_folder("data").glob("recovery/*.htcp")) and os._exit(9))
watch.start()
app.exec()
"""


def test_work_is_recovered_after_a_crash_and_the_dead_owners_lock_is_gone(open_window, path, answer, pytestconfig):
    assert subprocess.call([sys.executable, "-c", CRASH, path], cwd=pytestconfig.rootpath, timeout=120) == 9
    window = open_window()
    answer(press("Recover"))
    assert window.files.recover()
    assert (note_in(window.document.project), window.document.modified) == ("unsaved", True)
    assert window.files.save()
    window.close()
    assert (note_in(read_project(path)), leftovers()) == ("unsaved", [])


def test_the_unsaved_work_of_a_running_window_is_not_offered_to_another(window):
    write_note(window, "mine")
    assert window.files.autosave.flush()
    assert leftovers() == []
