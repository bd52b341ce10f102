import pytest

from htcp_engine.shop.amend import with_charges
from htcp_engine.shop.life import release
from htcp_engine.shop.row_edits import with_cells
from tests.makers import plan
from tests.order_files import CLEAN, text_file

HEAD, WO1, WO2, WO3 = CLEAN
TOMORROW = HEAD, WO1.replace("427.5", "430"), WO2, "WO4;3;80;900;air;2027-01-30"


@pytest.fixture(autouse=True)
def today(tmp_path, document, bring_in):
    """WO1 is released, and WO3 is in a draft."""
    bring_in(text_file(tmp_path, *CLEAN))
    charges = plan(document.standing.problem, ("F1", {"WO1": 2}), ("F1", {"WO3": 5}))
    document.edit("Plan", lambda project: release(with_charges(project, charges), [1]))


def ids(document):
    return [row.id for row in document.project.rows]


def test_tomorrows_file_opens_on_what_it_changes_and_is_one_click_and_one_undo(tmp_path, document, bring_in):
    def look(dialog):
        page = dialog.changes_page
        assert page.isVisible()
        assert page.summary.text() == "1 new, 1 changed, 1 unchanged, 1 removed"
        assert "It touches 2 charges. Already released: 1." in page.charges.text()
        assert page.listing.texts() == [
            ["Changed", "WO1", "Piece weight 427.5 kg → 430 kg", "Charge 1 (released)"],
            ["Missing", "WO3", "It leaves the order table, not yet treated.", "Draft 2"],
            ["New", "WO4", "3 × 80 kg, 900 °C, air, due 30 Jan 2027", ""],
        ]

    before = document.project
    assert bring_in(text_file(tmp_path, *TOMORROW), look)
    assert (ids(document), len(document.project.charges)) == (["WO1", "WO2", "WO4"], 1)
    document.undo_stack.undo()
    assert (document.project.rows, len(document.project.charges)) == (before.rows, 2)


def test_missing_lines_can_be_kept(tmp_path, document, bring_in, click):
    assert bring_in(text_file(tmp_path, *TOMORROW), lambda dialog: click(dialog, "Keep them"))
    assert ids(document) == ["WO1", "WO2", "WO3", "WO4"]


def test_another_list_is_previewed_first_and_takes_nothing_away(tmp_path, document, bring_in, click):
    path = text_file(tmp_path, "Job;Weight;Grade", "J1;5;WCB")
    assert bring_in(path, lambda dialog: click(dialog, "Next: the changes"))
    assert ids(document) == ["WO1", "WO2", "WO3", "J1"]


def test_a_line_whose_row_is_faulty_today_is_not_missing(tmp_path, document, bring_in):
    assert bring_in(text_file(tmp_path, HEAD, WO1, WO2, WO3.replace("468", "#N/A")))
    assert document.project.rows[2].cells["weight_kg"] == 468


def test_a_cell_that_the_planner_mended_is_no_fault_and_stays_unless_told(tmp_path, document, bring_in, click):
    document.edit("Type", lambda project: with_cells(project, {1: {"weight_kg": 2400}}))

    def look(dialog):
        assert dialog.changes_page.listing.texts() == [
            ["Your edit", "WO2", "Piece weight stays 2400 kg (the file has empty)", ""]
        ]

    assert bring_in(text_file(tmp_path, HEAD, WO1, WO2.replace("2394", ""), WO3), look)
    assert document.project.rows[1].cells["weight_kg"] == 2400
    overwrite = "Let the file overwrite the cells that I changed by hand"
    assert bring_in(text_file(tmp_path, *CLEAN), lambda dialog: click(dialog, overwrite))
    assert document.project.rows[1].cells["weight_kg"] == 2394


def test_what_happens_to_the_project_while_the_dialog_is_open_is_not_lost(tmp_path, document, bring_in):
    def meanwhile(dialog):
        document.edit("Type", lambda project: with_cells(project, {1: {"note": "rush"}}))

    assert bring_in(text_file(tmp_path, *TOMORROW), meanwhile)
    assert (ids(document), document.project.rows[1].cells["note"]) == (["WO1", "WO2", "WO4"], "rush")
