"""A made-up jobbing foundry, for the books and the seasons: its furnaces, its treatments and its orders."""

import math
from datetime import datetime, time, timedelta
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine.model.line import Line
from htcp_engine.model.settings import Changeover, Cost, Furnace, Planning, Settings, Shift

START = datetime(2027, 1, 4, 6)  # a Monday
DAY = timedelta(days=1)
TWO_SHIFTS = (Shift(("mon", "tue", "wed", "thu", "fri"), time(6), time(22)),)

# Every weight is stated, so that no change to a default or to the template moves a recorded cost.
ARTICLE_WEIGHTS = Cost(unused_per_tonne=2, mismatch=0.0002, waiting=3)
SHOP_WEIGHTS = replace(ARTICLE_WEIGHTS, late_per_day=1, late_line=2, left_due=30, per_kwh=0.0003, split=0.1)

CAR_BOTTOM = Furnace(
    "Car bottom",
    capacity_kg=10_000,
    min_load_kg=5500,
    tare_kg=600,
    volume_m3=14,
    temperature_max_c=1020,
    uniformity_c=10,
    cooling=("air", "furnace"),
    heating_c_per_h=110,
    cooling_c_per_h=55,
    handling_h=0.75,
    power_kw=340,
)
BOX = Furnace(
    "Box",
    capacity_kg=5500,
    min_load_kg=3000,
    tare_kg=350,
    volume_m3=7,
    temperature_min_c=800,
    temperature_max_c=1180,
    uniformity_c=8,
    cooling=("air", "oil", "water"),
    cooling_max_kg={"oil": 4200},
    heating_c_per_h=170,
    handling_h=0.5,
    power_kw=280,
)
PIT = Furnace(
    "Pit",
    capacity_kg=3600,
    min_load_kg=1600,
    tare_kg=250,
    temperature_max_c=760,
    uniformity_c=5,
    cooling=("air", "furnace"),
    heating_c_per_h=140,
    cooling_c_per_h=65,
    handling_h=0.5,
    power_kw=85,
)


class Step(NamedTuple):
    treatment: str
    temperature_c: int
    tolerance_c: int
    cooling: str
    gap_min_h: float = 0
    gap_max_h: float | None = None


class Grade(NamedTuple):
    name: str
    share: int  # of the orders, in per cent
    family: str
    steps: tuple[Step, ...]


GRADES = (
    Grade("GP240GH", 24, "carbon", (Step("normalise", 925, 30, "air"),)),
    Grade("GE300", 14, "carbon", (Step("normalise", 900, 25, "air"),)),
    Grade("GE200", 5, "carbon", (Step("anneal", 890, 25, "furnace"),)),
    Grade("GE240", 8, "carbon", (Step("stress relief", 600, 20, "furnace"),)),
    Grade("G17CrMo5-5", 10, "carbon", (Step("normalise", 945, 20, "air"), Step("temper", 705, 20, "air", 3))),
    Grade("G26CrMo4", 8, "carbon", (Step("harden", 905, 20, "water"), Step("temper", 620, 20, "air", 0, 16))),
    Grade("G34CrMo4", 7, "carbon", (Step("harden", 870, 20, "oil"), Step("temper", 600, 20, "air", 0, 10))),
    Grade("GX4CrNi13-4", 5, "stainless", (Step("harden", 1020, 25, "air"), Step("temper", 595, 15, "air", 5))),
    Grade("GX5CrNi19-10", 9, "stainless", (Step("solution anneal", 1075, 30, "water"),)),
    Grade("GX2CrNiMoN22-5-3", 5, "stainless", (Step("solution anneal", 1120, 25, "water"),)),
    Grade("GX120Mn12", 5, "manganese", (Step("solution anneal", 1060, 25, "water"),)),
)


def shop(bays=1):
    """Each bay has the three furnaces. The pit furnace is manned at all hours."""
    bay = replace(CAR_BOTTOM, shifts=TWO_SHIFTS), replace(BOX, shifts=TWO_SHIFTS), PIT
    return Settings(
        planning=Planning(max_spread_c=20, start=START, horizon_days=7, light_charges="when_due"),
        furnaces=tuple(
            replace(furnace, name=f"{furnace.name} {number}", last_family="carbon")
            for number in range(1, bays + 1)
            for furnace in bay
        ),
        cost=SHOP_WEIGHTS,
        changeovers=(Changeover("carbon", "stainless", hours=0.75, cost=0.5),),
    )


def order(dice, name, due, route=False):
    """The lines of one order: all the steps of its grade as a route, or else any one of them."""
    grade = dice.choices(GRADES, [grade.share for grade in GRADES])[0]
    weight = round(min(2400, max(4, dice.lognormvariate(math.log(70), 1.1))))
    quantity = max(1, round(min(12_000, dice.lognormvariate(math.log(400), 0.9)) / weight))
    steps = grade.steps if route else (dice.choice(grade.steps),)
    names = [f"{name}/{number}" for number in range(1, len(steps) + 1)] if len(steps) > 1 else [name]
    return [
        Line(
            id=own,
            quantity=quantity,
            weight_kg=weight,
            grade=grade.name,
            family=grade.family,
            due=due,
            treatment=step.treatment,
            cooling=step.cooling,
            temperature_c=step.temperature_c + dice.choice((-5, 0, 0, 5)),
            temperature_min_c=step.temperature_c - step.tolerance_c,
            temperature_max_c=step.temperature_c + step.tolerance_c,
            after=before,
            gap_min_h=step.gap_min_h if before else 0,
            gap_max_h=step.gap_max_h if before else None,
        )
        for step, own, before in zip(steps, names, ["", *names], strict=False)
    ]


def with_limits(dice, lines, today):
    """One order, with a size and with the special demands that some orders have."""
    weight, quantity = lines[0].weight_kg, lines[0].quantity
    section = round(min(130, 9 * weight ** (1 / 3) * dice.uniform(0.7, 1.3)))
    shared = {
        "section_mm": section,
        "volume_m3": round(weight * dice.uniform(0.0006, 0.0016), 3),
        "heating_max_c_per_h": 80 if section > 90 else None,
        "keep_together": dice.random() < 0.06 and weight * quantity < 1500,
        "priority": 3 if dice.random() < 0.05 else 1,
    }
    lines = [replace(line, **shared) for line in lines]
    if lines[-1].treatment == "temper" and dice.random() < 0.15:
        lines[-1] = replace(lines[-1], hold_max_h=math.ceil(max(2, section / 25)) + 1)
    if dice.random() < 0.15:
        lines[0] = replace(lines[0], ready=today + dice.randint(1, 4) * DAY)
    return lines
