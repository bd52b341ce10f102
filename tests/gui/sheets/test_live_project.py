"""Of a project's copies and backups, only one writes to the operators' folder."""

import shutil
from pathlib import Path

import pytest
from msgspec.structs import replace

from htcp_engine.files.backups import backups_of
from htcp_engine.files.live_project import ProjectMark, same_file
from htcp_engine.files.project_file import read_project, write_project
from htcp_engine.model.settings import Shop
from htcp_engine.project.execution.lifecycle import release, withdraw
from htcp_gui.sheets.folder import SheetFolder
from tests.gui.hands import press
from tests.makers import line, project, settings

OLD, NEW = ["Charge 1 rev 1.pdf"], ["Charge 2 rev 1.pdf"]


class Office:
    """A project whose first save, kept as `old.htcp`, had charge 1 released, and whose second has charge 2 instead."""

    def __init__(self, folder, open_window, qtbot):
        self._open_window, self._qtbot = open_window, qtbot
        self.shared, self.path, self.old = folder / "shared", folder / "plan.htcp", folder / "old.htcp"
        self.shared.mkdir()
        shop = settings(shop=Shop(sheets_folder=str(self.shared)))
        made = project([line("A"), line("B")], shop, ("F1", {"A": 1}), ("F1", {"B": 1}))
        write_project(self.path, release(made, [1]))
        shutil.copy(self.path, self.old)
        window = self.open(self.path)
        assert self.sheets() == OLD
        window.document.edit("Change", lambda old: release(withdraw(old, [1]), [2]))
        window.files.save()
        self.settle(window)
        window.close()

    def open(self, path):
        window = self._open_window()
        assert window.files.open(path)
        return self.settle(window)

    def settle(self, window):
        folder = window.document.findChild(SheetFolder)
        if window.document.read_only:
            folder.try_again()
            return window
        with self._qtbot.waitSignal(folder.settled, timeout=60_000):
            folder.try_again()
        return window

    def sheets(self):
        return sorted(path.name for path in self.shared.glob("*.pdf"))

    def forget_mark(self):
        next(self.shared.glob(".htcp-live-*")).unlink()


@pytest.fixture
def office(tmp_path, open_window, qtbot):
    return Office(tmp_path, open_window, qtbot)


def said(window):
    return window.folder_bar.remark.text() if window.folder_bar.isVisible() else ""


def test_opening_an_old_backup_changes_nothing(office):
    window = office.open(backups_of(office.path)[-1].path)
    assert window.document.project.charges[0].on_floor
    assert (office.sheets(), said(office.open(office.path))) == (NEW, "")


def test_a_copy_writes_nothing_until_the_planner_makes_it_the_live_project(office, answer):
    window = office.open(office.old)
    assert (office.sheets(), str(office.path) in said(window)) == (NEW, True)
    answer(press("Make it the live project"))
    window.folder_bar.take_over.click()
    office.settle(window)
    assert office.sheets() == OLD
    assert "Added: Charge 1 rev 1. Removed: Charge 2 rev 1." in said(window)
    assert "This is a copy" in said(office.open(office.path))


def test_a_look_at_an_old_copy_does_not_raise_the_live_revision(office):
    shutil.copy(office.path, office.old)
    window = office.open(office.path)
    window.document.edit("Note", lambda old: replace(old, rows=(old.rows[0], old.rows[1].with_cell("note", "x"))))
    window.files.save()
    office.settle(window).close()
    office.open(office.old).close()
    assert (said(office.open(office.path)), office.sheets()) == ("", ["Charge 2 rev 2.pdf"])


def test_a_renamed_project_stays_live_and_an_old_copy_does_not_take_its_place(office):
    moved = office.path.rename(office.path.with_name("renamed.htcp"))
    assert "This is a copy" in said(office.open(office.old))
    window = office.open(moved)
    assert "now the live project" in said(window)
    window.document.edit("Withdraw", lambda old: withdraw(old, [2]))
    office.settle(window)
    assert office.sheets() == []


@pytest.mark.parametrize(("button", "left"), [("Go on in the new file", []), ("It is only a copy", NEW)])
def test_save_as_asks_in_which_file_the_work_goes_on(office, answer, button, left):
    window = office.open(office.path)
    answer(press(button))
    assert window.files.save_as(office.path.with_name("other.htcp"))
    window.document.edit("Withdraw", lambda old: withdraw(old, [2]))
    assert window.files.save()
    assert (bool(said(office.settle(window))), office.sheets()) == (bool(left), left)


def test_a_deleted_sheet_is_put_back_and_reported(office):
    window = office.open(office.path)
    (office.shared / NEW[0]).unlink()
    assert "Added: Charge 2 rev 1." in said(office.settle(window))
    window.folder_bar.dismiss.click()
    assert (said(office.settle(window)), office.sheets()) == ("", NEW)


def test_restoring_a_backup_brings_its_sheets_back_and_says_so(office):
    window = office.open(office.path)
    window.files.restore(backups_of(office.path)[-1])
    assert "Removed: Charge 2 rev 1." in said(office.settle(window))
    assert office.sheets() == OLD


@pytest.mark.parametrize("emptied", [False, True])
def test_in_a_folder_with_no_mark_an_old_copy_is_still_known(office, emptied):
    office.forget_mark()
    if emptied:
        (office.shared / NEW[0]).unlink()
    assert "old copy" in said(office.open(office.old))
    assert office.sheets() == ([] if emptied else NEW)
    assert (bool(said(office.open(office.path))), office.sheets()) == (emptied, NEW)


def test_a_folder_that_is_named_after_unsaved_releases_is_filled_at_once(office, tmp_path):
    window = office.open(office.path)
    window.document.edit("Release", lambda old: release(old, [1]))
    (tmp_path / "new").mkdir()
    shop = Shop(sheets_folder=str(tmp_path / "new"))
    window.document.edit("Folder", lambda old: replace(old, settings=replace(old.settings, shop=shop)))
    assert (said(office.settle(window)), office.sheets(), len(list(tmp_path.glob("new/*.pdf")))) == ("", [], 2)


@pytest.mark.parametrize("overtaken", [False, True])
def test_recovered_work_is_live_unless_the_file_was_saved_since(office, open_window, answer, overtaken):
    window = office.open(office.path)
    window.document.edit("Withdraw", lambda old: withdraw(old, [2]))
    assert window.files.autosave.flush()
    copy = window.files.autosave._path
    left = {file: file.read_bytes() for file in (copy, copy.with_suffix(".json"))}
    window.document.undo_stack.undo()
    office.settle(window).close()
    for file, content in left.items():  # as a crash leaves them
        Path(file).write_bytes(content)
    if overtaken:
        write_project(office.path, replace(read_project(office.path), last_number=9))
    again = open_window()
    answer(press("Recover"))
    assert again.files.recover()
    assert ("changed on the disk" if overtaken else "Removed: Charge 2") in said(office.settle(again))
    assert office.sheets() == (NEW if overtaken else [])


@pytest.mark.parametrize(("path", "same"), [("C:\\plan.htcp", False), ("\\\\server\\share\\plan.htcp", True)])
def test_a_colleagues_pc_shares_the_servers_files_but_not_its_own_disk(path, same):
    assert same_file(ProjectMark(path, "one", "digest"), ProjectMark(path, "other", "digest")) is same
