"""Small random problems that between them use every feature of the model. A seed always gives the same one."""

from datetime import datetime, time, timedelta
from random import Random

from msgspec.structs import replace

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.columns import SIDES
from htcp_engine.model.problem import Finished, Problem
from htcp_engine.model.settings import (
    WEEKDAYS,
    Changeover,
    Cost,
    DatedPrice,
    Downtime,
    Equipment,
    Iga,
    Period,
    Shift,
    Tariff,
)
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.schedule import charge_at, first_slot, in_running_order
from tests.makers import START, furnace, line, settings

FAMILIES = ("", "carbon", "stainless")
CHANGES = (
    ("Europe/Berlin", datetime(2027, 3, 28, 2)),
    ("Europe/Berlin", datetime(2027, 10, 31, 2)),
    ("America/Chicago", datetime(2027, 3, 14, 2)),
    ("America/Chicago", datetime(2027, 11, 7, 1)),
    ("Australia/Lord_Howe", datetime(2027, 4, 4, 1, 30)),  # by half an hour
    ("America/Santiago", datetime(2027, 9, 5, 0)),  # at midnight
    ("America/Santiago", datetime(2027, 4, 3, 23)),
)


def random_problem(seed, *, most_lines=12, timetable=True, most_pieces=12, through=True, hearth=None):
    """Without `timetable`, time limits nothing and costs nothing: no horizon, shift, changeover or route.

    Unless `hearth` says, some problems with a timetable have hearths.
    """
    dice = Dice(seed)
    shop = _random_settings(dice, timetable)
    kinds = [
        {"cooling": dice.choice(["air", "air", "oil", "furnace"]), "family": dice.choice(FAMILIES)}
        | dice.maybe(0.3, treatment="normalise")
        for _ in range(dice.randint(1, 3))
    ]
    wanted, lines, arrived = dice.randint(1, most_lines), [], {}
    with_routes = timetable and dice.chance(0.6)
    while len(lines) < wanted:
        name = f"L{len(lines)}"
        one = line(name, **dice.choice(kinds), **_random_columns(dice, shop, timetable, most_pieces))
        if with_routes and lines and dice.chance(0.45):
            one = _following(dice, one, lines[-1].id, lines[-1].quantity, lines[-1].weight_kg)
        elif with_routes and through and dice.chance(0.15):
            one = _following(dice, one, "finished " + name, one.quantity, one.weight_kg)
        if one.after and through and (one.after.startswith("finished") or dice.chance(0.15)):
            pieces = one.quantity if one.after.startswith("finished") else dice.randint(1, 2)
            arrived[name] = ((START - timedelta(hours=dice.choice([0, 1, 3, 30])), pieces),)
            if not one.after.startswith("finished"):
                one = replace(one, quantity=one.quantity + pieces, keep_together=False)
        lines.append(one)
    limits = Dice(f"programme {seed}")
    if (factors := Dice(f"factor {seed}")).chance(0.4):
        lines = [replace(one, mismatch_factor=factors.choice([1, 1, 0, 0.3, 2.4, 40])) for one in lines]
    problem = Problem(tuple(replace(one, **_random_limits(limits)) for one in lines), shop, START, arrived)
    problem = _with_round_figures(Dice(f"round {seed}"), problem) if timetable else problem
    boxes = Dice(f"hearth {seed}")
    if (boxes.chance(0.25) and timetable) if hearth is None else hearth:
        problem = _with_hearths(boxes, problem)
    if not timetable:
        return problem
    problem, prices = _with_heat(Dice(f"heat {seed}"), problem), Dice(f"tariffs {seed}")
    return with_tariffs(problem, seed) if prices.chance(0.3) else problem


def random_charges(problem, seed, *, sound=True, most=3):
    """Pinned charges to keep. Sound ones break no rule, though a step before or after them may not be planned yet."""
    dice, evaluator, charges = Dice(seed), Evaluator(problem), []
    asked = problem.settings.planning.charges
    for _ in range(10 * most):
        first = dice.choice(problem.lines)
        mates = [x for x in problem.lines if x is not first and (x.kind == first.kind or not sound)]
        chosen = [first, *dice.sample(mates, dice.randint(0, min(3, len(mates))))]
        pieces = tuple(Pieces(x.id, dice.choice([x.quantity, dice.randint(1, x.quantity)])) for x in chosen)
        load = evaluator.load(dice.choice(problem.settings.furnaces).name, pieces)
        wait = timedelta(hours=dice.choice([0, 0, 5, 26] if sound else [-3, 0, 5, 26]))
        times = first_slot(evaluator, charges if sound else (), load, START + wait)
        if times and len(charges) < (most if asked is None else min(most, asked)):
            if not sound and dice.chance(0.4):
                times = type(times)(*(moment + wait for moment in times))
            trial = in_running_order([*charges, replace(charge_at(load, times), state="pinned", key=len(charges) + 1)])
            breaches = evaluator.evaluate(trial).breaches
            if not sound or all(breach.kind in ("must_follow", "too_soon") for breach in breaches):
                charges = trial
    return tuple(charges)


class Dice(Random):
    def chance(self, probability):
        return self.random() < probability

    def maybe(self, probability, **keys):
        return keys if self.chance(probability) else {}


def _random_settings(dice, timetable):
    furnaces = [_random_furnace(dice, f"F{n + 1}", timetable) for n in range(dice.choice([1, 1, 2, 3]))]
    keys = {"max_spread_c": dice.choice([0, 20, 60, 100, 100])} | dice.maybe(0.25, charges=dice.randint(1, 4))
    keys |= dice.maybe(0.2, min_hold_h=1, hold_h_per_25mm=0.5)
    cost = {"waiting": dice.choice([3, 3, 20, 0.5])} | dice.maybe(0.3, split=0.3) | dice.maybe(0.3, per_kwh=0.0005)
    cost |= dice.maybe(0.2, mismatch=0.003) | dice.maybe(0.2, unused_per_tonne=dice.choice([0, 0.5]))
    if timetable and dice.chance(0.8):
        keys |= {"horizon_days": dice.choice([1, 2.5, 7])} | dice.maybe(0.6, light_charges="when_due")
        cost |= dice.maybe(0.6, late_per_day=1) | dice.maybe(0.6, late_line=2) | dice.maybe(0.6, left_due=30)
    pairs = [(a, b) for a in FAMILIES for b in FAMILIES if dice.chance(0.4)] if timetable and dice.chance(0.5) else []
    changeovers = tuple(Changeover(a, b, dice.choice([0, 0.5, 2]), dice.choice([0, 0.5, 3])) for a, b in pairs)
    iga = Iga(population=dice.choice([9, 40]), fitness=dice.choice(["tables", "tables", "printed"]))
    if timetable and dice.chance(0.4):
        cost |= dice.maybe(0.7, backlog_per_tonne=0.6) | dice.maybe(0.6, underload_per_tonne=1)
        if "horizon_days" in keys:
            cost |= dice.maybe(0.6, late_per_tonne=2) | dice.maybe(0.6, late_per_tonne_day=1)
            cost |= dice.maybe(0.6, overdue_growth=0.06)
    return settings(*furnaces, cost=Cost(**cost), changeovers=changeovers, iga=iga, **keys)


def _random_furnace(dice, name, timetable):
    capacity = dice.choice([2000, 3000, 5000])
    keys = dice.maybe(0.7, min_load_kg=capacity * dice.choice([0.2, 0.4, 0.6]))
    keys |= dice.maybe(0.3, tare_kg=200) | dice.maybe(0.3, volume_m3=3) | dice.maybe(0.3, uniformity_c=5)
    keys |= dice.maybe(0.15, temperature_min_c=890) | dice.maybe(0.15, temperature_max_c=925)
    keys |= dice.maybe(0.2, cooling=("air", "oil")) | dice.maybe(0.2, cooling_max_kg={"oil": capacity * 0.8})
    keys |= dice.maybe(0.6, heating_c_per_h=dice.choice([150, 230])) | dice.maybe(0.5, cooling_c_per_h=120)
    keys |= dice.maybe(0.4, handling_h=0.5) | dice.maybe(0.6, power_kw=200) | dice.maybe(0.3, last_family="carbon")
    if timetable:
        days, night = Shift(WEEKDAYS[:5], time(6), time(dice.choice([14, 22]))), Shift(WEEKDAYS[:2], time(22), time(4))
        keys |= dice.maybe(0.5, shifts=dice.choice([(days,), (days, night)]))
        down = START + timedelta(hours=dice.randint(0, 30))
        keys |= dice.maybe(0.4, downtime=(Downtime(down, down + timedelta(hours=dice.choice([0, 3, 20]))),))
    return furnace(name, capacity, **keys)


def _random_columns(dice, shop, timetable, most_pieces):
    quantity, soak = dice.choice([1, 1, min(2, most_pieces), dice.randint(1, most_pieces)]), dice.randrange(880, 950, 5)
    keys = {"quantity": quantity, "temperature_c": soak}
    keys["weight_kg"] = round(dice.uniform(200, dice.choice([1500, 1500, 3500])) / quantity**0.7, dice.choice([0, 3]))
    due = START + timedelta(hours=dice.randint(-20, 150))
    keys |= dice.choice([{}, {"days": dice.randint(-2, 12)}, {"days": 2}, {"due": due}, {"due": due.date()}])
    keys |= dice.maybe(0.2, temperature_min_c=soak - dice.choice([0, 10, 40]))
    keys |= dice.maybe(0.2, temperature_max_c=soak + dice.choice([0, 10, 40]))
    keys |= dice.maybe(0.2, hold_h=dice.choice([1, 2.5, 4])) | dice.maybe(0.15, hold_max_h=4)
    keys |= dice.maybe(0.3, section_mm=dice.randint(10, 130)) | dice.maybe(0.4, volume_m3=round(1 / quantity, 3))
    keys |= dice.maybe(0.1, heating_max_c_per_h=100) | dice.maybe(0.2, priority=dice.choice([0, 0.5, 3]))
    keys |= dice.maybe(0.15, keep_together=True) | dice.maybe(0.04, on_hold=True)
    keys |= dice.maybe(0.15, furnaces=(dice.choice(shop.furnaces).name,))
    if timetable:
        ready = START + timedelta(minutes=dice.randint(-60, 3000))
        keys |= dice.maybe(0.2, ready=dice.choice([ready, datetime.date(ready)]))
    return keys


def _random_limits(dice):
    preheat = dice.maybe(0.3, preheat_c=dice.choice([300, 450, 550, 650]), preheat_h=dice.choice([0, 0.5, 1, 1.25]))
    return dice.maybe(0.3, cooling_max_c_per_h=dice.choice([90, 200])) | preheat


def _with_round_figures(dice, problem):
    steps = dice.maybe(0.25, hold_step_min=dice.choice([15, 45])) | dice.maybe(
        0.25, set_point_step_c=dice.choice([4, 25])
    )
    return with_planning(problem, **steps)


def with_planning(problem, **keys):
    return replace(problem, settings=replace(problem.settings, planning=replace(problem.settings.planning, **keys)))


def over_a_change_of_clocks(problem, seed):
    """The same problem, moved so that the clocks change early in its plan. Its shifts end and begin round that hour."""
    dice = Dice(f"clocks {seed}")
    zone, night = dice.choice(CHANGES)
    by = night - timedelta(minutes=dice.randrange(0, 1200, 10)) - START

    def moved(stop):
        return replace(stop, begin=stop.begin + by, end=stop.end and stop.end + by)

    def shift():
        edges = [time(hour, minute) for hour in (1, 2, 3) for minute in (0, 30)]
        times = dice.choice(edges), time(dice.choice([9, 20]))
        return Shift(dice.choice([WEEKDAYS, ("sat", "sun"), ("sun",)]), *dice.sample(times, 2))

    furnaces = tuple(
        replace(one, downtime=tuple(map(moved, one.downtime)), shifts=one.shifts and (shift(), *one.shifts[1:]))
        for one in problem.settings.furnaces
    )
    lines = tuple(replace(x, due=x.due and x.due + by, ready=x.ready and x.ready + by) for x in problem.lines)
    through = {name: tuple((end + by, n) for end, n in out) for name, out in problem.through.items()}
    finished = tuple(
        replace(one, charge=replace(one.charge, **{k: getattr(one.charge, k) + by for k in ("loaded", "start", "end")}))
        for one in problem.finished
    )
    tariffs = tuple(replace(one, prices=tuple(map(moved, one.prices))) for one in problem.settings.tariffs)
    shop = replace(problem.settings, furnaces=furnaces, tariffs=tariffs)
    moved_problem = replace(problem, lines=lines, settings=shop, start=START + by, through=through, finished=finished)
    return with_planning(moved_problem, time_zone=zone)


def _with_heat(dice, problem):
    """Furnaces that stay hot, shared equipment and test bars: each in some problems, and all in others."""
    shop, lines, finished = problem.settings, problem.lines, []
    names = [one.name for one in shop.furnaces]
    if dice.chance(0.35):
        cooling = (
            dice.maybe(0.85, idle_cooling_c_per_h=dice.choice([40, 150, 400]))
            | dice.maybe(0.7, heat_kept=dice.choice([0.3, 0.5, 1]))
            for _ in names
        )
        shop = replace(shop, furnaces=tuple(replace(one, **next(cooling)) for one in shop.furnaces))
        lines = tuple(replace(one, **dice.maybe(0.2, load_max_c=dice.choice([20, 200, 600]))) for one in lines)
    if dice.chance(0.35):
        tank = Equipment(
            "Tank", tuple(dice.sample(names, min(2, len(names)))), dice.choice([1.01, 4, 15]), ("oil", "air")
        )
        crane = Equipment("Crane", tuple(names), dice.choice([0.5, 3]))
        shop = replace(shop, equipment=dice.choice([(tank,), (crane,), (tank, crane)]))
    if dice.chance(0.3):
        shop = replace(shop, cost=replace(shop.cost, test_lot=dice.choice([0.3, 4])))
        lines = tuple(replace(one, heat_no=dice.choice(["", "H1", "H1", "H2"])) for one in lines)
    for name in names if dice.chance(0.5) else ():
        end = START - timedelta(hours=dice.choice([0, 1, 5]))
        times = {"loaded": end - timedelta(hours=9), "start": end - timedelta(hours=9), "end": end}
        state = dice.choice(["done", "done", "aborted"])
        charge = Charge(furnace=name, pieces=(), set_point_c=dice.choice([600, 1050]), state=state, **times)
        finished.append(Finished(charge, dice.choice(["air", "oil", "furnace"])))
    return replace(problem, settings=shop, lines=lines, finished=tuple(finished))


def with_tariffs(problem, seed):
    """Most furnaces get a tariff: flat, by the hour of the week, or dated. Some prices are negative."""
    dice, shop = Dice(f"prices {seed}"), problem.settings
    periods = (
        Period(WEEKDAYS[:5], time(16), time(19, 10), 0.42),
        Period(dice.choice([WEEKDAYS, WEEKDAYS[:2]]), time(7), time(21), 0.25),
        Period(("sun", "tue"), time(23), time(2, 30), 0.02),
    )
    step = timedelta(minutes=dice.choice([15, 60, 170]))
    hours = [START + n * step for n in range(-3, dice.choice([4, 60])) if dice.chance(0.9)]
    dated = tuple(DatedPrice(hour, hour + step, dice.choice([-0.04, 0.05, 0.1, 0.3])) for hour in hours)
    tariffs = Tariff("Gas", 0.07), Tariff("Grid", 0.13, periods), Tariff("Spot", 0.13, periods[1:], dated, 0.01)
    furnaces = tuple(
        replace(
            one,
            tariff=dice.choice([None, "Gas", "Grid", "Grid", "Spot", "Spot"]),
            **dice.maybe(0.8, power_kw=dice.choice([70, 260])) | dice.maybe(0.6, hold_power_kw=dice.choice([0, 60])),
        )
        for one in shop.furnaces
    )
    cost = replace(shop.cost, per_money=dice.choice([0, 0.002, 0.002, 0.01]))
    return replace(problem, settings=replace(shop, furnaces=furnaces, tariffs=tariffs, cost=cost))


def _with_hearths(dice, problem):
    """Most furnaces get one, small enough to bind. Sizes may be assumed, too large, or in fractions of an inch."""
    furnaces, lines, boxes = [], [], {}
    for one in problem.settings.furnaces:
        keys = {"hearth_mm": dice.choice([(2400, 1500, 1200), (1500, 2000, 900), (1828.8, 1219.2, 1524)])}
        keys |= dice.maybe(0.6, clearance_mm=dice.choice([50, 76.2])) | dice.maybe(0.6, tiers=dice.choice([2, 3]))
        keys |= dice.maybe(0.5, tier_max_kg=dice.choice([300, 1000]))
        furnaces.append(replace(one, **dice.maybe(0.85, **keys)))
    for one in problem.lines:
        longest = dice.choice([500, 900, 1300, 2500 // one.quantity + 200])
        sides = (dice.randint(100, longest), 25.4 * dice.randint(4, 36), dice.randrange(100, 1000, 50))
        box = dice.maybe(0.8, **dict(zip(SIDES, sides, strict=True))) | dice.maybe(0.2, floor_only=True)
        boxes[one.id] = boxes.get(one.after, box | dice.maybe(0.3, per_basket=dice.randint(2, 5)))
        lines.append(replace(one, **boxes[one.id]))
    return replace(problem, lines=tuple(lines), settings=replace(problem.settings, furnaces=tuple(furnaces)))


def _following(dice, one, before, quantity, weight_kg):
    gaps = dice.maybe(0.4, gap_min_h=dice.choice([0.5, 2])) | dice.maybe(0.65, gap_max_h=dice.choice([2, 8, 24]))
    return replace(one, after=before, quantity=quantity, weight_kg=weight_kg, **gaps)
