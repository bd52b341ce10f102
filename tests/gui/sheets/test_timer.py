"""The sheet, the timetable and the reason for a delay all say that a charge waits for cheap hours."""

from datetime import time, timedelta

from msgspec.structs import replace

from htcp_engine.model.settings import WEEKDAYS, Shift
from htcp_engine.project.reports.lateness import why_late
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules.settling import settle
from htcp_gui.sheets.page import Format
from htcp_gui.sheets.pdf import pdf_bytes
from htcp_gui.sheets.run_list import run_list
from htcp_gui.sheets.wording import wording
from htcp_gui.timetable.waits import Waits
from tests.gui.paper import missing, page_texts
from tests.makers import START, furnace, line, project, settings

NIGHT, DAYS = START + timedelta(hours=17), (Shift(WEEKDAYS, time(6), time(18)),)


def on_the_timer(**keys):
    early = project([line("A", hold_h=8, due=START + timedelta(hours=9))], settings(furnace(**keys)), ("F1", {"A": 1}))
    charges = settle(state_of(early).evaluator, [replace(early.charges[0], timer=NIGHT)])
    return state_of(replace(early, charges=charges))


def test_the_sheet_says_when_to_start_the_programme():
    assert wording(on_the_timer(shifts=(*DAYS, Shift(WEEKDAYS, time(1), time(3)))), 1).instructions == (
        "Set the timer to start the programme on Mon 4 Jan 23:00, for cheap hours. Do not start it on loading.",
    )
    assert wording(on_the_timer(), 1).instructions == (
        "Start the programme on Mon 4 Jan 23:00, for cheap hours. Do not load it early.",
    )


def test_no_price_is_named_where_a_start_on_loading_would_end_outside_the_shifts():
    assert wording(on_the_timer(shifts=DAYS), 1).instructions == (
        "Set the timer to start the programme on Mon 4 Jan 23:00. Do not start it on loading.",
    )


def test_the_wait_is_put_down_to_cheap_hours_and_not_to_the_shifts():
    state = on_the_timer(shifts=DAYS)
    assert Waits(state).say_held(state.project.charges[0]) == ["It waits for cheap hours, and starts Mon 4 Jan 23:00."]
    told = [said.id for said in why_late(state, START, "A")]
    assert "late.cheap_hours" in told
    assert not {"late.shift", "late.timer"} & set(told)


def test_the_run_list_says_so_too(qapp, tmp_path):
    state = on_the_timer(shifts=DAYS)
    pages = run_list(state, state.project.charges, "F1", START.date(), "A4")
    (tmp_path / "list.pdf").write_bytes(pdf_bytes(pages, Format("A4", landscape=True), "", START))
    (page,) = page_texts(tmp_path / "list.pdf")
    assert missing(page, "18:00 23:00 Tue 07:00", "Set the timer to start the programme on Mon 4 Jan 23:00") == []
