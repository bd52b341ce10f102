"""A one-furnace shop's whole day, through the real window: no settings, no release, no results."""

import subprocess
import sys
from zipfile import is_zipfile

from htcp_engine.files.catalogues import own_languages_folder
from htcp_engine.files.project_file import read_project
from tests.gui.board.dragging import drag_line
from tests.gui.hands import pick, press, wait_until
from tests.gui.keyboard import focus_on, hit, write
from tests.gui.paper import page_texts

EXPORT = """Open orders, week 1
Order no.;Qty;Unit weight (kg);Soak °C;Quench;Due
00417;2;1200,5;920;Air;05.01.2027
00418;1;1500;920;Air;05.01.2027
00419;1;300;925;Air;14.01.2027
00420;3;1000;1050;Water;06.01.2027
"""


def loads(window):
    return [{part.id: part.quantity for part in charge.pieces} for charge in window.document.project.charges]


def test_import_edit_plan_drag_undo_and_print(open_window, answer, tmp_path):
    window, export = open_window(), tmp_path / "export.csv"
    export.write_text(EXPORT, encoding="cp1252")
    answer(pick(export))
    answer(press("Import"))
    window.commands["import"].trigger()
    assert window.document.state.book.lines["00417"].weight_kg == 1200.5

    focus_on(window)
    window.orders.setFocus()
    window.orders.table.go_to(1, "weight_kg")
    write("1400")
    hit("F5")  # with the cell still open
    wait_until(lambda: not window.planner.running)
    assert window.document.state.book.lines["00418"].weight_kg == 1400
    planned = loads(window)
    assert sorted(planned, key=len) == [{"00420": 3}, {"00417": 2, "00418": 1, "00419": 1}]

    air, water = sorted(window.document.project.charges, key=lambda charge: charge.set_point_c)
    drag_line(window.board, "00419", air.key, water.key)
    assert loads(window) == planned
    drag_line(window.board, "00419", air.key, None)
    assert window.document.state.report.waiting == {"00419": 1}
    hit("Ctrl+Z")
    assert loads(window) == planned

    window.document.select(charges=[air.key])
    answer(press("Release and save PDF…"))
    answer(pick(tmp_path / "today.pdf"))
    hit("Ctrl+P")
    (page,) = page_texts(tmp_path / "today.pdf")
    assert all(words in page for words in ("Charge 1", "00417", "00419", "4,101 kg"))
    assert "DRAFT" not in page


def test_the_self_test_passes_and_leaves_its_four_files(tmp_path, pytestconfig, monkeypatch):
    if sys.platform == "linux":  # it needs no screen
        for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
            monkeypatch.delenv(name, raising=False)
    command = [sys.executable, "main.py", "--self-test", tmp_path]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert len(page_texts(tmp_path / "sheets.pdf")) >= len(read_project(tmp_path / "project.htcp").charges) > 0
    assert is_zipfile(tmp_path / "plan.xlsx")
    assert (tmp_path / "window.png").read_bytes().startswith(b"\x89PNG")


def test_the_self_test_prints_in_the_language_that_is_asked_for(tmp_path, pytestconfig):
    own_languages_folder().mkdir(parents=True)
    (own_languages_folder() / "de.po").write_text('msgid "Net"\nmsgstr "Reingewicht"\n', encoding="utf-8-sig")
    command = [sys.executable, "main.py", "--self-test", tmp_path, "--language", "de"]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "self-test.txt").read_text(encoding="utf-8").endswith("The self-test passed.\n")
    words = {word.strip(":,") for page in page_texts(tmp_path / "sheets.pdf") for word in page.split()}
    assert {"Charge", "Haltezeit", "Reingewicht"} <= words
    assert not words & {"Hold", "Page", "Sample", "furnace", "body"}


def test_a_self_test_that_cannot_write_fails_with_a_message(tmp_path, pytestconfig):
    (tmp_path / "taken").touch()
    command = [sys.executable, "main.py", "--self-test", tmp_path / "taken"]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True)
    assert (done.returncode, "FAILED" in done.stderr, "Traceback" in done.stderr) == (1, True, False)
