from datetime import datetime, time, timedelta
from itertools import permutations

import pytest
from msgspec.structs import replace

from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import WEEKDAYS, Cost, Downtime, Shift
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.placement import Times
from htcp_engine.rules.schedule import charge_at
from htcp_engine.search.construct.relocation import relocated
from htcp_engine.search.solve import solve
from tests.makers import START, furnace, line, plan, problem, settings

HOUR = timedelta(hours=1)
DAYS = (Shift(WEEKDAYS[:5], time(6), time(22)),)
NOTHING_PAYS = Cost(waiting=0)


def route(gap_max_h=8, **columns):
    harden = line("H", cooling="oil", furnaces=("Quench",), **columns)
    return [harden, line("T", temperature_c=600, after="H", gap_max_h=gap_max_h, furnaces=("Temper",))]


def shop(**quench):
    return settings(furnace("Quench", **quench), furnace("Temper"), cost=NOTHING_PAYS, horizon_days=14)


def step(name, on, **columns):
    return line(name, furnaces=(on,), **columns)


def pinned(asked, name, loaded):
    """A charge of this line alone."""
    [kept] = (one for one in asked.lines if one.id == name)
    load = Evaluator(asked).load(kept.furnaces[0], (Pieces(name, kept.quantity),))
    return replace(charge_at(load, Times(loaded, loaded, loaded + load.minutes * HOUR / 60)), state="pinned")


def round_kept(asked, name, loaded, **keys):
    """The plan round one pinned charge of this line."""
    return solve(asked, "iga", iterations=1, keep=[pinned(asked, name, loaded)], **keys)


def test_a_kept_hardening_gets_its_temper_though_that_does_not_pay():
    solution = round_kept(problem(route(), shop()), "H", START)
    assert (solution.charges[1].pieces, solution.charges[1].loaded) == ((Pieces("T", 1),), START + 2 * HOUR)
    assert solution.messages == ()


def test_a_kept_temper_gets_its_hardening_no_earlier_than_the_gap_allows():
    solution = round_kept(problem(route(), shop()), "T", START + 30 * HOUR)
    assert (solution.charges[0].end, solution.report.breaches) == (START + 22 * HOUR, ())


def test_the_hardening_for_monday_morning_is_loaded_on_friday():
    monday = datetime(2027, 1, 11, 6)
    solution = round_kept(problem(route(), shop(shifts=DAYS)), "T", monday)
    assert (solution.charges[0].loaded.day, solution.charges[0].end, solution.report.breaches) == (8, monday, ())


def test_the_timer_holds_a_hardening_back_that_would_end_too_soon():
    solution = round_kept(problem(route(gap_max_h=0.5), shop(shifts=DAYS)), "T", datetime(2027, 1, 5, 7))
    harden = solution.charges[0]
    assert (harden.loaded, harden.end) == (datetime(2027, 1, 4, 22), datetime(2027, 1, 5, 6, 30))
    assert solution.report.breaches == ()


def test_a_cooler_line_shortens_a_hardening_that_would_just_miss_its_temper():
    lines = [*route(temperature_c=940), line("COOLER", cooling="oil", temperature_c=920)]
    solution = round_kept(problem(lines, shop(heating_c_per_h=150)), "T", START + 8 * HOUR)
    assert (solution.charges[0].set_point_c, solution.report.breaches) == (920, ())


def test_a_kept_temper_whose_hardening_has_no_time_stays_and_is_flagged():
    solution = round_kept(problem(route(), shop()), "T", START + HOUR)
    assert len(solution.charges) == 1
    assert "H comes first" in solution.messages[0]


def test_a_temper_that_is_overdue_goes_in_at_once_with_a_warning():
    asked = problem(route()[1:], shop(), through={"T": ((START - 20 * HOUR, 1),)})
    solution = solve(asked, "iga", iterations=1)
    assert [charge.loaded for charge in solution.charges] == [START]
    assert solution.messages[0].startswith("WARNING: T starts 20 h after H ends")


def test_a_temper_that_is_owed_goes_in_light_with_a_warning():
    asked = problem(route(), settings(furnace("Quench"), furnace("Temper", min_load_kg=3000)))
    solution = round_kept(asked, "H", START)
    assert [breach.kind for breach in solution.report.breaches] == ["light"]
    assert solution.messages[0].startswith("WARNING: A route needs the charge in Temper")


def test_a_temper_is_not_cut_short_to_fill_another_that_comes_much_later():
    lines = [
        *(step("A1", "Quench", quantity=3), step("A2", "Temper", quantity=3, after="A1", gap_max_h=1)),
        *(step("B1", "Quench"), step("B2", "Temper", after="B1", gap_max_h=1), step("FILLER", "Temper")),
    ]
    asked = problem(lines, settings(furnace("Quench"), furnace("Temper", 3000, min_load_kg=1500)))
    keep = [pinned(asked, "A1", START), pinned(asked, "B1", START + 20 * HOUR)]
    assert solve(asked, "iga", iterations=1, keep=keep).report.breaches == ()


@pytest.mark.parametrize("weeks", [1, 4])
def test_a_temper_is_put_off_so_that_a_middle_step_fits_in_before_it(weeks):
    """No single attempt gets every week right: the weeks that are sound must stay while the others are mended."""
    mondays, lines = {f"{week}": START + timedelta(weeks=week) for week in range(weeks)}, []
    for n, monday in mondays.items():
        lines += [
            step(f"A1-{n}", "Quench"),
            step(f"A2-{n}", "Temper", temperature_c=600, hold_h=5, after=f"A1-{n}", gap_max_h=3),
            step(f"B1-{n}", "Other", hold_h=1, ready=monday),
            step(f"B2-{n}", "Temper", hold_h=4, after=f"B1-{n}", gap_max_h=8),
            step(f"B3-{n}", "Temper", temperature_c=400, after=f"B2-{n}"),
        ]
    asked = problem(lines, settings(furnace("Quench"), furnace("Other"), furnace("Temper")))
    keep = [pinned(asked, f"A1-{n}", monday) for n, monday in mondays.items()]
    keep += [pinned(asked, f"B3-{n}", monday + 10 * HOUR) for n, monday in mondays.items()]
    assert solve(asked, "iga", iterations=1, keep=keep).report.breaches == ()


@pytest.mark.parametrize("method", ["iga", "hybrid"])
@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_light_temper_that_is_owed_goes_to_the_furnace_where_it_costs_least(method, order):
    sizes = [furnace(f"{kg} kg", kg, min_load_kg=1500) for kg in (9000, 5000, 2000)]
    lines = [step("H", "Quench", cooling="oil"), line("T", temperature_c=600, after="H", gap_max_h=8)]
    asked = problem(lines, settings(furnace("Quench", cooling=("oil",)), *(sizes[place] for place in order)))
    temper = solve(asked, method, iterations=1, keep=[pinned(asked, "H", START)]).charges[1]
    assert (temper.furnace, temper.loaded) == ("2000 kg", START + 2 * HOUR)


def test_a_required_charge_moves_to_a_cheaper_furnace_but_not_past_its_gap():
    lines = [step("H", "Quench", cooling="oil"), line("T", temperature_c=600, after="H", gap_max_h=8)]
    down = furnace("Oven", 1500, downtime=(Downtime(START, START + 20 * HOUR),))
    asked = problem(lines, settings(furnace("Quench", cooling=("oil",)), furnace("Big", 9000), furnace("Box"), down))
    harden, temper = plan(asked, ("Quench", {"H": 1}), ("Big", {"T": 1}))
    assert [one.furnace for one in relocated(Evaluator(asked), [harden], [temper], lambda: False)] == ["Box"]
