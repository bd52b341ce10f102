"""The guided start, on a made-up foundry's export and procedures."""

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from htcp_engine.files.project_file import read_project, write_project
from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.typical_furnaces import SHIFTS
from htcp_gui.importing.dialog import ImportDialog
from htcp_gui.progress.planner import EFFORTS
from htcp_gui.start.guide import Guide
from tests.gui.hands import press, wait_until
from tests.gui.keyboard import focus_on, hit, write
from tests.gui.paper import page_texts
from tests.gui.settings.conftest import Form
from tests.gui.start.planner import Effort, button, click, enter, first_sheets, is_read, perform, press_in_front, shows
from tests.makers import line, project
from tests.order_files import workbook

EXPORT = [
    ["Made-up Castings: work in progress"],
    [],
    ["Job no.", "Item", "Material", "Heat treatment", "Qty", "Unit weight (kg)", "Size (mm)", "Due", "Remarks"],
    ["J100", 1, "WCB", "N", 4, 900, "3400 x 500 x 400", "2027-01-06"],
    ["J100", 2, "A216 WCB", "N", 3, 400, "900 x 600 x 400", "2027-01-06"],
    ["J101", 1, "8630", "Q+T", 5, 450, "800 x 600 x 400", "2027-01-06"],
    ["J102", 1, "CF8M", "SA", 6, 300, "700 x 500 x 400", "2027-01-07"],
    ["J103", 1, "WCB", "N", 1, 200, "500 x 500 x 300", "2027-01-07", "On hold, awaiting the customer"],
]
PROCEDURES = [
    ["Grade", "Treatment", "Temperature", "Min °C", "Max °C", "Hold (h)", "Cooling"],
    ["WCB", "Normalise", 915, 890, 940, 3, "Air"],
    ["8630", "Harden", 870, 850, 890, 3, "Water"],
    ["8630", "Temper", 620, 600, 640, 4, "Air"],
    ["CF8M", "Solution anneal", 1075, 1050, 1110, 2, "Water"],
]
FURNACES = [
    ("Add a car-bottom", "Big one", "11000", "1050", "4000x2200x1600"),
    ("Add a box", "Box 2", "4500", "1150", "2400x1600x1200"),
    ("Add a tempering", "Oven", "4000", "720", "2600x1600x1400"),
]


@pytest.fixture
def effort():
    counted = Effort()
    yield counted
    counted.stop()


@pytest.fixture
def guide_on(open_window, qtbot):
    """Shows the guide on a project that has these lines, and no furnaces of its own yet."""

    def guide_on(*lines):
        window = open_window(project(lines, shop_template()))
        guide = Guide(window.document, window.planner, window)
        focus_on(guide)
        return guide, window.document

    return guide_on


def field(guide, path):
    return guide.findChild(QWidget, path)


def add(guide, kind):
    click(button(guide, f"Add a {kind}"))
    wait_until(lambda: guide.focusWidget().isVisible() and guide.focusWidget().width() > 100)


def test_three_furnaces_take_at_most_30_clicks_and_20_typed_values(open_window, effort, tmp_path, monkeypatch):
    window = open_window()
    window.planner.method = "hybrid"
    monkeypatch.setitem(EFFORTS, window.planner.effort, 1.0)
    files = workbook(tmp_path / "export.xlsx", EXPORT), workbook(tmp_path / "procedures.xlsx", PROCEDURES)
    perform(first_sheets(window, *files, FURNACES, tmp_path / "sheets.pdf"))

    assert 20 < effort.clicks + effort.keys <= 30
    assert 12 < effort.values <= 20
    state = window.document.state
    assert window.board.isVisible()
    assert not (state.book.faults or state.report.breaches or state.report.waiting_not_held)
    furnaces = {part.id: charge.furnace for charge in state.project.charges for part in charge.pieces}
    assert (furnaces["J100-1"], furnaces["J101-1/1"], furnaces["J102-1"]) == ("Big one", "Box 2", "Box 2")
    assert "J103-1" not in furnaces
    printed = " ".join(" ".join(page_texts(tmp_path / "sheets.pdf")).split())
    assert "915 °C" in printed
    assert "Assumed for this furnace: uniformity" in printed
    assert not any(words in printed for words in ("DRAFT", "Example recipe", "tank limit"))
    wait_until(lambda: window.banner.notices[-1].message.id == "assumed.values", 5)

    write_project(tmp_path / "shop.htcp", state.project)
    settings = read_project(tmp_path / "shop.htcp").settings
    box = settings.furnaces[1]
    assert (box.capacity_kg, box.cooling_max_kg, box.shifts) == (4500, {"water": 4000}, SHIFTS["two"])
    assert "heating_c_per_h" in box.assumed
    assert "capacity_kg" not in box.assumed
    assert [one.furnaces for one in settings.equipment] == [("Box 2",)]


def test_it_warns_of_orders_that_the_furnaces_cannot_take(guide_on):
    guide, _ = guide_on(
        line("HOT", temperature_c=1200), line("HEAVY", weight_kg=15_000), line("WET", cooling="water"), line("FINE")
    )
    assert not guide.next.isEnabled()
    add(guide, "car-bottom")
    hot, heavy, wet = guide.remarks.texts()
    assert hot.startswith("HOT can't be planned. It needs 1200 °C, and the hottest furnace")
    assert heavy.startswith("HEAVY can't be planned. Too heavy")
    assert wet.startswith("WET can't be planned. No furnace offers water")
    write("\t\t20000\t1250\t")
    click(field(guide, "furnace[0].cooling.water"))
    assert guide.remarks.texts() == []


def test_a_slip_is_named_and_leaving_keeps_all_the_rest(guide_on):
    guide, document = guide_on(line("A"))
    add(guide, "box")
    enter(field(guide, "furnace[0].hearth_mm"), "2.5 x 1.8 x 1.4")
    hit("Tab")
    assert guide.remarks.texts() == ["Inside, L × W × H: it must be at least 100 mm."]
    assert not guide.next.isEnabled()
    enter(field(guide, "furnace[0].capacity_kg"), "800")
    hit("Esc")  # with the cursor still in the field
    (box,) = document.project.settings.furnaces
    assert (box.capacity_kg, box.hearth_mm, guide.isVisible()) == (800, None, False)
    assert box.tare_kg + box.min_load_kg < 400


def test_removing_the_last_furnace_takes_its_tank_along(guide_on):
    guide, document = guide_on(line("A"))
    add(guide, "box")
    assert document.project.settings.equipment
    click(button(guide, "Remove this furnace"))
    assert document.project.settings == shop_template()
    assert not guide.next.isEnabled()


def test_an_export_that_is_dropped_on_the_start_page_begins_the_guide(open_window, tmp_path):
    window = open_window()

    def acts():
        yield lambda: window.open_path(workbook(tmp_path / "export.xlsx", EXPORT[:4])), shows(ImportDialog, is_read)
        yield press_in_front("Import", shows(Guide, lambda guide: guide.step is guide.steps[1]))
        yield press_in_front("Leave the guide", lambda: window.begun)

    perform(acts())
    assert [row.id for row in window.document.project.rows] == ["J100"]


def test_a_dropped_export_comes_in_though_its_grades_have_no_recipes_yet(guide_on, answer, tmp_path):
    (guide, document), dropped = guide_on(), QMimeData()
    rows = [["Order", "Grade", "Weight (kg)"], ["A", "8630", 100], ["A", "8630", 200], ["B", "WCB", 300]]
    dropped.setUrls([QUrl.fromLocalFile(workbook(tmp_path / "export.xlsx", rows))])
    answer(lambda dialog: (wait_until(dialog.go.isEnabled), press("Import")(dialog)))
    plain = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    guide.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, dropped, *plain))
    wait_until(lambda: document.project.rows)
    assert [row.id for row in document.project.rows] == ["A", "B"]
    assert guide.remarks.texts()[-1].startswith("1 row of the file was left out")


def test_tonnes_and_metres_are_understood_and_next_works_as_soon_as_a_slip_is_mended(guide_on):
    guide, document = guide_on(line("A"))
    add(guide, "box")
    enter(field(guide, "furnace[0].capacity_kg"), "4.5 t")
    enter(field(guide, "furnace[0].hearth_mm"), "2.5 x 1.8 x 1.4")
    enter(field(guide, "water"), "4t")
    assert not guide.next.isEnabled()
    enter(field(guide, "furnace[0].hearth_mm"), " m")
    click(guide.next)
    (box,) = document.project.settings.furnaces
    assert (box.capacity_kg, box.hearth_mm, box.cooling_max_kg) == (4500, (2500, 1800, 1400), {"water": 4000})
    assert guide.step is guide.steps[2]


def test_a_file_of_the_other_kind_is_named_as_such(guide_on, answer, tmp_path):
    (guide, document), said = guide_on(), []

    def take_as_recipes(dialog):
        said.append(dialog.file_page.questions.lines[0].text)
        click(button(dialog, "Import it as recipes"))

    def give_up(dialog):
        said.append(dialog.file_page.questions.lines[0].text)
        dialog.reject()

    answer(take_as_recipes)
    answer(lambda dialog: (dialog.go.click(), dialog.go.click()))
    guide.steps[0].take_file(workbook(tmp_path / "procedures.xlsx", PROCEDURES))
    answer(give_up)
    guide.steps[2].take_file(workbook(tmp_path / "export.xlsx", EXPORT))
    assert said == [
        "This looks like a procedure sheet, not a list of orders.",
        "This looks like a list of orders, not a procedure sheet.",
    ]
    assert "8630" in [recipe.name for recipe in document.project.settings.recipes]
    assert (document.project.rows, guide.step) == ((), guide.steps[0])


def test_with_no_procedure_sheet_a_code_gives_the_steps_and_only_figures_are_typed(guide_on, answer, tmp_path):
    guide, document = guide_on()
    rows = [["Order", "Grade", "Heat treatment", "Weight (kg)"], ["A", "8630", "WQ+T", 90], ["B", "X9", "N+T", 90]]
    answer(lambda dialog: (wait_until(dialog.go.isEnabled), dialog.go.click()))
    guide.step.take_file(workbook(tmp_path / "export.xlsx", rows))
    add(guide, "box")
    click(guide.next)
    place = len(document.project.settings.recipes) + 1

    def fill_in(dialog):
        form = Form(dialog)
        for step, temperature in enumerate(("950", "650")):
            form.type(f"recipe[{place}].steps[{step}].temperature_c", temperature)
            form.type(f"recipe[{place}].steps[{step}].cooling", "air")
        form.click("OK")

    answer(fill_in)
    guide.step.grades.activated.emit(guide.step.grades.model().index(1, 0))
    assert "no minimum gap" in guide.remarks.texts()[-1]
    QTest.qWait(0)
    click(button(guide, "Let castings cool 6 h"))
    recipes = {recipe.name: recipe.steps for recipe in document.project.settings.recipes}
    assert "8630" not in recipes
    assert recipes["X9"] == (
        {"treatment": "normalise", "temperature_c": 950, "cooling": "air"},
        {"treatment": "temper", "temperature_c": 650, "cooling": "air", "gap_min_h": 6},
    )
