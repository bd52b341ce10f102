from datetime import timedelta

import pytest
from msgspec.structs import replace
from openpyxl import load_workbook
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from htcp_engine.project.execution.lifecycle import mark_printed, release
from htcp_gui.sheets import commands
from tests.gui.hands import pick, press
from tests.gui.paper import first_page_image, missing, page_texts
from tests.makers import START, furnace, line, project, settings


@pytest.fixture
def parent(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


def week():
    """Drafts 1 and 2 are loaded today, and Draft 3 tomorrow."""
    lines = [line("A"), line("B"), line("C", ready=START + timedelta(1))]
    shop = settings(furnace("F1"), furnace("F2"))
    return project(lines, shop, ("F1", {"A": 1}), ("F2", {"B": 1}), ("F1", {"C": 1}))


def button(text):
    """Presses it on the PDF's side, whatever printers there are."""

    def act(dialog):
        dialog.destination.setCurrentText("PDF file")
        press(text)(dialog)

    return act


def names(path):
    return [" ".join(page.split()[:2]) for page in page_texts(path)]


def states(document):
    return [charge.state for charge in document.project.charges]


def test_one_button_releases_todays_charges_and_prints_them(open_document, parent, answer, tmp_path):
    document = open_document(week())
    answer(button("Release and save PDF…"))
    answer(pick(tmp_path / "today.pdf"))
    commands.print_sheets(document, parent)
    assert names(tmp_path / "today.pdf") == ["Charge 1", "Charge 2"]
    assert "DRAFT" not in "".join(page_texts(tmp_path / "today.pdf"))
    assert [(c.state, c.printed) for c in document.project.charges] == [("released", 1), ("released", 1), ("draft", 0)]


def test_the_selection_prints_as_drafts_and_nothing_changes(open_document, parent, answer, tmp_path):
    document = open_document(week())
    document.select([3])
    answer(button("Save PDF as drafts…"))
    answer(pick(tmp_path / "one"))
    commands.print_sheets(document, parent)
    assert names(tmp_path / "one.pdf") == ["Draft 3"]
    assert not document.modified


def test_charges_are_ticked_and_the_paper_is_chosen_in_the_preview(open_document, parent, answer, tmp_path):
    def choose(dialog):
        press("All (3)")(dialog)
        dialog.charges.item(1).setCheckState(Qt.CheckState.Unchecked)
        dialog.paper.setCurrentText("Letter")
        assert dialog.summary.text().startswith("2 charges, 2 pages.")
        button("Save PDF as drafts…")(dialog)

    answer(choose)
    answer(pick(tmp_path / "two.pdf"))
    commands.print_sheets(open_document(week()), parent)
    assert names(tmp_path / "two.pdf") == ["Draft 1", "Draft 3"]
    assert first_page_image(tmp_path / "two.pdf", 72).width() == 612


def test_the_preview_shows_the_page_and_says_when_there_is_no_printer(open_document, parent, answer):
    def look(dialog):
        shown = dialog.view.viewport().grab().toImage()
        assert {0, 255} <= {shown.pixelColor(x, y).lightness() for x in range(shown.width()) for y in range(60, 90)}
        assert ("no printer" in dialog.summary.text()) == (dialog.destination.count() == 1)
        for row in range(2):
            dialog.charges.item(row).setCheckState(Qt.CheckState.Unchecked)
        assert not dialog.send_button.isEnabled()
        dialog.reject()

    answer(look)
    commands.print_sheets(open_document(week()), parent)


def test_letters_that_no_font_has_are_reported_before_printing(open_document, parent, answer):
    said = []
    answer(lambda dialog: (said.append(dialog.summary.text()), dialog.reject()))
    commands.print_sheets(open_document(project([line("A", note="é \U00018b00")], None, ("F1", {"A": 1}))), parent)
    assert "No font on this computer has 1 letter" in said[0]


def test_a_printer_that_has_gone_gets_a_message(open_document, parent, answer):
    def send(dialog):
        dialog.destination.addItem("Gone", "Gone")
        dialog.destination.setCurrentText("Gone")
        press("Print")(dialog)
        dialog.reject()

    document, said = open_document(release(week(), [1, 2])), []
    answer(send)
    answer(press("OK", said))
    commands.print_sheets(document, parent)
    assert '"Gone" is not there any more' in said[0]
    assert not any(charge.printed for charge in document.project.charges)


def test_a_charge_that_would_spoil_castings_is_not_released_by_printing(open_document, parent, answer):
    document, said = open_document(project([line("A", 5140)], None, ("F1", {"A": 1}))), []
    answer(lambda dialog: (button("Release and save PDF…")(dialog), dialog.reject()))
    answer(press("OK", said))
    commands.print_sheets(document, parent)
    assert "140 kg over" in said[0]
    assert states(document) == ["draft"]


def test_an_earlier_step_that_is_released_with_it_gets_its_sheet_too(open_document, parent, answer, tmp_path):
    document = open_document(project([line("A"), line("B", after="A")], None, ("F1", {"A": 1}), ("F1", {"B": 1})))
    document.select([2])
    answer(button("Release and save PDF…"))
    answer(press("Release them all"))
    answer(pick(tmp_path / "route.pdf"))
    commands.print_sheets(document, parent)
    assert names(tmp_path / "route.pdf") == ["Charge 1", "Charge 2"]


def test_a_read_only_project_offers_no_release(open_document, parent, answer):
    document, offered = open_document(week()), []
    document.read_only = "Someone else has it."
    answer(lambda dialog: (offered.append(dialog.release_button.isVisible()), dialog.reject()))
    commands.print_sheets(document, parent)
    assert offered == [False]


def test_sheets_that_changed_since_printing_come_up_first(open_document, parent, answer, tmp_path):
    document = open_document(mark_printed(release(week(), [1, 2, 3]), [1, 2, 3]))
    document.edit("Note", lambda old: replace(old, rows=(*old.rows[:2], old.rows[2].with_cell("note", "New"))))
    answer(button("Save PDF…"))
    answer(pick(tmp_path / "again.pdf"))
    commands.print_sheets(document, parent)
    assert names(tmp_path / "again.pdf") == ["Charge 3"]
    assert [charge.printed for charge in document.project.charges] == [1, 1, 2]


def test_with_no_plan_it_says_what_to_do(open_document, parent, answer):
    said = []
    answer(press("OK", said))
    commands.print_sheets(open_document(project([line("A")])), parent)
    assert "Press Plan" in said[0]


def test_the_run_list_has_a_page_for_each_furnace_of_the_day(open_document, parent, answer, tmp_path):
    answer(button("Save PDF…"))
    answer(pick(tmp_path / "list.pdf"))
    commands.print_run_list(open_document(release(week(), [1])), parent)
    first, second = page_texts(tmp_path / "list.pdf")
    assert first.startswith("Run list: F1 Mon 4 Jan 2027")
    assert missing(first, "1 rev 1 06:00 06:00 08:00 900 °C 2 h air 1 1,000 kg") == []
    assert "DRAFT" not in first
    assert "DRAFT, not released" in second


def test_a_busy_days_run_list_keeps_to_one_page(open_document, parent, answer, tmp_path):
    lines = [line(f"L{n}", hold_h=1) for n in range(18)]
    made = project(lines, None, *(("F1", {one.id: 1}) for one in lines))
    answer(button("Save PDF…"))
    answer(pick(tmp_path / "list.pdf"))
    commands.print_run_list(open_document(release(made, range(1, 19))), parent)
    (page,) = page_texts(tmp_path / "list.pdf")
    assert page.count("rev 1") == 18
    assert "23:00 Tue 00:00" in page


def test_the_run_list_shows_a_charge_on_each_day_that_it_holds_the_furnace(open_document, parent, answer, tmp_path):
    answer(lambda dialog: (dialog.day.setCurrentText("Every day"), button("Save PDF…")(dialog)))
    answer(pick(tmp_path / "list.pdf"))
    commands.print_run_list(open_document(project([line("A", hold_h=48)], None, ("F1", {"A": 1}))), parent)
    assert [page.split()[3] for page in page_texts(tmp_path / "list.pdf")] == ["Mon", "Tue", "Wed"]


@pytest.mark.parametrize(
    ("command", "sheet"),
    [(commands.export_workbook, "Charges"), (commands.export_orders, "Orders"), (commands.save_blank_workbook, "Help")],
)
def test_a_workbook_goes_where_it_is_asked_to(open_document, parent, answer, tmp_path, qtbot, command, sheet):
    document = open_document(week())
    answer(pick(tmp_path / "out"))
    with qtbot.waitSignal(document.notice) as notice:
        command(document, parent)
    assert notice.args == ["Saved out.xlsx."]
    assert sheet in load_workbook(tmp_path / "out.xlsx").sheetnames


@pytest.mark.parametrize("pdf", [False, True])
def test_a_folder_that_goes_away_gets_a_plain_message(open_document, parent, answer, tmp_path, pdf):
    def pick_and_lose(dialog):
        pick(tmp_path / "drive" / "out")(dialog)
        (tmp_path / "drive").rmdir()

    (tmp_path / "drive").mkdir()
    document, said = open_document(release(week(), [1, 2])), []
    if pdf:
        answer(lambda dialog: (button("Save PDF…")(dialog), dialog.reject()))
    answer(pick_and_lose)
    answer(press("OK", said))
    (commands.print_sheets if pdf else commands.export_csv)(document, parent)
    assert "its folder is missing, or the drive is not connected" in said[0]
    assert not document.modified
