import os
from datetime import timedelta
from threading import Event

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from htcp_engine.files.erp import order_file
from htcp_engine.files.project_file import read_project
from htcp_engine.model.erp_link import ErpLink, FileSource, QuerySource
from htcp_engine.model.row import Unread
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_planned, record_results
from htcp_engine.project.orders.row_edits import with_cells
from htcp_gui.core.preferences import preferences
from htcp_gui.erp.access import secrets_by_connection
from htcp_gui.importing.dialog import ImportDialog
from tests.databases import OPEN_ORDERS, ORDERS, PASSWORD, in_sqlite, needs_drivers
from tests.gui.hands import press, wait_until
from tests.makers import START, line, project

FIVE = [f"W{number},2,500,900,air,2027-01-08" for number in range(1, 6)]


def write(path, rows, head="id,quantity,weight_kg,temperature_c,cooling,due"):
    path.write_text("\n".join([head, *rows, ""]))
    return path


def ids(window):
    return [row.id for row in window.document.project.rows]


def notices(window, polls=2):
    for _ in range(polls):
        window.source_watch.poll()
        wait_until(lambda: not window.source_watch.busy)
    window.banner.refresh()
    return [todo.text for todo in window.banner.notices if todo.command in ("refresh", "erp")]


def cancel_import(dialog):
    assert isinstance(dialog, ImportDialog)
    dialog.reject()


def link(window, **keys):
    window.document.edit("", lambda project: replace(project, erp=ErpLink(**keys)))


def put_in_charge(window, finished, *names):
    shop = window.document.project.settings
    load = shop.furnaces[0].name, dict.fromkeys(names, 2)
    charges = project([line(name, 500, quantity=2) for name in names], shop, load).charges
    made = release(replace(window.document.project, charges=charges), [charges[0].key], overrule=True)
    window.document.edit("", lambda _: record_results(made, as_planned(made, charges[0].key)) if finished else made)


@pytest.fixture
def path(window, answer, tmp_path):
    """A file that has been imported."""
    assert not window.commands["refresh"].isVisible()
    answer(press("Import"))
    window.import_orders(write(tmp_path / "orders.csv", FIVE))
    return tmp_path / "orders.csv"


def test_an_imported_file_is_watched_and_refreshed_in_one_step_of_undo(window, path, answer):
    write(path, FIVE)
    assert not notices(window)
    write(path, ["W1,2,550,900,air,2027-01-08", *FIVE[1:], "W6,1,100,900,air,2027-01-09"])
    assert not notices(window, polls=1)  # it may still be growing
    assert notices(window, polls=1) == ["orders.csv has changed since it was imported."]
    before = window.document.project
    window.banner.button.click()
    assert (
        window.statusBar().currentMessage() == "Refreshed the orders: 1 new (W6), 1 changed (W1). Undo takes it back."
    )
    assert (len(ids(window)), notices(window)) == (6, [])
    window.commands["refresh"].trigger()
    assert window.statusBar().currentMessage() == "Refreshed the orders: nothing has changed."
    window.document.undo_stack.undo()
    assert window.document.project == before
    assert notices(window)


@pytest.mark.parametrize(
    "rows",
    [
        [],
        FIVE[:4],
        [*FIVE[:4], "W5,1,500,900,air,2027-01-08"],
        [*FIVE[:4], "W5,2,500,900,air,"],
        [*FIVE, "W6,1,heavy,900,air,2027-01-08"],
        ["W1,2,500,950,air,2027-01-08", *FIVE[1:]],
    ],
    ids=["empty", "missing", "fewer", "emptied cell", "fault", "released"],
)
def test_whatever_needs_a_decision_opens_the_imports_own_dialog(window, path, answer, rows):
    put_in_charge(window, False, "W1")
    before = window.document.project
    write(path, rows)
    answer(cancel_import)
    window.commands["refresh"].trigger()
    assert window.document.project is before


def test_a_fault_that_has_been_seen_is_not_asked_about_again(window, path, answer):
    def take_faulty(dialog):
        for text in ("Take faulty rows too, to mend in the table", "Import"):
            wait_until(dialog.go.isEnabled)
            press(text)(dialog)

    rows = [*FIVE, "W6,1,500,900,air,ASAP", "W7,1,,900,air,2027-01-08"]
    write(path, rows)
    answer(take_faulty)
    window.commands["refresh"].trigger()
    write(path, [*rows, "W8,1,500,900,air,2027-01-08"])
    window.commands["refresh"].trigger()
    assert ids(window)[5:] == ["W6", "W7", "W8"]
    assert window.statusBar().currentMessage().endswith("2 rows still have a fault.")
    write(path, [*FIVE, "W6,1,heavy,900,air,ASAP", *rows[6:], "W8,1,500,900,air,2027-01-08"])
    answer(cancel_import)
    window.commands["refresh"].trigger()


def test_a_new_file_is_told_before_a_faulty_row_that_it_may_mend(window, path):
    window.document.edit("", lambda old: with_cells(old, {0: {"due": Unread("ASAP", "It is no date.")}}))
    write(path, FIVE[1:])
    assert notices(window) == [window.banner.notices[0].text]


def test_yesterdays_file_does_not_quietly_move_days_until_due_on(window, answer, tmp_path):
    shop = window.document.project.settings
    window.files.begin(project([], replace(shop, planning=replace(shop.planning, start=None))))
    answer(press("Import"))
    window.import_orders(
        write(tmp_path / "orders.csv", ["W1,500,900,air,3"], "id,weight_kg,temperature_c,cooling,days")
    )
    window.document.clock = lambda: START + timedelta(days=1)
    answer(cancel_import)
    window.commands["refresh"].trigger()
    assert window.document.project.rows[0].cells["due"] == "2027-01-07"


def test_a_finished_order_leaves_without_a_question_but_not_many_at_once(window, path, answer):
    put_in_charge(window, True, "W1", "W2")
    write(path, FIVE[2:])
    answer(cancel_import)
    window.commands["refresh"].trigger()
    write(path, FIVE[1:])
    window.commands["refresh"].trigger()
    assert ids(window) == ["W2", "W3", "W4", "W5"]
    assert "1 finished and removed" in window.statusBar().currentMessage()


def test_a_folder_gives_its_newest_file_and_an_older_one_only_with_a_warning(window, answer, tmp_path):
    (folder := tmp_path / "in").mkdir()
    os.utime(write(folder / "monday.csv", FIVE), (9, 9))

    def set_up(dialog):
        dialog.kind.setCurrentIndex(2)
        dialog.folder.setText("in")
        dialog.accept()
        assert "full path" in dialog.fault.text()
        dialog.folder.setText(f'"{folder}"')
        dialog.accept()

    answer(set_up)
    answer(press("Import"))
    window.commands["erp"].trigger()
    write(folder / "tuesday.csv", ["W1,2,550,900,air,2027-01-08", *FIVE[1:]])
    assert notices(window) == ["There are new orders in tuesday.csv."]
    window.commands["refresh"].trigger()
    (folder / "tuesday.csv").unlink()
    said = []
    answer(lambda dialog: (said.append(dialog.status.text()), dialog.reject()))
    window.commands["refresh"].trigger()
    assert "older" in said[0]
    assert window.document.project.rows[0].cells["weight_kg"] == 550
    folder.rename(tmp_path / "gone")
    assert "not connected" in notices(window)[0]


def test_a_share_that_does_not_answer_holds_up_neither_the_window_nor_cancel(window, path, monkeypatch):
    back, stamp_of = Event(), order_file.stamp_of
    monkeypatch.setattr(order_file, "stamp_of", lambda path: back.wait() and stamp_of(path))
    before = window.document.project
    write(path, [*FIVE, "W6,1,100,900,air,2027-01-09"])
    window.source_watch.poll()
    QTimer.singleShot(0, lambda: press("Cancel")(QApplication.activeModalWidget()))
    window.commands["refresh"].trigger()
    assert window.source_watch.busy
    back.set()
    wait_until(lambda: not window.source_watch.busy)
    assert window.document.project is before


def test_the_file_of_someone_elses_project_is_not_looked_at_until_it_is_asked_for(window, answer, tmp_path):
    link(window, source=FileSource(str(write(tmp_path / "orders.csv", FIVE))))
    assert not notices(window)
    answer(cancel_import)
    window.commands["refresh"].trigger()
    assert notices(window)


@needs_drivers
def test_someone_elses_query_is_shown_first_and_an_empty_result_removes_nothing(window, answer, tmp_path):
    connection = in_sqlite(tmp_path / "erp.db", ORDERS)
    link(window, source=QuerySource(connection, OPEN_ORDERS))
    shown = []
    answer(lambda dialog: (shown.append(dialog.connection.toPlainText()), dialog.reject()))
    window.commands["refresh"].trigger()
    assert (shown, ids(window)) == ([connection.replace(";", "; ")], [])
    answer(press("Connect"))
    answer(press("Import"))
    window.commands["refresh"].trigger()
    in_sqlite(tmp_path / "erp.db", "INSERT INTO orders VALUES ('C', 1, 5, 900, 'air', NULL, NULL)")
    window.commands["refresh"].trigger()
    in_sqlite(tmp_path / "erp.db", "DELETE FROM orders")
    answer(lambda dialog: (shown.append((dialog.status.text(), dialog.go.isEnabled())), dialog.reject()))
    window.commands["refresh"].trigger()
    assert shown[1] == ("The query gives no orders, so yours stay as they are.", False)
    assert ids(window) == ["00417", "B", "C"]


@needs_drivers
def test_a_password_is_asked_for_once_and_stored_nowhere(window, answer, postgres, tmp_path, user_folders, caplog):
    caplog.set_level("DEBUG")

    def set_up(dialog):
        dialog.kind.setCurrentIndex(3)
        dialog.connection.setText(f"{postgres.connection};PWD=s3cr-mistyped")
        dialog.query.setPlainText(OPEN_ORDERS)
        dialog.accept()

    def log_in(dialog):
        dialog.fields["PWD"].setText(PASSWORD)
        dialog.accept()

    for act in (set_up, log_in, press("Import")):
        answer(act)
    window.commands["erp"].trigger()
    window.commands["refresh"].trigger()
    assert ids(window) == ["00417", "B"]
    assert window.files.save_as(tmp_path / "shop.htcp")
    preferences().sync()
    saved = read_project(tmp_path / "shop.htcp")
    assert saved.erp.source == QuerySource(postgres.connection, OPEN_ORDERS, ("PWD",))
    stored = [file.read_bytes() for file in user_folders.rglob("*") if file.is_file()]
    assert "s3cr" not in repr((saved, stored, caplog.text))

    secrets_by_connection.clear()  # as after a restart
    answer(log_in)
    window.commands["refresh"].trigger()
    assert window.statusBar().currentMessage() == "Refreshed the orders: nothing has changed."
