import pytest
from msgspec.structs import replace
from openpyxl import load_workbook

from htcp_engine.files.exports import write_workbook
from htcp_engine.files.orders import read_orders
from htcp_engine.model.charge import Spot
from htcp_engine.model.settings import Shop
from tests.makers import furnace, line, project, settings


def test_the_workbook_has_each_box_in_the_shops_units_and_its_orders_come_back(tmp_path):
    basket = {"length_mm": 1016, "width_mm": 508, "height_mm": 254, "per_basket": 5, "floor_only": True}
    shop = settings(furnace(hearth_mm=(2540, 2540, 2540), tiers=2), shop=Shop(units="imperial"))
    made = project([line("A", 10, quantity=3, **basket), line("B", 1500)], shop, ("F1", {"A": 3, "B": 1}))
    layout = Spot("B", 1, 1, 0, 0), Spot("A", 3, 0, 254, 127, turned=True)
    write_workbook(tmp_path / "plan.xlsx", replace(made, charges=(replace(made.charges[0], layout=layout),)))
    book = load_workbook(tmp_path / "plan.xlsx")
    headings, floor, above = book["Layouts"].values
    assert headings[6] == "From the door (in)"
    assert floor[:12] == ("Draft 1", "F1", 1, 1, "A", 3, 10, 5, 20, 40, 10, "yes")
    assert above[2:5] + above[12:] == (2, 2, "B", "assumed", "yes")
    assert "Floor fill" in next(book["Charges"].values)
    again = read_orders(tmp_path / "plan.xlsx", shop).lines[0]
    assert {name: getattr(again, name) for name in basket} == pytest.approx(basket)
