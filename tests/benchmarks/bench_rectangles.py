"""The hybrid method on two-dimensional bin packing: python -m tests.benchmarks.bench_rectangles FOLDER

FOLDER holds NAME.csv and NAME.toml for each instance, where a bin is a hearth with one tier, and best.csv with the
columns `name` and `published_best`: the fewest bins that are known.
"""

import argparse
import csv
from pathlib import Path

from htcp_engine import read_problem, solve
from tests.benchmarks.quick import size


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", metavar="NAME", help="left out: all")
    parser.add_argument("--seconds", type=float, default=size(10, 0.1))
    parser.add_argument("--threads", type=int, default=2)
    asked = parser.parse_args()
    with (asked.folder / "best.csv").open(encoding="utf-8") as file:
        best = {row["name"]: int(row["published_best"]) for row in csv.DictReader(file)}
    print("| Instance | Best known | Charges | Waiting | Broken rules |")
    print("| --- |", *["---: |"] * 4)
    known = used = 0
    for name in asked.names or best:
        problem = read_problem(asked.folder / f"{name}.csv", asked.folder / f"{name}.toml")
        report = solve(problem, seconds=asked.seconds, threads=asked.threads, seed=1).report
        charges, waiting = len(report.charges), sum(report.waiting.values())
        known, used = known + best[name], used + charges + waiting  # a piece that waits counts as a charge
        print(f"| {name} | {best[name]} | {charges} | {waiting} | {len(report.breaches)} |", flush=True)
    print(f"\n{used} charges in all, against {known}: {used / known - 1:+.1%}.")


if __name__ == "__main__":
    main()
