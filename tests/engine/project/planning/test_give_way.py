from datetime import timedelta

from msgspec.structs import replace

from htcp_engine.model.settings import Cost
from htcp_engine.project.editing.moves import with_pins
from htcp_engine.project.editing.quote import quote
from htcp_engine.project.planning.difference import difference
from htcp_engine.project.planning.give_way import give_way
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, line, project, settings

HOUR = timedelta(hours=1)
RUSH = {"id": "N", "weight_kg": 5000, "temperature_c": 900, "cooling": "air", "due": "2027-01-04T08:00"}
SHOP = settings(horizon_days=2, cost=Cost(late_per_day=5, late_line=10, left_due=50))
LINES = line("A", 5000, customer="Acme", due=START + 2 * HOUR), line("B", 5000, customer="Bolt", due=START + 4 * HOUR)


def full_shop():
    return project(LINES, SHOP, ("F1", {"A": 1}), ("F1", {"B": 1}))


def test_a_rush_order_names_who_gives_way_and_by_how_much():
    found = quote(full_shop(), START, RUSH)
    way = give_way(found, START, iterations=200)
    assert (found.misses_date, way.ships) == (True, START + 2 * HOUR)
    assert [(one.order, one.customer, one.slip, one.late) for one in way.later] == [("A", "Acme", 4 * HOUR, True)]
    assert not state_of(way.made_from(found.basis)).report.breaches


def test_a_pinned_charge_does_not_give_way():
    assert give_way(quote(with_pins(full_shop(), [1], True), START, RUSH), START, iterations=200) is None


def test_an_order_that_gets_later_is_listed_though_it_stays_on_time():
    lines = [replace(one, due=None) for one in LINES]
    before = project(lines, SHOP, ("F1", {"A": 1}), ("F1", {"B": 1}))
    swapped = difference(before, project(lines, SHOP, ("F1", {"B": 1}), ("F1", {"A": 1})))
    assert [(one.customer, one.slip, one.late) for one in swapped.get_later] == [("Acme", 2 * HOUR, False)]
    assert not swapped.become_late
    (dropped,) = difference(before, project(lines, SHOP, ("F1", {"A": 1}))).get_later
    assert (dropped.order, dropped.out, dropped.estimate) == ("B", None, START + 50 * HOUR)


def test_drafts_that_are_not_in_the_way_stay_though_a_search_would_change_them():
    lines = *LINES, line("Easy", 5000), line("Urgent", 5000, due=START + 8 * HOUR, priority=50)
    loads = ("F1", {"A": 1}), ("F1", {"B": 1}), ("F1", {"Easy": 1}), ("F1", {"Urgent": 1})
    shop = project([*lines, line("Overdue", 5000, due=START + 6 * HOUR)], SHOP, *loads)
    way = give_way(quote(shop, START, RUSH), START, iterations=200)
    assert [one.order for one in way.later] == ["A"]
    assert not any(charge.fixed for charge in way.project.charges)
