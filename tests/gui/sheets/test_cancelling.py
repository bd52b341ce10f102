import tempfile
from pathlib import Path

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QProgressDialog, QPushButton, QWidget

from htcp_engine.files.exports import flat, xlsx
from htcp_engine.files.orders import stopping
from htcp_gui.sheets import commands, output
from htcp_gui.widgets import progress
from tests.gui.board.shop import heard
from tests.gui.hands import pick, press
from tests.makers import line, project


@pytest.fixture(params=["button", "escape"])
def cancel_half_way(request, monkeypatch):
    """The writing stalls at its second row or page, and the planner cancels once the bar shows that."""

    def stalling(items, total, before=0):
        for done, item in enumerate(stopping.counted(items, total, before)):
            if done == 1:
                assert stopping._stop.get().wait(60)
            yield item

    def look():
        bar = QApplication.activeModalWidget()
        if isinstance(bar, QProgressDialog) and bar.value() == 1 < bar.maximum():
            if request.param == "button":
                bar.findChild(QPushButton).click()
            else:
                QTest.keyClick(bar, Qt.Key.Key_Escape)

    for module in (xlsx, flat, output):
        monkeypatch.setattr(module, "counted", stalling)
    monkeypatch.setattr(progress, "PATIENCE", 0)
    timer = QTimer(interval=5, timeout=look)
    timer.start()
    yield
    timer.stop()


@pytest.fixture
def document(open_document):
    return open_document(project([line(name) for name in "ABC"], None, *(("F1", {name: 1}) for name in "ABC")))


@pytest.mark.parametrize(
    ("command", "suffix"),
    [(commands.export_workbook, "xlsx"), (commands.export_csv, "csv"), (commands.print_sheets, "pdf")],
)
@pytest.mark.usefixtures("cancel_half_way")
def test_a_cancelled_export_leaves_the_old_file_and_nothing_else(
    qtbot, document, answer, tmp_path, monkeypatch, command, suffix
):
    (folder := tmp_path / "out").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    (path := Path(folder, f"old.{suffix}")).write_text("old")
    qtbot.addWidget(parent := QWidget())
    said = heard(document.notice)
    if suffix == "pdf":
        answer(lambda dialog: (press("Release and save PDF…")(dialog), dialog.reject()))
    answer(pick(path))
    answer(press("Yes"))
    command(document, parent)
    assert (list(folder.iterdir()), path.read_text()) == ([path], "old")
    assert not any(charge.printed for charge in document.project.charges)
    assert said == (["Released 3 charges."] if suffix == "pdf" else [f"Cancelled. {path.name} was not written."])
