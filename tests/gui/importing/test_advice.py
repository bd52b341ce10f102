from threading import Event

import pytest
from PySide6.QtWidgets import QApplication

from htcp_engine.errors import InputError
from htcp_engine.files.orders import read_orders
from htcp_engine.files.orders.stopping import stopped_by
from tests.gui.hands import press
from tests.gui.importing.outcome import asked
from tests.order_files import CLEAN, SHOP, text_file, with_column


def test_a_quench_that_would_also_follow_the_temper_is_pointed_out(tmp_path, document, bring_in, click):
    def act(dialog):
        assert asked(dialog)[0].endswith("A/2 (temper) gets water, where its recipe has air.")
        click(dialog, "Ignore the file's cooling")
        assert not asked(dialog)

    assert bring_in(text_file(tmp_path, "Order;Weight (kg);Grade;Quench", "A;400;LCC;water"), act)
    assert [line.cooling for line in document.state.problem.lines] == ["water", "air"]


def test_a_first_file_in_pounds_offers_to_show_pounds(tmp_path, document, bring_in, click):
    def act(dialog):
        click(dialog, "Show lb and °F everywhere")
        assert not asked(dialog)

    assert bring_in(text_file(tmp_path, "Job,Weight (lb),Temp (F),Cooling", "A,200,1650,air"), act)
    assert document.units.temperature(document.state.problem.lines[0].temperature_c) == "1650 °F"


def test_a_new_medium_is_ready_to_be_added_to_a_furnace(tmp_path, document, bring_in, click, answer):
    def add(settings):
        assert settings.focusWidget().text() == "polymer"
        press("Add this medium")(settings)
        QApplication.processEvents()
        press("OK")(settings)

    def act(dialog):
        answer(add)
        click(dialog, "It means", "A medium of its own: add it to a furnace…")

    assert bring_in(with_column(tmp_path, 4, "Cooling", "polymer"), act)
    assert document.state.problem.lines[0].cooling == "polymer"


def test_reading_gives_up_once_it_is_stopped(tmp_path):
    path, stop = text_file(tmp_path, *CLEAN), Event()
    stop.set()
    with stopped_by(stop), pytest.raises(InputError, match="cancelled"):
        read_orders(path, SHOP)
    assert read_orders(path, SHOP)


def test_a_file_with_no_due_dates_is_warned_of_and_offered_the_column_that_looks_like_them(
    tmp_path, document, bring_in, click
):
    def act(dialog):
        warnings = [line.text for line in dialog.file_page.questions.lines]
        assert "no due dates" in warnings[0]
        assert "no sections" in warnings[1]
        click(dialog, 'Use "Wagon"')
        assert len(dialog.file_page.questions.lines) == 1

    assert bring_in(text_file(tmp_path, "Order;Weight (kg);Grade;Wagon", "A;400;WCB;2027-01-20"), act)
    assert document.project.rows[0].cells["due"] == "2027-01-20"


def test_a_row_with_a_temper_is_one_order_and_shows_both_steps(tmp_path, document, bring_in):
    def act(dialog):
        assert dialog.file_page.lines.texts()[1][:5] == ["A", "1", "400", "880 → 610", "oil → air"]
        assert dialog.status.text() == "1 order read, with no faults."

    assert bring_in(text_file(tmp_path, "Order;Weight (kg);Temp °C;Cooling;Tempering °C", "A;400;880;oil;610"), act)
    assert len(document.project.rows) == 2


def test_an_unknown_grade_can_be_made_another_name_of_a_known_one(tmp_path, document, bring_in, click):
    path = text_file(tmp_path, "Order;Weight (kg);Grade", "A;400;A216 WCB")
    assert bring_in(path, lambda dialog: click(dialog, "It is WCB"))
    assert document.project.settings.recipes[0].other_names == ("A216 WCB",)
    assert document.project.rows[0].cells["temperature_c"] == 920
