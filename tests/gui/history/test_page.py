import subprocess
from datetime import timedelta

import pytest
from PySide6.QtTest import QTest

from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import done_as_planned, record_results
from htcp_gui.history import HistoryPage
from htcp_gui.history.model import COLUMNS
from tests.gui.hands import pick, press
from tests.makers import START
from tests.week import harden_and_temper, results_of


@pytest.fixture
def page(open_document, qtbot):
    hardened = done_as_planned(release(harden_and_temper(), [1, 2]), [1])
    document = open_document(
        record_results(hardened, results_of(hardened, 2, retreat=1, hardness="241 HB", note="<b>Soft</b>"))
    )
    document.now = lambda: START + timedelta(days=1)
    page = HistoryPage(document)
    qtbot.addWidget(page)
    page.show()
    return page


def column(page, heading):
    place = [one.heading for one in COLUMNS].index(heading)
    return [page.model.index(row, place).data() for row in range(page.model.rowCount())]


def test_the_latest_comes_first_and_typing_narrows_the_list(page):
    assert column(page, "Remarks") == ["<b>Soft</b> · Treated again as T-R1", ""]
    QTest.keyClicks(page.search, "charge 1")
    assert column(page, "Order") == ["H"]
    QTest.keyClicks(page.search, "9")
    assert column(page, "Order") == []
    assert not page.print_record.isEnabled()


def test_an_orders_record_has_every_step_and_says_what_is_still_to_do(page, answer, tmp_path):
    answer(press("Save PDF…"))
    answer(pick(tmp_path / "record.pdf"))
    page.print_record.trigger()
    text = " ".join(subprocess.check_output(["pdftotext", "-layout", tmp_path / "record.pdf", "-"], text=True).split())
    for words in ("H77", "900 °C", "620 °C", "241 HB", "<b>Soft</b>", "3 pieces finished", "Still to treat: 1 of T-R1"):
        assert words in text


def test_a_record_is_corrected_in_the_form_that_made_it(page, answer):
    def scrap_instead(dialog):
        dialog.grid.rows["T"].retreat.setValue(0)
        dialog.grid.rows["T"].scrapped.setValue(1)
        dialog.by.setText("AB")
        dialog.why.setText("Cracked")
        press("Record")(dialog)

    answer(scrap_instead)
    page.correct.trigger()
    assert (column(page, "Scrapped"), column(page, "Hardness")) == (["1", ""], ["241 HB", ""])
    assert page.document.state.problem.lines == ()


def test_a_read_only_project_can_be_printed_but_not_corrected(page):
    page.document.load(page.document.project, read_only="A colleague has it open.")
    assert (page.print_record.isEnabled(), page.correct.isEnabled()) == (True, False)
