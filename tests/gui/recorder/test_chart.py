import subprocess
from datetime import date

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from htcp_engine.files.project_file import read_project
from htcp_engine.files.recorder.originals import FOLDER
from htcp_engine.project.reports.treatment_record import of_charge, treatment_record
from htcp_gui.history.model import remarks
from htcp_gui.history.record_pages import record_pages
from htcp_gui.sheets.pdf import pdf_bytes
from tests.charts import csv_text, cycle, finished
from tests.gui.hands import pick, press, wait_until


@pytest.fixture
def export(tmp_path):
    """Load B lags so far that the soak is too short."""
    minutes, path = np.arange(541), tmp_path / "run.csv"
    channels = {"Load A": cycle(minutes), "Load B": cycle(minutes, 90), "Spare": minutes * np.nan}
    path.write_text(csv_text(finished().history[0].charge.start, minutes, **channels), encoding="utf-8")
    return path


@pytest.fixture
def window(open_window):
    return open_window(finished())


def once_read(*acts):
    def act(dialog):
        for one in acts:
            wait_until(lambda: not dialog.busy)
            one(dialog)

    return act


def sign(why=""):
    def act(dialog):
        dialog.signature.by.setText("AB")
        dialog.signature.why.setText(why)

    return act


def untick_load_b(dialog):
    dialog.channels.item(1).setCheckState(Qt.CheckState.Unchecked)


def attach(window, answer, export):
    answer(pick(export))
    answer(once_read(sign(), press("Attach")))
    window.commands["chart"].trigger()
    return window.document.project.history[0]


def test_a_chart_is_attached_and_leaving_a_channel_out_later_needs_a_reason(window, answer, export):
    record, said = attach(window, answer, export), []
    assert (remarks(record, record.outcomes[0]), record.awaiting) == ("The chart shows that a limit was not kept.", 1)
    assert record.recording.left_out == ("Spare",)
    answer(once_read(untick_load_b, press("Replace"), sign("Came off the casting"), press("Replace")))
    answer(press("OK", said))
    window.history.chart.trigger()
    record = window.document.project.history[0]
    assert "reason" in said[0]
    assert (record.recording.findings[0].judgements, record.awaiting) == (("kept",) * 3, 0)
    assert "Load B" in record.corrections[-1].changes[0].old
    answer(once_read(press("Remove"), sign("Another furnace's"), press("Remove")))
    window.history.chart.trigger()
    record = window.document.project.history[0]
    assert (record.recording, len(record.corrections)) == (None, 3)


def test_a_dropped_file_that_is_no_chart_is_explained_and_changes_nothing(window, answer, tmp_path):
    (wrong := tmp_path / "orders.csv").write_text("Order,Weight\nW1,100\n")
    window.show_page("history")
    data, said, before = QMimeData(), [], window.document.project
    data.setUrls([QUrl.fromLocalFile(str(wrong))])
    rest = (Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    answer(once_read(lambda dialog: said.append(dialog.remark.text()), press("Cancel")))
    QApplication.sendEvent(window.history, QDragEnterEvent(QPointF(50, 90), *rest))
    QApplication.sendEvent(window.history, QDropEvent(QPointF(50, 90), *rest))
    wait_until(lambda: said)
    assert "orders.csv has no rows of readings" in said[0]
    assert window.document.project is before


def test_the_original_follows_the_project_and_is_given_back_only_if_it_is_unaltered(window, answer, export, tmp_path):
    attach(window, answer, export)
    for folder in ("first", "second"):
        (tmp_path / folder).mkdir()
        assert window.files.save_as(tmp_path / folder / "shop.htcp")
    (copy,) = (tmp_path / "second" / FOLDER).iterdir()
    assert copy.read_bytes() == export.read_bytes()
    assert read_project(window.document.path).history == window.document.project.history
    answer(once_read(press("Save the original…"), press("Cancel")))
    answer(pick(tmp_path / "back.csv"))
    window.history.chart.trigger()
    assert (tmp_path / "back.csv").read_bytes() == export.read_bytes()


@pytest.mark.parametrize("cause", ["has been altered", "is missing"])
def test_a_spoilt_original_is_named_and_the_same_file_mends_it(window, answer, export, tmp_path, cause):
    window.files.save_as(tmp_path / "shop.htcp")
    export.write_bytes(export.read_bytes() + b"\n")  # unlike any that waits for a project's first save
    record, said = attach(window, answer, export), []
    (copy,) = (tmp_path / FOLDER).iterdir()
    copy.unlink() if cause == "is missing" else copy.write_text("Time,Load")
    answer(once_read(lambda dialog: said.append(dialog.remark.text()), press("Other files…"), press("Cancel")))
    answer(pick(export))
    window.history.chart.trigger()
    assert cause in said[0]
    assert copy.read_bytes() == export.read_bytes()
    assert window.document.project.history[0] is record


def test_the_printed_record_has_the_chart_its_findings_its_hash_and_the_survey(open_window, answer, export, tmp_path):
    window = open_window(finished(survey_date=date(2026, 12, 1), survey_valid_months=6))
    record, project = attach(window, answer, export), window.document.project
    pages = record_pages("W", treatment_record(project, of_charge(record), None), project.settings, "A4")
    (pdf := tmp_path / "record.pdf").write_bytes(pdf_bytes(pages, pages[0].format, "W", project.start))
    text = " ".join(subprocess.check_output(["pdftotext", pdf, "-"], text=True).split())
    hashed = record.recording.originals[0].sha256
    for words in (
        "Load B",
        "Soak not kept: 2 h 30 min",
        hashed,
        "1 Dec 2026, valid until 1 Jun 2027",
        "left out: Spare",
    ):
        assert words in text


def test_an_average_and_the_room_start_unticked_and_the_record_names_them(window, answer, export):
    minutes = np.arange(541)
    channels = {"Load": cycle(minutes), "Average": cycle(minutes), "Ambient": np.full(541, 18.5)}
    export.write_text(csv_text(finished().history[0].charge.start, minutes, **channels), encoding="utf-8")
    chart = attach(window, answer, export).recording
    assert (chart.left_out, chart.findings[0].judgements) == (("Average", "Ambient"), ("kept",) * 3)
