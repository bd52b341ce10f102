import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication

from htcp_gui.core.worker import finish_workers
from htcp_gui.study import show_study
from htcp_gui.study.dialog import StudyDialog
from tests.gui.hands import pick, press, wait_until
from tests.makers import line, problem, project
from tests.published import article_sample

LEFT = Qt.MouseButton.LeftButton
COMPILING = 300_000  # milliseconds


@pytest.fixture
def opened(qtbot):
    def open_dialog(asked, runs=2):
        dialog = StudyDialog(asked)
        qtbot.addWidget(dialog)
        dialog.show()
        dialog.runs.setValue(runs)
        qtbot.mouseClick(dialog.run_button, LEFT)
        return dialog

    return open_dialog


@pytest.fixture
def studied(qtbot, opened):
    def run(asked=None):
        dialog = opened(asked or article_sample(100, generations=30))
        qtbot.waitUntil(lambda: not dialog.running, timeout=COMPILING)
        return dialog

    return run


def test_it_shows_both_tables_with_the_best_set_chosen(studied):
    dialog = studied()
    assert dialog.sets.rowCount() == dialog.results.rowCount() == 15
    assert dialog.summary.text().startswith("Mean fitness over 15 sets, 2 runs each")
    assert dialog.chosen is dialog.study.winner


def test_a_click_on_a_set_shows_its_curves_and_its_best_charge(qtbot, studied):
    dialog = studied()
    dialog.results.scrollToTop()
    qtbot.mouseClick(
        dialog.results.viewport(), LEFT, pos=dialog.results.visualItemRect(dialog.results.item(2, 1)).center()
    )
    one = dialog.study.sets[2]
    assert dialog.sets.currentRow() == 2
    assert tuple(dialog.curves.best.iga.getData()[1]) == one.iga.best_curve
    assert tuple(dialog.curves.mean.ga.getData()[1]) == one.ga.mean_curve
    names = [dialog.charge.item(row, 0).text() for row in range(dialog.charge.rowCount())]
    assert names == [spec.line.id for spec, _ in one.charge.contents]


def test_ctrl_c_copies_the_whole_table_with_the_users_decimal_mark(qtbot, studied):
    dialog, before = studied(), QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    qtbot.keyClick(dialog.results, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    QLocale.setDefault(before)
    headings, first, *rest = (row.split("\t") for row in QApplication.clipboard().text().splitlines())
    assert (headings[2], first[2], len(rest)) == (
        "GA best",
        f"{dialog.study.sets[0].ga.best:.4f}".replace(".", ","),
        14,
    )


def test_the_export_has_real_numbers_and_an_id_stays_text(qtbot, studied, answer, tmp_path):
    dialog = studied(problem([line("=1+1", 4000)]))
    answer(pick(tmp_path / "study.xlsx"))
    qtbot.mouseClick(dialog.export_button, LEFT)
    book = load_workbook(tmp_path / "study.xlsx")
    assert book.sheetnames == ["Candidate sets", "GA beside IGA", "Best charge", "Curves"]
    assert book["GA beside IGA"]["C2"].value == pytest.approx(dialog.study.sets[0].ga.best)
    assert (book["Best charge"]["A2"].value, book["Best charge"]["A2"].data_type) == ("=1+1", "s")
    assert book["Curves"].max_row == 502


def test_stop_ends_a_long_study(qtbot, opened):
    dialog = opened(article_sample(generations=10**6), runs=1000)
    qtbot.waitUntil(lambda: dialog.summary.text().startswith("Running"), timeout=COMPILING)
    assert not dialog.runs.isEnabled()
    press("Stop")(dialog)
    wait_until(lambda: not dialog.running)
    assert dialog.summary.text() == "Stopped before a set was done."
    assert not dialog.export_button.isEnabled()


def test_orders_that_are_all_on_hold_have_no_set(studied):
    assert "no set" in studied(problem([line("A", on_hold=True)])).summary.text()


def test_closing_it_during_the_run_is_safe_and_changes_nothing(open_document, answer):
    document = open_document(project([line("A"), line("B")]))
    answer(press("Close"))
    show_study(document, None)
    finish_workers()
    assert not document.modified
