from datetime import timedelta

from PySide6.QtWidgets import QRadioButton

from htcp_engine.files.aims import aim_of
from htcp_engine.files.settings_file import shop_template
from htcp_engine.project.execution.lifecycle import mark_printed, release
from htcp_engine.project.orders.row_edits import with_cells
from tests.gui.hands import pick, press, wait_until
from tests.makers import START, furnace, line, project, settings


def said(window):
    return [(notice.severity, notice.command) for notice in window.banner.notices]


def two_charges():
    return project([line("A"), line("B")], None, ("F1", {"A": 1}), ("F1", {"B": 1}))


def test_a_shop_with_one_furnace_gets_its_sheets_each_day_by_the_banner_alone(open_window, answer, tmp_path):
    window = open_window(project([line(name, 2400, days=1) for name in "AB"]))
    document, banner = window.document, window.banner
    for day, orders in enumerate(("CD", "")):
        assert said(window) == [("hint", "plan")]
        banner.button.click()
        wait_until(lambda: not window.planner.running)
        assert said(window) == [("hint", "print")]
        answer(press("Release and save PDF…"))
        answer(pick(tmp_path / f"{day}.pdf"))
        banner.button.click()
        assert (tmp_path / f"{day}.pdf").exists()
        assert said(window) == [("hint", "")]
        document.now = lambda day=day: START + timedelta(days=day + 1)
        cells = {"weight_kg": 2400, "temperature_c": 900, "cooling": "air", "days": 1}
        rows = {2 + place: cells | {"id": name} for place, name in enumerate(orders)}
        document.edit("Type orders", lambda old, rows=rows: with_cells(old, rows))
        banner.outdate()
        assert (said(window), banner.button.text()) == ([("hint", "done")], "All as planned")
        banner.button.click()
        assert len(document.project.history) == day + 1
    assert said(window) == [("hint", "import")]


def test_the_loudest_notice_comes_first_and_the_others_are_a_click_away(open_window, answer):
    window = open_window(mark_printed(release(two_charges(), [1]), [1]))
    window.document.edit("Type", lambda old: with_cells(old, {0: {"heat_no": "H2"}, 2: {"id": "R&D <b>"}}))
    window.document.edit("Type", lambda old: with_cells(old, {1: {"weight_kg": 6000}}))
    assert said(window) == [("alarm", "print"), ("alarm", "plan_again"), ("hint", "print"), ("warning", "next_fault")]
    window.banner.others.aboutToShow.emit()
    assert window.banner.others.actions()[0].text().startswith("Draft 2 breaks a rule.")
    answer(press("Discard"))
    window.banner.others.actions()[0].trigger()
    assert window.document.selected_charges == (2,)


def test_undoing_the_release_of_a_printed_charge_says_to_take_the_paper_back(open_window):
    window = open_window(two_charges())
    window.document.edit("Release", lambda old: release(old, [1]))
    window.document.note_fact(mark_printed(window.document.project, [1]))
    window.commands["undo"].trigger()
    assert window.banner.notices[0].text == "Charge 1 has been withdrawn. Take the paper back from the floor."
    window.banner.button.click()
    assert all(severity == "hint" for severity, _ in said(window))


def test_a_slip_in_a_planned_line_leads_to_its_cell_and_not_to_a_new_plan(open_window):
    shop = settings(furnace(min_load_kg=1500))
    window = open_window(project([line("A"), line("B")], shop, ("F1", {"A": 1, "B": 1})))
    window.document.edit("Type", lambda old: with_cells(old, {1: {"weight_kg": -5}}))
    assert said(window) == [("warning", "next_fault")]
    window.banner.button.click()
    table = window.orders.table
    assert (table.isVisible(), table.currentIndex().row(), table.column) == (True, 1, "weight_kg")


def test_light_charges_are_no_alarm_however_many(open_window):
    shop = settings(furnace(min_load_kg=1500))
    window = open_window(project([line("A"), line("B")], shop, ("F1", {"A": 1}), ("F1", {"B": 1})))
    assert said(window) == [("warning", "top_up")]
    assert window.banner.notices[0].text.startswith("Draft 1 and 1 more are light.")


def test_a_full_tank_is_not_called_light(open_window):
    shop = settings(furnace(min_load_kg=4000, cooling_max_kg={"oil": 3000}))
    window = open_window(project([line("A", 3000, cooling="oil")], shop, ("F1", {"A": 1})))
    assert said(window) == [("warning", "furnaces")]
    assert window.banner.notices[0].text == (
        "Draft 1 can't reach the minimum load. F1 takes 3,000 kg for oil cooling: less than its minimum load, 4,000 kg."
    )


def test_a_new_shop_is_first_sent_to_its_furnaces(open_window):
    assert said(open_window(project([line("A")], shop_template()))) == [("hint", "guide")]


def test_once_the_sheets_are_out_it_asks_to_save_for_the_operators(open_window, answer, tmp_path):
    window = open_window(two_charges())
    answer(pick(tmp_path / "shop.htcp"))
    window.commands["save"].trigger()
    window.document.edit("Release", lambda old: mark_printed(release(old, [1, 2]), [1, 2]))
    assert said(window) == [("hint", "save")]
    window.banner.button.click()
    assert said(window) == [("hint", "")]


def test_orders_that_wait_for_want_of_due_dates_lead_to_the_aims(open_window, answer):
    window = open_window(project([line("A", 4000)]))
    window.commands["plan"].trigger()
    wait_until(lambda: not window.planner.running)
    assert said(window) == [("hint", "aim")]
    answer(lambda dialog: (dialog.findChild(QRadioButton, "aim.balanced").click(), dialog.accept()))
    window.banner.button.click()
    assert aim_of(window.document.project.settings.cost, horizon=False) == "balanced"
