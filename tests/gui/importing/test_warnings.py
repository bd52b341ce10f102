from datetime import date

from tests.gui.importing.outcome import held
from tests.order_files import column_in, text_file, with_column


def asked(dialog):
    return "\n".join(line.text for line in dialog.file_page.questions.lines)


def test_the_way_that_a_priority_runs_is_asked_once(tmp_path, document, bring_in, click):
    def act(dialog):
        assert not dialog.go.isEnabled()
        click(dialog, "The lowest number")
        assert "the lowest number is the most urgent" in asked(dialog)

    path = with_column(tmp_path, 6, "Prio", "0", "1", "4")
    assert bring_in(path, act)
    assert held(document, "priority") == column_in(path, "priority") == [5, 3, 1.5]


def test_a_column_that_looks_like_due_dates_is_offered(tmp_path, document, bring_in, click):
    def act(dialog):
        click(dialog, 'Use "CRD"')
        assert "no due dates" not in asked(dialog)

    assert bring_in(with_column(tmp_path, 5, "CRD", "17.01.2027"), act)
    assert document.state.problem.lines[0].due == date(2027, 1, 17)


def test_a_remark_holds_its_order_once_the_planner_says_so_and_until_it_goes(tmp_path, document, bring_in, click):
    assert bring_in(with_column(tmp_path, 6, "Remarks", "ON HOLD - NCR 7", ""), lambda d: click(d, "Put them on hold"))
    assert held(document, "on_hold") == [True, None]
    assert bring_in(with_column(tmp_path, 6, "Remarks", "", ""))
    assert held(document, "on_hold") == [None, None]


def test_an_order_that_gains_or_loses_its_temper_keeps_its_first_step(tmp_path, document, bring_in):
    headings = "Order;Weight (kg);Temp (°C);Cooling;Temper (°C)"
    assert bring_in(text_file(tmp_path, headings, "A;50;880;oil;", "B;50;880;oil;600"))
    assert bring_in(text_file(tmp_path, headings, "A;50;880;oil;610", "B;50;880;oil;"))
    assert [(line.id, line.after) for line in document.state.problem.lines] == [("A", ""), ("B/1", ""), ("A/2", "A")]
