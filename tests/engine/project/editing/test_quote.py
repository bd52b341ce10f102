from datetime import timedelta

import pytest

from htcp_engine.errors import InputError
from htcp_engine.model.settings import Downtime, Recipe
from htcp_engine.project.editing.quote import quote
from tests.makers import START, furnace, line, project, settings

HOUR = timedelta(hours=1)
ORDER = {"id": "N", "weight_kg": 1000, "temperature_c": 900, "cooling": "air"}
LCC = Recipe(
    "LCC", ({"temperature_c": 910, "cooling": "water"}, {"temperature_c": 630, "cooling": "air", "gap_max_h": 1})
)


def busy(weight_kg, **columns):
    return project([line("A", weight_kg, **columns)], None, ("F1", {"A": 1}))


def test_it_joins_a_charge_that_has_room_and_else_follows_it():
    assert quote(busy(4000), START, ORDER).ships == START + 2 * HOUR
    assert quote(busy(4500), START, ORDER).ships == START + 4 * HOUR


def test_it_makes_no_other_order_late():
    found = quote(busy(1000, due=START + 3 * HOUR), START, ORDER | {"hold_h": 4})
    assert (found.ships, found.planned.report.late) == (START + 6 * HOUR, frozenset())


def test_a_large_order_takes_several_charges():
    found = quote(project([]), START, ORDER | {"quantity": 12})
    assert [load.kg for load in found.planned.report.loads] == [5000, 5000, 2000]


def test_its_hardening_waits_until_the_temper_can_follow_in_time():
    oven = furnace("F2", cooling=("air",), downtime=(Downtime(START, START + 10 * HOUR),))
    shop = settings(furnace(cooling=("water",)), oven, recipes=(LCC,))
    found = quote(project([], shop), START, {"id": "N", "grade": "LCC", "weight_kg": 1000})
    assert (found.lines, found.ships, found.planned.report.breaches) == (("N/1", "N/2"), START + 12 * HOUR, ())


def test_it_cautions_against_a_missed_due_date_and_a_light_charge():
    found = quote(project([], settings(furnace(min_load_kg=3000))), START, ORDER | {"due": "2027-01-04T07:00"})
    assert [said.text for said in found.cautions()] == [
        "That is 1 h after it is due.",
        "It takes 1 charge under the minimum load.",
    ]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (ORDER | {"id": "A"}, "There is an order called A already."),
        (ORDER | {"weight_kg": 6000}, "No furnace can take it. 6,000 kg is 1,000 kg over F1's capacity."),
        (ORDER | {"quantity": 1000}, "more than 40 charges"),
        ({"id": "N", "grade": "XY", "weight_kg": 5}, 'no recipe called "XY"'),
        ({}, "The order needs a name."),
    ],
)
def test_an_order_that_cannot_be_made_is_told_why(cells, cause):
    with pytest.raises(InputError, match=cause):
        quote(busy(1000), START, cells)
