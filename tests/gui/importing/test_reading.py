from datetime import date, datetime

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from htcp_engine.files.project_file import pack, unpack
from htcp_engine.model.choices import Choices
from htcp_gui.importing import import_orders, import_text
from htcp_gui.importing.reading import OrderWishes, read
from tests.gui.hands import pick, press
from tests.gui.importing.outcome import asked, held
from tests.order_files import CLEAN, HEADINGS, ROWS, column_in, lines_in, refusal_of, text_file, with_column, xlsx_file


def test_a_chosen_file_comes_in_as_one_step_of_undo(tmp_path, document, answer):
    path, notices = text_file(tmp_path, *CLEAN), []
    document.notice.connect(notices.append)
    answer(pick(path))
    answer(press("Import"))
    assert import_orders(document, None)
    assert tuple(document.state.book.lines.values()) == lines_in(path)
    assert notices == ["Imported 3 orders: 3 new."]
    document.undo_stack.undo()
    assert document.project.rows == ()


def test_the_file_stands_row_for_row_beside_the_lines_as_read(tmp_path, bring_in):
    def look(dialog):
        assert dialog.file_page.file.texts()[2] == ["A", "lcc", "100", "17/01/2027"]
        assert [row[:6] for row in dialog.file_page.lines.texts()] == [
            ["skipped", "", "", "", "", ""],
            ["headings", "", "", "", "", ""],
            ["A", "1", "45.36", "910 → 630", "water → air", "17 Jan 2027"],
        ]
        buttons = [button.text() for button in dialog.file_page.header.buttons]
        assert buttons == ["Order", "Grade", "Piece weight (lb)", "Due"]

    assert bring_in(text_file(tmp_path, "Open orders", "Job;Alloy;Wt (lb);Due", "A;lcc;100;17/01/2027"), look)


def test_cancel_changes_nothing_and_remembers_nothing(tmp_path, document, bring_in, click):
    path = with_column(tmp_path, 5, "Due", "03/04/2027")
    assert not bring_in(path, lambda dialog: click(dialog, "Day first: 3 Apr 2027"), "Cancel")
    assert not document.modified
    assert "ambiguous" in refusal_of(path)


def test_an_unreadable_file_gets_a_message(tmp_path, document, answer):
    said = []
    answer(press("OK", said))
    assert not import_orders(document, None, text_file(tmp_path, "%PDF-1.7"))
    assert "it is a PDF document" in said[0]


def test_a_read_only_project_refuses_at_once(tmp_path, document, qtbot):
    document.read_only = "Someone else has it open."
    with qtbot.waitSignal(document.refused):
        assert not import_orders(document, None, text_file(tmp_path, *CLEAN))


def test_what_is_open_must_be_answered_and_is_remembered_for_the_commands(tmp_path, document, bring_in, click):
    path = text_file(tmp_path, "Order;Weight;Temp;Cooling;Due", "A;1.250;1652;oil 60C;03/04/2027")

    def settle(dialog):
        for words in ("°F", "Thousands mark: 1250", "Month first: 4 Mar 2027"):
            assert not dialog.go.isEnabled()
            click(dialog, words)
        click(dialog, "It means oil")
        assert asked(dialog) == ['The cooling "oil 60C" is read as oil.']

    assert bring_in(path, settle)
    (line,) = lines_in(path)
    assert (line.weight_kg, line.temperature_c, line.cooling, line.due) == (1250, 900, "oil", date(2027, 3, 4))
    assert document.state.book.lines == {"A": line}


def test_remembered_choices_can_be_set_aside(tmp_path, bring_in, click):
    path = text_file(tmp_path, *CLEAN)
    assert bring_in(path, lambda dialog: click(dialog, "Pieces", "Not used"))
    assert column_in(path, "quantity") == [1, 1, 1]
    assert bring_in(path, lambda dialog: [click(dialog, "Start afresh"), click(dialog, "Next: the changes")])
    assert column_in(path, "quantity") == [2, 1, 12]


def test_a_double_click_does_not_answer_the_question_that_moves_up(tmp_path, bring_in, qtbot):
    def twice(dialog):
        button = dialog.file_page.questions.lines[0].findChild(QPushButton)
        qtbot.mouseDClick(button, Qt.MouseButton.LeftButton)
        qtbot.mouseRelease(button, Qt.MouseButton.LeftButton)
        assert len(asked(dialog)) == 1

    assert not bring_in(with_column(tmp_path, 5, "Due", "03/04/2027"), twice, "Cancel")


def test_an_answer_can_be_changed(tmp_path, document, bring_in, click, qtbot):
    def correct(dialog):
        click(dialog, "Day first: 3 Apr 2027")
        qtbot.keyClick(dialog.file_page.bar.dates, Qt.Key.Key_Down)

    assert bring_in(with_column(tmp_path, 5, "Due", "03/04/2027"), correct)
    assert held(document, "due") == ["2027-03-04"]


def test_what_todays_dates_showed_settles_tomorrows_but_never_overrules_them(tmp_path, bring_in):
    assert bring_in(with_column(tmp_path, 5, "Due", "17/01/2027"))
    assert column_in(with_column(tmp_path, 5, "Due", "03/04/2027"), "due") == [date(2027, 4, 3)]
    assert column_in(with_column(tmp_path, 5, "Due", "03/04/2027", "01/17/2027"), "due")[0] == date(2027, 3, 4)


def test_a_remembered_decimal_mark_gives_way_to_what_another_column_shows_today(tmp_path, bring_in):
    head = "Order;Weight;Hold (h);Grade"
    assert bring_in(text_file(tmp_path, head, "A;12.5;2;WCB"))
    assert column_in(text_file(tmp_path, head, "A;1.250;2;WCB"), "weight_kg") == [1.25]
    assert column_in(text_file(tmp_path, head, "A;1.250;2,5;WCB"), "weight_kg") == [1250]


def test_dates_that_excel_swapped_are_swapped_back(tmp_path, document, bring_in, click):
    path = xlsx_file(tmp_path, [HEADINGS, [*ROWS[0][:5], datetime(2027, 4, 2)], [*ROWS[1][:5], "17/01/2027"]])
    assert bring_in(path, lambda dialog: click(dialog, "No, swap them back"))
    assert held(document, "due") == ["2027-02-04", "2027-01-17"]


def test_columns_and_units_can_be_set_by_hand_in_any_language(tmp_path, document, bring_in, click):
    path = text_file(tmp_path, "Pedidos abiertos", "Pedido;Peso;Acero;Cliente", "A;2;WCB;Uno")

    def explain(dialog):
        for column, entries in enumerate([["Order"], ["Piece weight"], ["Grade"], ["About the casting", "Customer"]]):
            click(dialog, dialog.file_page.header.buttons[column], *entries)
        click(dialog, "Piece weight (kg)", "In t")

    assert bring_in(path, explain)
    assert [(one.id, one.weight_kg, one.temperature_c, one.customer) for one in lines_in(path)] == [
        ("A", 2000, 920, "Uno")
    ]


def test_a_weight_can_be_made_the_total_weight(tmp_path, document, bring_in, click):
    assert bring_in(text_file(tmp_path, *CLEAN), lambda dialog: click(dialog, "Piece weight (kg)", "Total weight"))
    assert held(document, "weight_kg") == [213.75, 2394, 39]


def test_a_file_without_headings_loses_no_row(tmp_path, document, bring_in, click):
    def explain(dialog):
        assert dialog.file_page.bar.head_row.text() == "none"
        for button, entry in zip(
            dialog.file_page.header.buttons, ["Order", "Pieces", "Piece weight", "Grade"], strict=True
        ):
            click(dialog, button, entry)

    assert bring_in(text_file(tmp_path, "A;1;50;WCB", "B;2;60;WCB"), explain)
    assert held(document, "id") == ["A", "B"]


def test_an_id_may_be_made_of_order_and_position(tmp_path, document, bring_in, click):
    path = text_file(tmp_path, "Order;Pos;Weight;Grade", "4711;10;5;WCB", "4711;20;5;WCB")
    assert bring_in(path, lambda dialog: click(dialog, "Add it to the order number"))
    assert held(document, "id") == column_in(path, "id") == ["4711-10", "4711-20"]


def test_another_pc_reads_the_file_as_the_project_did(tmp_path, document, bring_in, click, monkeypatch):
    def explain(dialog):
        click(dialog, "Add it to the order number")
        click(dialog, "Put them on hold")

    rows = "Order;Pos;Weight;Grade;Note", "4711;10;5;WCB;", "4711;20;5;WCB;ON HOLD - NCR 7"
    assert bring_in(text_file(tmp_path, *rows), explain)
    document.edit("Open", lambda project: unpack(pack(project), tmp_path))
    monkeypatch.setenv("HTCP_HOME", str(tmp_path / "another PC"))
    assert bring_in(text_file(tmp_path, *rows, "4712;10;5;WCB;ON HOLD - NCR 7"))
    assert held(document, "id") == ["4711-10", "4711-20", "4712-10"]
    assert [row.cells.get("on_hold") for row in document.project.rows] == [None, True, True]


def test_other_headings_do_not_bring_the_same_orders_in_under_shorter_numbers(tmp_path, document, bring_in, click):
    path = text_file(tmp_path, "Order;Pos;Weight;Grade", "4711;10;5;WCB", "4711;20;5;WCB", "4712;10;5;WCB")
    assert bring_in(path, lambda dialog: click(dialog, "Add it to the order number"))
    path = text_file(tmp_path, "Order;Note;Pos;Weight;Grade", "4711;;20;5;WCB", "4712;;10;5;WCB")
    afresh = read(OrderWishes(path, choices=Choices()), document.project, document.now())
    assert "come in a second time" in afresh.cautions[0].text
    assert bring_in(path, lambda dialog: click(dialog, "Next: the changes"))
    assert held(document, "id") == ["4711-20", "4712-10"]


def test_longer_numbers_than_the_project_has_get_a_warning(tmp_path, document, bring_in, click):
    rows = "Order;Pos;Weight;Grade", "4711;10;5;WCB"
    assert bring_in(text_file(tmp_path, *rows))

    def add_position(dialog):
        click(dialog, "Add it to the order number")
        assert "such as 4711 for 4711-10" in dialog.session.reading.cautions[0].text
        click(dialog, "Next: the changes")

    assert bring_in(text_file(tmp_path, *rows, "4711;20;5;WCB"), add_position)


def test_a_sheet_is_asked_for_and_remembered_until_another_appears(tmp_path, document, bring_in, click):
    sheets = {"Week 1": [HEADINGS, ROWS[0]], "Week 2": [HEADINGS, ROWS[1]]}
    path = xlsx_file(tmp_path, sheets)
    assert bring_in(path, lambda dialog: click(dialog, "Week 2"))
    assert held(document, "id") == column_in(path, "id") == ["WO2"]
    assert "several sheets" in refusal_of(xlsx_file(tmp_path, sheets | {"Week 3": [HEADINGS, ROWS[2]]}))


def test_faults_are_listed_and_the_good_rows_come_in_without_them(tmp_path, document, bring_in, qtbot):
    def look(dialog):
        page = dialog.file_page
        assert page.remarks.texts() == [
            ["Row 5: Piece weight must be above 0."],
            ["Row 6: The id WO1 is used twice: it is already in row 2."],
        ]
        assert dialog.status.text() == "3 orders read, and 2 rows with faults: 2 will be left out."
        place = page.remarks.visualRect(page.remarks.model().index(1, 0)).center()
        qtbot.mouseClick(page.remarks.viewport(), Qt.MouseButton.LeftButton, pos=place)
        assert page.file.currentIndex().row() == page.lines.currentIndex().row() == 5

    assert bring_in(text_file(tmp_path, *CLEAN, "WO4;1;0;900;air", "WO1;1;5;900;air"), look)
    assert held(document, "id") == ["WO1", "WO2", "WO3"]


def test_faulty_rows_can_come_in_to_be_mended_but_never_a_second_use_of_an_id(tmp_path, document, bring_in, click):
    path = text_file(tmp_path, *CLEAN, "WO4;1;heavy;900;air", "WO1;1;5;900;air")
    assert bring_in(path, lambda dialog: click(dialog, "Take faulty rows too, to mend in the table"))
    assert held(document, "id") == ["WO1", "WO2", "WO3", "WO4"]
    assert document.project.rows[3].unread["weight_kg"].text == "heavy"


def test_unknown_grades_are_listed_once_and_their_recipes_can_be_added(tmp_path, document, bring_in, click, answer):
    book = text_file(tmp_path, "Grade;Temperature;Cooling", "GX5;1050;water", name="recipes.csv")

    def import_the_book(recipes):
        answer(pick(book))
        answer(lambda dialog: (click(dialog, "Next: the changes"), click(dialog, "Import")))
        click(recipes, "Import a spreadsheet…")
        click(recipes, "OK")

    def add(dialog):
        assert asked(dialog) == ["1 grade without a temperature or a recipe: GX5."]
        answer(import_the_book)
        click(dialog, "Add recipes…")
        assert asked(dialog) == []

    assert bring_in(text_file(tmp_path, "Order;Weight;Grade", "A;5;GX5", "B;5;gx5"), add)
    assert held(document, "temperature_c") == [1050, 1050]


def test_a_pasted_block_is_read_like_a_file_and_takes_no_line_away(tmp_path, document, bring_in, answer):
    bring_in(text_file(tmp_path, *CLEAN[:2]))
    answer(press("Import"))
    assert import_text(document, None, "Grade\tJob\tWt (t)\r\nWCB\t007\t0.5\r\n")
    assert (held(document, "id"), held(document, "weight_kg")) == (["WO1", "007"], [427.5, 500])


def test_a_large_file_is_read_while_the_dialog_already_shows(tmp_path, document, bring_in, qtbot):
    path = text_file(tmp_path, CLEAN[0], *(f"WO{n};2;427.5;980;oil;2027-02-04" for n in range(2000)))

    def wait(dialog):
        qtbot.waitUntil(dialog.go.isEnabled, timeout=60_000)
        dialog.file_page.bar.head_row.setValue(0)
        assert (dialog.status.text(), dialog.go.isEnabled()) == ("Reading…", False)
        dialog.file_page.bar.head_row.setValue(1)
        qtbot.waitUntil(dialog.go.isEnabled, timeout=60_000)

    assert bring_in(path, wait)
    assert len(document.state.book.lines) == 2000
