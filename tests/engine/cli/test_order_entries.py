ORDERS = """id,weight_kg,temperature_c,cooling,due,after,ready,on_hold
W/1,4000,900,air,2027-01-04T09:00,,,
W/2,4000,600,air,2027-01-04T09:00,W/1,,
LIGHT,500,1100,oil,2027-01-08,,2027-01-05,
HELD,4000,900,air,2027-01-01,,,yes
HEAVY,9000,900,air,,,,
"""


def test_each_order_has_its_finish_planned_or_estimated(plan, folder):
    (folder / "orders.csv").write_text(ORDERS)
    assert plan("--json").json["orders"] == [
        {"id": "W", "finish": "2027-01-04T10:00", "planned": True, "late": True},
        {"id": "LIGHT", "finish": "2027-01-05T02:00", "planned": False, "late": False},
        {"id": "HELD", "finish": None, "planned": False, "late": False},
        {"id": "HEAVY", "finish": None, "planned": False, "late": False},
    ]
    assert "1 order late" in plan().out
