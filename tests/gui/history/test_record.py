from datetime import timedelta
from pathlib import Path

import pytest
from msgspec.structs import replace
from openpyxl import load_workbook
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolButton

from htcp_engine.files.backups import backups_of
from htcp_engine.files.project_file import read_project
from htcp_engine.model.charge import Entries
from htcp_engine.project.execution.results import correct
from htcp_engine.project.orders.amend import with_rows
from htcp_gui.lifecycle.results_dialog import ResultsDialog
from htcp_gui.report.dialog import ReportDialog
from htcp_gui.settings.logo_field import LogoField
from tests.gui.hands import pick, press
from tests.gui.keyboard import focus_on, write
from tests.gui.paper import missing, page_texts, poppler
from tests.makers import START
from tests.tested import measured, out

LATER = START + timedelta(days=1)


@pytest.fixture
def history(open_window):
    """The main window, on its History page."""

    def history(project, search=""):
        window = open_window(project)
        window.document.clock = lambda: LATER
        window.document.page_wanted.emit("history")
        page = window.pages["history"]
        QTest.keyClicks(page.search, search)
        page.refresh()
        return window, page

    return history


@pytest.fixture
def printed(answer, tmp_path):
    def printed(page, choose=lambda dialog: None):
        path = tmp_path / f"record {len(list(tmp_path.glob('*.pdf')))}.pdf"
        answer(lambda dialog: (choose(dialog), press("Save PDF…")(dialog)))
        answer(pick(path))
        button = next(one for one in page.findChildren(QToolButton) if one.defaultAction() is page.print_record)
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)
        return " ".join(page_texts(path))

    return printed


def with_entries(made, **entries):
    record = made.history[-1]
    return correct(made, replace(record, charge=replace(record.charge, entries=Entries(**entries))), "CD", LATER)


def test_searching_for_a_heat_prints_its_whole_record(history, printed):
    _, page = history(measured(measured(out(), "180 HB"), "290 HB", "Ground deeper"), "5521")
    text = printed(page)
    assert not missing(
        text,
        *("Heat 5521", "GEAR-H · harden · Charge 1", "PUMP-T · temper · Charge 2", "PO 5521", "HT7 rev. C"),
        *("590 °C (575–605 °C)", "269-321 HB – 290 HB Kept", "by AB (Ground deeper)", "180 HB → 290 HB"),
        *("NOT COMPLETE. 0 pieces finished. 4 awaiting test.", "Signature", "claims no standard"),
    )
    assert "RING" not in text


def test_a_click_on_the_tab_is_all_it_takes_before_the_heat_is_typed(open_window, printed):
    window = open_window(out())
    focus_on(window)
    tabs = window.history.parentWidget().parentWidget()
    bar = tabs.tabBar()
    QTest.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(tabs.indexOf(window.history)).center())
    write("5522")
    window.history.refresh()
    assert "Heat 5522" in printed(window.history)


def test_restoring_a_backup_keeps_a_correction_that_was_never_saved(history, tmp_path):
    window, _ = history(out())
    window.files.save_as(tmp_path / "shop.htcp")
    window.document.edit("Test", lambda project: measured(project, "180 HB"))
    window.files.restore(backups_of(tmp_path / "shop.htcp")[0])
    entered, restored = window.document.project.history[-1].corrections
    assert (entered.changes[0].new, restored.changes[0].old, restored.through) == ("180 HB", "180 HB", "backup")


def test_one_customers_record_names_no_other_customer_or_order(history, printed):
    made = with_entries(
        measured(measured(out(), "180 HB"), "290 HB", "Ground deeper"), deviations="Acme's gear-t fell."
    )
    _, page = history(made, "charge 2")
    text = printed(page, lambda dialog: dialog.customer.setCurrentText("Borealis"))
    assert not missing(text, "PUMP-T", "RING-T", "[another order]'s [another order] fell.", "has 1 of its 2 treatments")
    assert not [word for word in ("gear", "acme", "180", "ground") if word in text.casefold()]


def test_a_step_whose_row_was_deleted_is_still_missed(history, printed):
    made = out()
    _, page = history(with_rows(replace(made, history=made.history[:1]), []), "RING")
    assert not missing(printed(page), "NOT COMPLETE", "The step after RING-H has no record for 4 of its pieces.")


def test_a_record_of_format_1_says_what_it_lacks(history, printed):
    _, page = history(read_project(Path(__file__).parents[2] / "engine/files/saved/version-1.htcp"))
    assert not missing(printed(page), "Temperature not recorded", "Recorded with HTCP 1.0", "Chart: K-17")


def test_the_logo_is_kept_in_the_settings_and_printed(history, printed, answer, qtbot, tmp_path):
    picture, table, said = QImage(2400, 400, QImage.Format.Format_RGB32), {}, []
    picture.fill(Qt.GlobalColor.blue)
    picture.save(str(tmp_path / "logo.png"))
    (tmp_path / "text.png").write_text("no picture")
    qtbot.addWidget(field := LogoField(table, "logo"))
    for act in (pick(tmp_path / "logo.png"), pick(tmp_path / "text.png"), press("OK", said)):
        answer(act)
    field.choose.click()
    field.choose.click()
    assert "text.png can't be read as a picture" in said[0]
    made = out()
    _, page = history(replace(made, settings=replace(made.settings, shop=replace(made.settings.shop, **table))))
    printed(page)
    assert poppler("pdfimages", "-list", tmp_path / "record 0.pdf").split(b"\n")[2].split()[3:5] == [b"600", b"100"]


def test_the_banner_leads_to_the_tests_and_a_bad_reading_passes_only_with_a_concession(history, answer):
    def enter(dialog):
        gear, pump = dialog.grid.rows["GEAR-T"], dialog.grid.rows["PUMP-T"]
        QTest.keyClicks(pump.hardness, "29,5; 31")
        QTest.keyClicks(gear.hardness, "180")
        assert (gear.passed.value(), gear.objection.text()) == (0, "180 HB is outside the limits, 269-321 HB.")
        QTest.keyClicks(gear.concession, "C-12, J. Doe")
        QTest.keyClicks(dialog.entries.bath, "35")
        press("Record")(dialog)
        assert "name" in dialog.fault.text()
        QTest.keyClicks(dialog.by, "AB")
        press("Record")(dialog)

    window, _ = history(out())
    window.banner.refresh()
    assert window.banner.notices[0].text == "Charge 2 is out and awaiting test."
    answer(enter)
    window.banner.button.click()
    record = window.document.project.history[-1]
    assert [(one.passed, one.hardness) for one in record.outcomes] == [(4, "180 HB"), (4, "29,5; 31 HRC"), (4, "")]
    assert record.charge.entries == Entries(bath_c=35)


def test_the_form_changes_nothing_by_being_opened(open_document, qtbot):
    made = with_entries(out(), deviations="Door stuck.\nFan failed.", bath_c=31.26, transfer_s=0, loaded_by="CD")
    made = replace(made, settings=replace(made.settings, shop=replace(made.settings.shop, units="imperial")))
    for record in made.history:
        qtbot.addWidget(dialog := ResultsDialog(open_document(made), None, record))
        assert dialog.record() == record
        assert dialog.grid.rows[record.outcomes[0].id].concession.isVisibleTo(dialog) == bool(record.awaiting)


@pytest.mark.parametrize("way", ["undo", "backup"])
def test_a_saved_reading_cant_be_made_to_vanish(history, printed, tmp_path, way):
    window, page = history(out(), "GEAR")
    document, path = window.document, tmp_path / "shop.htcp"
    assert window.files.save_as(path)
    (earlier,) = backups_of(path)
    document.edit("Test", lambda made: measured(made, "170 HB"))
    document.undo_stack.undo()
    assert not document.project.history[-1].corrections  # a slip that was never saved
    document.edit("Test", lambda made: measured(made, "180 HB"))
    assert window.files.save()
    document.undo_stack.undo() if way == "undo" else window.files.restore(earlier)
    document.edit("Test", lambda made: measured(made, "290 HB"))
    assert window.files.save()
    document.load(read_project(path), path)
    page.refresh()
    assert not missing(printed(page), "Hardness: 180 HB → –", "Undo, after" if way == "undo" else "backup was restored")


def test_the_history_and_the_report_go_to_excel_as_figures(history, answer, qtbot, tmp_path):
    window, page = history(measured(measured(out(), "180 HB"), "290 HB", "=1+1"), "GEAR-T")
    answer(pick(tmp_path / "history.xlsx"))
    page.export.trigger()
    book = load_workbook(tmp_path / "history.xlsx")
    head, row = book["Results"].values
    line = dict(zip(head, row, strict=True))
    assert [line[name] for name in ("Passed", "Hardness", "Specified: Highest temperature (°C)")] == [4, "290 HB", 605]
    assert ("=1+1", "GEAR-T", "Hardness", "180 HB", "290 HB") in [row[3:] for row in book["Corrections"].values]
    assert {cell.data_type for cell in book["Corrections"]["D"]} <= {"s", "inlineStr"}
    qtbot.addWidget(report := ReportDialog(window.document, None))
    report.show()
    answer(pick(tmp_path / "report.xlsx"))
    press("Export…")(report)
    done = dict(zip(*load_workbook(tmp_path / "report.xlsx")["Work done"].values, strict=True))
    assert (done["Furnace"], done["Charges"], done["Weight (kg)"]) == ("F1", 2, 2400)
