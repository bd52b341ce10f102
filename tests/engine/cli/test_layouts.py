import json

import pytest

ORDERS = """id,quantity,weight_kg,temperature_c,cooling,days,length_mm,width_mm,height_mm,per_basket
A,3,600,900,air,1,900,450,400,
B,10,100,900,air,1,900,450,400,4
LONG,1,900,900,air,1,2600,400,400,
"""


@pytest.fixture(autouse=True)
def hearth(folder):
    (folder / "orders.csv").write_text(ORDERS)
    with (folder / "shop.toml").open("a") as file:
        file.write("hearth_mm = [2000, 1000, 900]\nclearance_mm = 50\ntiers = 2\n")


@pytest.fixture
def kept(plan, folder):
    """Plans again round the first plan's charge, with these keys changed."""
    (charge,) = plan("--json").json["charges"]

    def again(**keys):
        (folder / "kept.json").write_text(json.dumps({"charges": [charge | keys]}))
        return plan("--json --keep kept.json")

    return charge, again


def test_a_plan_has_an_entry_for_each_box_and_says_what_fits_no_furnace(plan):
    found = plan("--json").json
    (charge,) = found["charges"]
    boxes = sorted((box["id"], box["quantity"]) for box in charge["layout"])
    assert boxes == [("A", 1), ("A", 1), ("A", 1), ("B", 2), ("B", 4), ("B", 4)]
    assert all(list(box) == ["id", "quantity", "tier", "x_mm", "y_mm", "turned"] for box in charge["layout"])
    assert found["waiting"][0]["reason"] == (
        "It fits no furnace that can treat it: it measures 2,600 × 400 × 400 mm, "
        "and the hearth of F1 is 2,000 × 1,000 × 900 mm."
    )


def test_keep_keeps_a_layout(kept):
    charge, again = kept
    shifted = [box | {"y_mm": box["y_mm"] + 7.5} for box in charge["layout"]]
    found = again(layout=shifted).json
    assert found["charges"][0]["layout"] == shifted and not found["messages"]


def test_keep_finds_a_layout_where_there_is_none_and_says_so_where_one_is_false(kept):
    charge, again = kept
    found = again(layout=None).json
    assert len(found["charges"][0]["layout"]) == 6 and not found["messages"]
    found = again(layout=[box | {"x_mm": 0, "y_mm": 0} for box in charge["layout"]]).json
    assert len({(box["tier"], box["x_mm"], box["y_mm"]) for box in found["charges"][0]["layout"]}) == 6
    assert "has a new layout" in found["messages"][0] and "overlap" in found["messages"][0]


def test_keep_says_when_no_layout_is_found(kept, folder):
    _, again = kept
    (folder / "orders.csv").write_text(ORDERS.replace("400,4", "400,1"))
    found = again(layout=[]).json
    assert found["charges"][0]["layout"] == [] and "no layout was found" in found["messages"][0]


def test_a_layout_that_cannot_be_read_is_refused_by_name(kept):
    refused = kept[1](layout=[{"id": "A", "quantity": 1, "tier": -1, "x_mm": 0, "y_mm": 0}])
    assert refused.status != 0 and "kept.json, charge 1" in refused.err and "layout[0].tier" in refused.err
