import pytest

from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import done_as_planned
from htcp_engine.project.orders.amend import with_charges
from htcp_engine.project.orders.row_edits import with_cells
from tests.makers import plan
from tests.order_files import CLEAN, text_file

HEAD, WO1, WO2, WO3 = CLEAN
TOMORROW = HEAD, WO1.replace("427.5", "430"), WO2, "WO4;3;80;900;air;2027-01-30"


@pytest.fixture(autouse=True)
def today(tmp_path, document, bring_in):
    """WO1 is released, and WO3 is in a draft."""
    bring_in(text_file(tmp_path, *CLEAN))
    charges = plan(document.state.problem, ("F1", {"WO1": 2}), ("F1", {"WO3": 5}))
    document.edit("Plan", lambda project: release(with_charges(project, charges), [1]))


def ids(document):
    return [row.id for row in document.project.rows]


def test_tomorrows_file_opens_on_what_it_changes_and_is_one_click_and_one_undo(tmp_path, document, bring_in):
    def look(dialog):
        page = dialog.changes_page
        assert page.isVisible()
        assert page.summary.text() == "1 new, 1 changed, 1 unchanged, 1 removed"
        assert "It touches 2 charges. Charge 1 is already released." in page.charges.text()
        assert page.listing.texts() == [
            [
                "Off the plan",
                "WO3",
                "12 untreated pieces are taken off the plan: it is no longer in the file.",
                "Draft 2",
            ],
            ["Changed", "WO1", "Piece weight 427.5 kg → 430 kg", "Charge 1 (released)"],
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


def erp_file(folder, *figures):
    """For each order: ordered, open and status."""
    rows = (f"{line};{text}" for line, text in zip(("WO1;427.5", "WO2;2394", "WO3;468"), figures, strict=True))
    return text_file(folder, "Order No;Weight (kg);Qty Ord;Qty Open;Status;Temp (C);Cooling", *map(treated_as, rows))


def treated_as(row):
    return ";".join((row, *next(line for line in CLEAN if line[:3] == row[:3]).split(";")[3:5]))


def said(dialog, kind):
    return {order: text for first, order, text, _ in dialog.changes_page.listing.texts() if first == kind}


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ("12;9;", "3 untreated pieces are taken off the plan: the file has 9 open, fewer than our records explain."),
        ("11;;", "1 untreated piece is taken off the plan: the file lowers the quantity."),
        ("12;0;", "12 untreated pieces are taken off the plan: the file has it as no longer open."),
        ("12;12;Cancelled", "12 untreated pieces are taken off the plan: the file has it as cancelled."),
        ("12;12;On hold", "12 untreated pieces are taken off the plan: the file puts it on hold."),
    ],
)
def test_untreated_pieces_never_leave_without_those_words(tmp_path, bring_in, click, figures, words):
    def look(dialog):
        click(dialog, "Next: the changes")
        page = dialog.changes_page
        assert said(dialog, "Off the plan") == {"WO3": words}
        assert page.off_plan.isVisible() and page.off_plan.text() == words.split(":")[0] + ", in 1 order."

    assert bring_in(erp_file(tmp_path, "2;2;", "1;1;", figures), look)


def test_the_planner_may_keep_the_pieces_and_sees_where_the_erp_lags(tmp_path, document, bring_in, click):
    def keep(dialog):
        click(dialog, "Next: the changes")
        click(dialog, "Keep untreated pieces on the plan where the file has fewer")
        assert not dialog.changes_page.off_plan.isVisible()
        assert said(dialog, "Open pieces") == {
            "WO1": "The file has 2 open, our records 0. Not booked yet? For new castings, raise Pieces.",
            "WO3": "The file has 9 open. All 12 stay on the plan.",
        }

    document.edit("Done", lambda project: done_as_planned(project, [1]))
    assert bring_in(erp_file(tmp_path, "2;2;", "1;1;", "12;9;"), keep)
    assert {line.id: line.quantity for line in document.state.problem.lines} == {"WO2": 1, "WO3": 12}


def test_a_line_after_one_that_was_done_before_its_first_import_is_planned(tmp_path, document, bring_in, click):
    def look(dialog):
        click(dialog, "Next: the changes")
        assert dialog.changes_page.summary.text() == "1 new, 3 missing but kept, 1 with no open pieces"

    rows = "Order;Qty Open;After;Weight (kg);Temp (C);Cooling", "H;0;;50;900;water", "T;6;H;50;600;air"
    assert bring_in(text_file(tmp_path, *rows), look)
    assert (ids(document)[3:], document.state.book.faults) == (["T"], {})
