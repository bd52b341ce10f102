from collections import Counter

import pytest

from htcp_engine.model.settings import Shop
from htcp_engine.project.state.project_state import state_of
from htcp_gui.sheets.pdf import write_sheets
from tests.gui.paper import missing, page_texts, page_words
from tests.makers import START, furnace, line, project, settings

OVEN = furnace(capacity_kg=20_000, hearth_mm=(4000, 2200, 1800), clearance_mm=75, tiers=3)


def sized(id, length, width, height, **columns):
    return line(id, 100, length_mm=length, width_mm=width, height_mm=height, **columns)


@pytest.fixture
def sheet(tmp_path):
    def write(*lines, **shop):
        made = project(lines, settings(OVEN, shop=Shop(**shop)), ("F1", {one.id: one.quantity for one in lines}))
        write_sheets(tmp_path / "sheet.pdf", made, [1], START)
        return tmp_path / "sheet.pdf", state_of(made).report.loads[0]

    return write


def test_it_has_the_zone_the_door_the_thermocouple_and_what_is_assumed(sheet):
    basket = sized("WO10", 800, 600, 400, quantity=30, per_basket=20, section_mm=20)
    (page,) = page_texts(sheet(basket, line("WO9", 1500, section_mm=90))[0])
    rows = ["1 WO9", "1,000 × 1,000 × 1,000 mm (size ASSUMED)", "2 WO10", "2 baskets of 800 × 600 × 400 mm"]
    drawing = ["Working zone 4,000 × 2,200 × 1,800 mm", "between castings: 75 mm", "DOOR", "1?", "×20", "×10"]
    assert missing(page, *rows, *drawing, "no. 1: the thickest section, 90 mm", "the size is assumed (no. 1)") == []


def test_sixty_small_boxes_each_have_their_number_in_its_place(sheet):
    path, load = sheet(*(sized(f"WO{n}", 150 + 20 * n, 150, 100, quantity=20) for n in (1, 2, 3)))
    words = next(page for page in page_words(path) if any(word.text == "Floor" for word in page))
    top = next(word.bottom for word in words if word.text == "Floor")
    ruler = {word.text: (word.left + word.right) / 2 for word in words if word.text in ("3,000", "4,000")}
    per_mm = (ruler["4,000"] - ruler["3,000"]) / 1000
    figures = [word for word in words if word.text in ("1", "2", "3") and top < word.top < top + 2300 * per_mm]
    assert Counter(word.text for word in figures) == {"1": 20, "2": 20, "3": 20}
    drawn = sorted((word.text, 4000 + ((word.left + word.right) / 2 - ruler["4,000"]) / per_mm) for word in figures)
    laid = sorted((box.spot.id[2:], box.spot.x_mm + box.sides[0] / 2) for box in load.boxes)
    assert [x for _, x in drawn] == pytest.approx([x for _, x in laid], abs=15)


def test_three_tiers_share_a_page_with_the_key_in_the_shops_units(sheet):
    path, _ = sheet(sized("WO1", 1900, 1000, 500, quantity=12, description="Frame"), units="imperial")
    page = next(page for page in page_texts(path) if "DOOR" in page)
    assert (
        missing(page, "Tier 1 of 3 (floor)", "Tier 3 of 3 grid at 45.3 in", "1 = WO1 Frame", "heaviest casting") == []
    )
    assert "mm" not in page.split()
