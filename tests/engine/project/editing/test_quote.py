from collections import Counter
from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.settings import Downtime, Recipe
from htcp_engine.project.editing.quote import quote
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules.evaluator import Evaluator
from tests.makers import START, furnace, line, project, settings
from tests.problems import Dice, random_charges, random_problem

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
        "Those charges would break a rule, so it is added as a waiting order.",
    ]
    assert state_of(found.made_from(found.basis)).report.waiting == {"N": 1}


def test_a_later_charge_that_is_full_is_preferred_to_a_light_one_of_its_own():
    shop = settings(
        furnace(min_load_kg=3000, downtime=(Downtime(START, START + 5 * HOUR),)), furnace("F2", min_load_kg=3000)
    )
    found = quote(project([line("A", 3500)], shop, ("F1", {"A": 1})), START, ORDER)
    assert (found.ships, found.keeps_rules) == (START + 7 * HOUR, True)


def test_it_ships_after_its_days_of_testing_and_they_count_against_its_date():
    found = quote(project([], settings(testing_days=2)), START, ORDER | {"due": "2027-01-05"})
    assert (found.out, found.ships, found.misses_date) == (START + 2 * HOUR, START + 50 * HOUR, True)


def test_adding_an_order_to_any_plan_breaks_no_rule_and_makes_no_order_late():
    planned = waiting = 0
    for seed in range(150):
        problem, dice = random_problem(seed, through=False, most_lines=8), Dice(seed)
        first = dice.choice(problem.lines)
        step = {"temperature_c": first.temperature_c, "cooling": first.cooling, "family": first.family}
        recipe = Recipe("R", (step, *[step | dice.maybe(0.6, gap_max_h=dice.choice([1, 8]))] * dice.chance(0.5)))
        shop = replace(problem.settings, recipes=(recipe,))
        charges = tuple(
            replace(c, key=k, state=dice.choice(["draft", "pinned"]))
            for k, c in enumerate(random_charges(problem, seed), 1)
        )
        before = replace(project(problem.lines, shop), charges=charges)
        if any(breach.kind == "too_soon" for breach in state_of(before).report.breaches):
            continue  # any change of the orders would mend that plan
        cells = {"id": "N", "grade": "R", "weight_kg": first.weight_kg, "quantity": dice.randint(1, 6)}
        try:
            found = quote(before, START, cells | dice.maybe(0.6, days=dice.randint(0, 5)))
        except InputError:
            continue
        old, new = (Evaluator(state_of(p).problem).evaluate(p.charges) for p in (before, found.made_from(before)))
        assert Counter(b.kind for b in new.breaches) <= Counter(b.kind for b in old.breaches), seed
        assert new.late - old.late <= set(found.lines), seed
        planned, waiting = planned + found.keeps_rules, waiting + (not found.keeps_rules)
    assert planned > 40 and waiting > 5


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
