"""What a shop gets out of eight weeks of planning: python -m tests.benchmarks.bench_season [--settings S.toml]

Seeded orders arrive each working day at a slack, a busy and a full shop. Each working morning the planner plans all
that has come and is not done. The charges that are loaded before the next working morning run as planned, and the rest
of the plan is dropped. Of the settings only [planning] and [cost] are used; the furnaces are those of foundry.py.

No figure depends on a weight. Those of lateness and splitting cover the lines that are due by the season's end, and
pieces that are not done by then count as done at that moment. There are no breakdowns or failed castings. Only
the season "routes" has routes, and each step counts as a line.

A second table has the error of the dates that were estimated, in the season's first half, for lines beyond the plan.
"""

import argparse
import csv
from collections import defaultdict
from datetime import datetime, time
from functools import partial
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine import evaluate, read_problem, solve
from htcp_engine.files.settings_file import read_settings, shop_template
from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import Downtime
from tests.benchmarks.baseline import plan_baseline
from tests.benchmarks.estimates import ESTIMATORS, Estimates
from tests.benchmarks.estimates import HEADINGS as ESTIMATE_HEADINGS
from tests.benchmarks.foundry import DAY, START, order, shop, with_limits
from tests.benchmarks.quick import size

ORDERS_A_DAY = {"slack": 34, "busy": 64, "full": 74, "routes": 46}
LEAD_DAYS = 6, 21  # from an order's arrival to its due date
HEADINGS = "Lines on time", "Tonnes on time", "Tonne-days late", "Worst delay", "Lines split", "kWh a tonne"


class Outcome(NamedTuple):
    lines_on_time: float  # shares, as is `lines_split`
    tonnes_on_time: float
    tonne_days_late: float
    worst_delay_days: float
    lines_split: float
    kwh_a_tonne: float

    def cells(self):
        forms = "{:.1%}", "{:.1%}", "{:,.0f}", "{:.1f} days", "{:.1%}", "{:,.0f}"
        return [form.format(value).replace("%", " %") for form, value in zip(forms, self, strict=True)]


def mornings(weeks):
    """The working mornings, and the Monday after the last."""
    return [START + day * DAY for day in range(7 * weeks + 1) if day % 7 < 5]


def arrivals(season, weeks, seed):
    """The new lines of each working morning. The first has three days' worth, as no shop starts empty."""
    dice, by_morning = Random(f"{season} {seed}"), {}
    for morning in mornings(weeks)[:-1]:
        today, lines = morning.date(), []
        for number in range(round(ORDERS_A_DAY[season] * (3 if morning == START else dice.uniform(0.6, 1.4)))):
            due = today + dice.randint(*LEAD_DAYS) * DAY
            lines += with_limits(dice, order(dice, f"WO{today:%m%d}-{number}", due, season == "routes"), today)
        by_morning[morning] = lines
    return by_morning


def book_season(path, weeks):
    """The arrivals and settings of a book with no routes. A line comes on the day in `arrives`, or at once."""
    problem, days = read_problem(path, path.with_suffix(".toml")), mornings(weeks)[:-1]
    with path.open(encoding="utf-8-sig", newline="") as file:
        arrives = {row["id"]: row.get("arrives") or "" for row in csv.DictReader(file)}
    coming = {morning: [] for morning in days}
    for line in problem.lines:
        if morning := next((day for day in days if day.date().isoformat() >= arrives[line.id]), None):
            coming[morning].append(line)
    return coming, problem.settings


def live_through(season, planner, rules, weeks=8, seed=1, estimates=None):
    """`planner` takes a problem and gives charges. `rules` is the settings whose [planning] and [cost] it gets.

    A season that is the path of a book has that book's furnaces and rules.
    """
    if isinstance(season, Path):
        coming, base = book_season(season, weeks)
        rules = base
    else:
        coming, base = arrivals(season, weeks, seed), shop()
    furnaces, left, ends, kwh = {furnace.name: furnace for furnace in base.furnaces}, {}, defaultdict(list), 0.0
    stops = {furnace.name: furnace.downtime for furnace in base.furnaces}
    for morning, next_morning in pairwise(mornings(weeks)):
        left |= {line.id: line for line in coming[morning]}
        planning = replace(rules.planning, start=morning, charges=None)
        settings = replace(base, planning=planning, cost=rules.cost, furnaces=tuple(furnaces.values()))
        lines = tuple(line for line in left.values() if line.quantity)
        problem = Problem(lines, settings, morning, between_steps(lines, ends))
        report = evaluate(problem, planner(problem))
        if report.breaches:
            raise AssertionError(f"The plan of {morning:%d %B} breaks a rule: {report.breaches[0].text}")
        if estimates:
            estimates.planned(problem, report)
        for charge, load in zip(report.charges, report.loads, strict=True):
            if charge.loaded < next_morning:
                kwh += load.kwh
                running = (*stops[charge.furnace], Downtime(charge.loaded, charge.end))
                furnaces[charge.furnace] = replace(furnaces[charge.furnace], last_family=load.family, downtime=running)
                for part in charge.pieces:
                    left[part.id] = replace(left[part.id], quantity=left[part.id].quantity - part.quantity)
                    ends[part.id].append((charge.end, part.quantity))
    if estimates:
        estimates.ended(left, ends, mornings(weeks)[-1])
    return outcome([line for lines in coming.values() for line in lines], ends, kwh, mornings(weeks)[-1])


def between_steps(lines, ends):
    """For each later step of a route, the pieces that are out of the step before and have yet to go through it."""
    through = defaultdict(tuple)
    for line in (line for line in lines if line.after):
        gone = sum(pieces for _, pieces in ends[line.id])
        for end, pieces in sorted(ends[line.after]):
            if pieces > gone:
                through[line.id] += ((end, pieces - gone),)
            gone = max(0, gone - pieces)
    return dict(through)


def outcome(lines, ends, kwh, last_moment):
    """`ends` has, for each line, when each of its charges ended and how many pieces it held."""
    counted = on_time = split = tonnes = late_tonnes = tonne_days = worst = treated = 0
    for line in lines:
        done, due = ends.get(line.id, []), datetime.combine(line.due, time()) + DAY
        treated += line.weight_kg * sum(pieces for _, pieces in done) / 1000
        if due < last_moment:
            batches = [*done, (last_moment, line.quantity - sum(pieces for _, pieces in done))]
            late = [((end - due) / DAY, n * line.weight_kg / 1000) for end, n in batches if n and end > due]
            counted, on_time, split = counted + 1, on_time + (not late), split + (len(done) > 1)
            tonnes += line.quantity * line.weight_kg / 1000
            late_tonnes += sum(weight for _, weight in late)
            tonne_days += sum(days * weight for days, weight in late)
            worst = max([worst, *(days for days, _ in late)])
    return Outcome(
        on_time / counted, 1 - late_tonnes / tonnes, tonne_days, worst, split / counted, kwh / (treated or 1)
    )


def plan_hybrid(problem, **limits):
    return solve(problem, **limits).charges


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--settings", type=Path, help="left out: the shop template")
    parser.add_argument("--seasons", nargs="+", choices=ORDERS_A_DAY, default=list(ORDERS_A_DAY))
    parser.add_argument("--books", nargs="+", type=Path, metavar="CSV", help="in place of the seasons; TOML beside it")
    parser.add_argument("--weeks", type=int, choices=range(2, 53), default=size(8, 2), metavar="N")
    limit = parser.add_mutually_exclusive_group()
    limit.add_argument("--seconds", type=float, default=size(2, 0.05), help="for each morning's search")
    limit.add_argument("--iterations", type=int, help="in place of seconds, for figures that repeat exactly")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1, help="of the orders and of the search")
    asked = parser.parse_args()
    rules = read_settings(asked.settings) if asked.settings else shop_template()
    limits = {"iterations": asked.iterations} if asked.iterations else {"seconds": asked.seconds}
    planners = {
        "Baseline": plan_baseline,
        "HTCP": partial(plan_hybrid, seed=asked.seed, threads=asked.threads, **limits),
    }
    print("| Season | Planner |", *(f"{heading} |" for heading in HEADINGS))
    print("| --- | --- |", *["---: |"] * len(HEADINGS))
    estimated = {}
    for season in asked.books or asked.seasons:
        title = season.stem if asked.books else season
        estimated[title] = Estimates(until=START + 7 * asked.weeks // 2 * DAY)
        for name, planner in planners.items():
            if name == "Baseline" and season == "routes":  # it can't take up a route that is under way
                continue
            estimates = estimated[title] if name == "HTCP" else None
            cells = live_through(season, planner, rules, asked.weeks, asked.seed, estimates).cells()
            print(f"| {title} | {name} |", *(f"{cell} |" for cell in cells), flush=True)
    print("\n| Season | Estimate |", *(f"{heading} |" for heading in ESTIMATE_HEADINGS))
    print("| --- | --- |", *["---: |"] * len(ESTIMATE_HEADINGS))
    for title, estimates in estimated.items():
        for name in ESTIMATORS:
            print(f"| {title} | {name} |", *(f"{cell} |" for cell in estimates.cells(name)))


if __name__ == "__main__":
    main()
