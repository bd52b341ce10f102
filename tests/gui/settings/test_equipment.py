from htcp_engine.model.settings import Cost, Equipment
from tests.makers import furnace, project, settings

TANK, CRANE = Equipment("Tank", ("F1",), 4, ("water",)), Equipment("Crane", ("F1", "F2"), 0.5)


def shop(*equipment, **keys):
    return project([], settings(furnace("F1"), furnace("F2"), equipment=equipment, **keys))


def test_a_tank_is_added(edit):
    def add(form):
        form.click("Add a tank or crane")
        form.type("equipment[0].name", "Tank")
        assert form.refused() == "Tank, Busy for: it is required."
        form.type("equipment[0].busy_h", "4")
        for unticked in ("F2", "air", "furnace", "oil"):
            form.click(unticked)

    assert edit(shop(), add, "equipment").project.settings.equipment == (TANK,)


def test_equipment_follows_a_furnace_that_is_renamed(edit):
    document = edit(shop(TANK, CRANE), lambda form: form.type("furnace[0].name", "Pit"))
    assert [one.furnaces for one in document.project.settings.equipment] == [("Pit",), ("Pit", "F2")]


def test_equipment_lets_go_of_a_furnace_that_is_removed(edit):
    document = edit(shop(TANK, CRANE), lambda form: form.click("Remove"))
    assert document.project.settings.equipment == (Equipment("Crane", ("F2",), 0.5),)


def test_a_copy_serves_the_same_furnaces(edit):
    document = edit(shop(CRANE), lambda form: form.click("Duplicate"), "equipment")
    assert document.project.settings.equipment[1] == Equipment("Crane 2", ("F1", "F2"), 0.5)


def test_test_bars_outlast_a_change_of_aim(edit):
    document = edit(shop(cost=Cost(test_lot=0.3)), lambda form: form.field("aim.balanced").click(), "aim")
    assert document.project.settings.cost.test_lot == 0.3
    assert document.project.settings.cost != Cost(test_lot=0.3)
