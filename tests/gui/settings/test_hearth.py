import pytest

from htcp_engine.model.settings import Shop
from tests.makers import furnace, project, settings

ZONE = [f"furnace[0].hearth_mm[{side}]" for side in range(3)]


def test_a_hearth_is_typed_in_the_shops_units(edit):
    def fill_in(form):
        for path, text in zip(
            (*ZONE, "furnace[0].clearance_mm", "furnace[0].tiers"), ("100", "50", "40", "2", "3"), strict=True
        ):
            form.type(path, text)

    (oven,) = edit(project([], settings(shop=Shop(units="imperial"))), fill_in).project.settings.furnaces
    assert (*oven.hearth_mm, oven.clearance_mm, oven.tiers) == pytest.approx((2540, 1270, 1016, 50.8, 3))


def test_a_zone_has_all_three_sides_or_none_and_tiers_need_one(edit):
    def empty(form):
        form.type(ZONE[1], "")
        assert form.refused() == "F1, Zone width: give the zone's length, width and height, or none of them."
        form.type(ZONE[0], "")
        form.type(ZONE[2], "")
        assert form.refused() == "F1, Tiers: it needs the length, width and height of the zone."
        form.type("furnace[0].tiers", "")

    before = project([], settings(furnace(hearth_mm=(4000, 2000, 1500), tiers=2)))
    assert edit(before, empty).project.settings.furnaces == (furnace(),)
