from datetime import datetime, time

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import Downtime, Recipe, Shift
from htcp_engine.project.execution.lifecycle import release
from tests.gui.keyboard import write
from tests.makers import furnace, line, project, settings


@pytest.fixture
def planned():
    shop = settings(furnace(), furnace("F2"), recipes=(Recipe("R", ({"temperature_c": 900, "furnaces": "F1"},)),))
    return project([line("A", furnaces=("F1",)), line("B")], shop, ("F1", {"A": 1}), ("F2", {"B": 1}))


def places(document):
    return {charge.pieces[0].id: charge.furnace for charge in document.project.charges}


def test_charges_lines_and_recipes_follow_a_new_name(edit, planned):
    changed = edit(release(planned, [1]), lambda form: form.type("furnace[0].name", "Pit & <b>"))
    assert places(changed) == {"A": "Pit & <b>", "B": "F2"}
    assert changed.project.rows[0].cells["furnaces"] == "Pit & <b>"
    assert changed.project.settings.recipes[0].steps[0]["furnaces"] == "Pit & <b>"
    assert not changed.state.report.breaches


def test_two_furnaces_can_swap_names(edit, planned):
    def swap(form):
        form.type("furnace[0].name", "F2")
        assert "is there twice" in form.refused()
        form.type("furnace[1].name", "F1")

    assert places(edit(planned, swap)) == {"A": "F2", "B": "F1"}


def test_removing_a_furnace_frees_its_drafts_and_says_so(edit, planned):
    def remove(form):
        form.choose("F2")
        form.click("Remove")
        assert not form.button("Remove").isEnabled()

    document = edit(planned, remove)
    assert (places(document), document.state.report.waiting) == ({"A": "F1"}, {"B": 1})
    assert "1 charge taken off the plan" in document.said[0]
    document.undo_stack.undo()
    assert document.project == planned


@pytest.mark.parametrize("name", ["F2", "F1"])
def test_a_furnace_with_a_released_charge_stays_even_if_another_takes_its_name(edit, planned, name):
    def remove(form):
        form.click("Remove")
        form.type("furnace[0].name", name)
        assert form.refused() == "F1 can't be removed: charge 1 is released to it."
        form.click("Cancel")

    assert places(edit(release(planned, [1]), remove)) == {"A": "F1", "B": "F2"}


def test_a_duplicate_is_a_furnace_of_its_own(edit):
    def duplicate(form):
        form.click("Duplicate")
        form.type("furnace[1].cooling_max_kg.oil", "2000")

    original = furnace(cooling_max_kg={"oil": 3000})
    changed = edit(project([], settings(original)), duplicate).project.settings
    assert changed.furnaces == (original, replace(original, name="F2", cooling_max_kg={"oil": 2000}))


def test_coolings_are_unticked_and_a_medium_is_added(edit):
    def change(form):
        form.tab("Coolings")
        form.click("oil")
        form.click("water")
        form.field("furnace[0].medium").setFocus()
        write("Polymer\n")
        form.type("furnace[0].cooling_max_kg.polymer", "1500")

    (changed,) = edit(project([], settings(furnace(cooling_max_kg={"oil": 3000}))), change).project.settings.furnaces
    assert (changed.cooling, changed.cooling_max_kg) == (("air", "furnace", "polymer"), {"polymer": 1500})


def test_a_night_shift_is_added_and_given_to_every_furnace(edit, planned):
    def change(form):
        form.tab("Shifts")
        form.click("Add a shift")
        write("10pm\t6")
        form.click("Fri")
        form.click("Sun")
        form.click("Use for every furnace")

    nights = (Shift(("mon", "tue", "wed", "thu", "sun"), time(22), time(6)),)
    document = edit(planned, change)
    assert [one.shifts for one in document.project.settings.furnaces] == [nights, nights]
    assert not document.state.report.breaches


def test_a_furnace_whose_last_shift_is_removed_is_always_manned(edit):
    def change(form):
        form.tab("Shifts")
        form.click("Remove this row")

    shop = settings(furnace(shifts=(Shift(("mon",), time(6), time(14)),)))
    assert edit(project([], shop), change).project.settings == settings()


@pytest.mark.parametrize(
    ("until", "end"),
    [
        ("7/1/2027 12:30", datetime(2027, 1, 7, 12, 30)),
        ("7/1/2027", datetime(2027, 1, 8)),
        ("7/1/2027 00:00", datetime(2027, 1, 7)),
        ("", None),
    ],
)
def test_downtime_ends_at_a_time_with_a_day_or_never(edit, until, end):
    def change(form):
        form.tab("Downtime")
        form.click("Add downtime")
        write(f"6/1/2027\t{until}\t")

    (changed,) = edit(project([]), change).project.settings.furnaces
    assert changed.downtime == (Downtime(datetime(2027, 1, 6), end),)
