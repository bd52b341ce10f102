"""Seeded order books: python -m tests.benchmarks.books FOLDER [NAME ...] [--seed K]

It writes NAME.csv and NAME.toml for each name, or for those of docs/figures.md. A name is KIND-SIZE, with any size,
and may end in -pN to ask for exactly N charges.

article   single castings in the article's ranges; one furnace, no timetable
heavy     the same, with two to six castings to a charge
jobbing   a jobbing foundry's lines of many pieces; one furnace, no timetable
shop      such lines on three furnaces for each 750 of them, with shifts, downtime and lateness
overload  a shop with half as many furnaces for its size, and earlier dates
routes    a shop in which a temper follows its hardening; the size counts orders
uniform   bin packing, with weights from 20 to 100 in bins of 150; the cost is the tonnes of room left empty
triplets  bin packing in which the pieces fill furnaces exactly, three to each; the best cost is 0
"""

import argparse
import csv
import math
import re
from functools import partial
from pathlib import Path
from random import Random

from msgspec.structs import replace

from htcp_engine.files.settings_file import write_settings
from htcp_engine.model.line import Line, cells_of
from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import COOLINGS, Cost, Downtime, Furnace, Planning, Settings
from tests.benchmarks.foundry import ARTICLE_WEIGHTS, DAY, START, order, shop, with_limits

FIGURES = (
    *("article-150", "article-150-p1", "article-150-p5", "article-500", "article-500-p20"),
    *("article-2000", "article-2000-p40", "article-20000-p100", "heavy-300"),
    *(
        "jobbing-300",
        "jobbing-300-p12",
        "jobbing-1500-p40",
        "uniform-120",
        "uniform-500",
        "triplets-60",
        "triplets-249",
    ),
    *("shop-300", "shop-1500", "overload-600", "routes-200", "routes-1000"),
)
TRIPLET_KG = 1000
_PACK_EVERYTHING = Cost(unused_per_tonne=1, mismatch=0, waiting=1000)  # a piece that waits costs more than a charge


def book(name, seed=1):
    """The problem of that name. Books that differ only in -pN have the same lines."""
    parts = re.fullmatch(rf"({'|'.join(KINDS)})-([1-9]\d*)(?:-p(\d+))?", name)
    if not parts:
        raise ValueError(f'"{name}" is no name of a book. Use KIND-SIZE, where the kinds are {", ".join(KINDS)}.')
    kind, size, charges = parts.groups()
    lines, settings = KINDS[kind](Random(f"{kind} {size} {seed}"), int(size))
    planning = replace(settings.planning, charges=charges and int(charges))
    return Problem(tuple(lines), replace(settings, planning=planning), START)


def write_book(folder, name, seed=1):
    """Returns the path of its orders."""
    problem, path = book(name, seed), folder / f"{name}.csv"
    cells = ({"id": line.id, "quantity": 1} | cells_of(line) for line in problem.lines)
    rows = [{key: "yes" if cell is True else cell for key, cell in row.items()} for row in cells]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    write_settings(problem.settings, path.with_suffix(".toml"))
    return path


def _one_furnace(spread, capacity=5000, min_load=4000, cost=ARTICLE_WEIGHTS):
    return Settings(Planning(max_spread_c=spread, start=START), (Furnace("F1", capacity, min_load),), cost)


def _castings(dice, size, weights, temperatures, spread):
    lines = [
        Line(
            id=str(number),
            weight_kg=dice.randint(*weights),
            temperature_c=dice.randrange(temperatures[0], temperatures[1] + 1, 10),
            cooling=dice.choice(COOLINGS),
            days=dice.randint(1, 30),
        )
        for number in range(1, size + 1)
    ]
    return lines, _one_furnace(spread)


def _orders(dice, size, last_day=28, routes=False):
    return [
        order(dice, f"WO{number}", START.date() + dice.randint(-1, last_day) * DAY, routes)
        for number in range(1, size + 1)
    ]


def _jobbing(dice, size):
    return [line for lines in _orders(dice, size) for line in lines], _one_furnace(20)


def _shop(dice, size, per_bay=750, last_day=28, routes=False):
    orders = [with_limits(dice, lines, START.date()) for lines in _orders(dice, size, last_day, routes)]
    settings = shop(math.ceil(size / per_bay))
    first, *others = settings.furnaces
    relined = replace(first, downtime=(Downtime(START + 3 * DAY, START + 3.5 * DAY),))
    return [line for lines in orders for line in lines], replace(settings, furnaces=(relined, *others))


def _bin_packing(weights, capacity):
    lines = [Line(id=str(n), weight_kg=kg, temperature_c=900, cooling="air") for n, kg in enumerate(weights, 1)]
    return lines, _one_furnace(20, capacity, 0, _PACK_EVERYTHING)


def _uniform(dice, size):
    return _bin_packing([10 * dice.randint(20, 100) for _ in range(size)], 1500)


def _triplets(dice, size):
    """The size is rounded up to whole triplets. Each piece weighs over a quarter of a load and under half."""
    weights = []
    for _ in range(math.ceil(size / 3)):
        large = dice.randint(380, 490)
        small = dice.randint(251, (TRIPLET_KG - large) // 2)
        weights += large, small, TRIPLET_KG - large - small
    dice.shuffle(weights)
    return _bin_packing(weights, TRIPLET_KG)


KINDS = {
    "article": partial(_castings, weights=(300, 800), temperatures=(650, 1100), spread=100),
    "heavy": partial(_castings, weights=(700, 2600), temperatures=(850, 1050), spread=60),
    "jobbing": _jobbing,
    "shop": _shop,
    "overload": partial(_shop, per_bay=1500, last_day=12),
    "routes": partial(_shop, routes=True),
    "uniform": _uniform,
    "triplets": _triplets,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", default=FIGURES, metavar="NAME")
    parser.add_argument("--seed", type=int, default=1)
    asked = parser.parse_args()
    asked.folder.mkdir(parents=True, exist_ok=True)
    for name in asked.names:
        try:
            print(write_book(asked.folder, name, asked.seed))
        except ValueError as error:
            parser.error(str(error))


if __name__ == "__main__":
    main()
