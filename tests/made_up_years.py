"""Made-up years of a shop's results and times, with what is planted in them known."""

from datetime import timedelta

import numpy as np

from htcp_engine.model.charge import Charge, Entries, Pieces
from htcp_engine.model.record import Outcome, Record, Specified
from htcp_engine.project.learning.first_time import Result
from tests.makers import START

HOUR = timedelta(hours=1)
PLANTED = "R0"


def year(seed, *, charges=1200, recipes=6, factor=3.5, correlation=0.01, bad_furnace=False):
    """Two pieces in a hundred fail, and `factor` - 1 more of the planted recipe's at 10 °C away.

    Pieces of one charge fail together by `correlation`. A bad furnace fails four times as many, and gets most of the
    charges that run far from their temperature.
    """
    dice, rows = np.random.default_rng(seed), []
    for charge in range(charges):
        recipe = int(dice.integers(recipes))
        own, away = 600 + 10 * recipe, 0 if dice.random() < 0.2 else 5 * int(dice.integers(-4, 5))
        bad = dice.random() < (0.7 if abs(away) > 10 else 0.15) if bad_furnace else dice.random() < 0.5
        mean = (0.08 if bad and bad_furnace else 0.02) + (recipe == 0) * (factor - 1) / 100 * (away / 10) ** 2
        chance = dice.beta(mean * (1 / correlation - 1), (1 - mean) * (1 / correlation - 1))
        for pieces in dice.integers(1, 21, dice.integers(1, 5)).tolist():
            failed = int(dice.binomial(pieces, chance))
            rows.append(Result(str(charge), "F2" if bad else "F1", f"R{recipe}", "", own, own + away, pieces, failed))
    return rows


def as_csv(rows):
    lines = (f"{r.charge},{r.recipe},{r.temperature_c},{r.set_point_c},{r.pieces},{r.failed},{r.furnace}" for r in rows)
    return "\n".join(("charge,recipe,temperature_c,set_point_c,pieces,failed,furnace", *lines))


def timed_history(seed, charges=40, *, rate=110, turn_round_h=0.75, start_early_h=0, noted=True, idle=0.2):
    """F1's charges, each planned to follow straight on the last at 150 °C/h with a hold of 2 h.

    One heat-up in ten is far too long, and before a share `idle` of them the furnace stood empty for hours.
    """
    dice, records, free = np.random.default_rng(seed), [], START - 20 * charges * HOUR
    for number in range(1, charges + 1):
        point = int(dice.choice([600, 700, 920, 1080]))
        planned = ((point - 20) / 150 + 2) * HOUR
        gap = turn_round_h * dice.lognormal(0, 0.15) + (dice.random() < idle) * dice.uniform(2, 12)
        heating = (point - 20) / rate * dice.lognormal(0, 0.03) * (2 if dice.random() < 0.1 else 1)
        start = free + gap * HOUR
        hot = start + (start_early_h + heating) * HOUR
        charge = Charge(
            furnace="F1",
            pieces=(Pieces(f"old {number}", 5),),
            set_point_c=point,
            loaded=start,
            start=start,
            end=hot + 2 * HOUR,
            planned=(free, free, free + planned),
            state="done",
            number=number,
            entries=Entries(at_temperature=hot if noted else None),
        )
        asked = Specified(temperature_c=point, hold_h=2)
        outcome = Outcome(id=f"old {number}", planned=5, loaded=5, passed=5, grade="WCB", specified=asked)
        records.append(Record(charge=charge, outcomes=(outcome,), cooling="air", hold_h=2))
        free = charge.end
    return tuple(records)
