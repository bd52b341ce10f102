"""The hybrid method on parallel machines with time-of-use prices: python -m tests.benchmarks.bench_tariff FOLDER

FOLDER holds NAME.csv and NAME.toml for each instance, where a job fills a furnace and a time slot is an hour, and
best.csv with the columns `name` and `cost`: the exact optimum.
"""

import argparse
from pathlib import Path
from statistics import mean

from tests.benchmarks.bench_books import Book, add_options
from tests.benchmarks.bench_oven import read_rows
from tests.benchmarks.quick import size


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", metavar="NAME", help="left out: all")
    parser.add_argument("--seconds", type=float, default=size(20, 0.1))
    add_options(parser)
    asked = parser.parse_args()
    optima = {row["name"]: float(row["cost"]) for row in read_rows(asked.folder / "best.csv")}
    print("| Instance | Jobs | Optimum | Hybrid | Difference | Seconds |")
    print("| --- |", *["---: |"] * 5)
    gaps = []
    for name in asked.names or optima:
        book = Book(asked.folder / f"{name}.csv", asked)
        if (plan := book.plan("hybrid", asked.seconds)) is None:
            parser.exit(1, f"{name} could not be planned.\n")
        gaps.append(100 * (plan["cost"] / optima[name] - 1))
        cells = f"{optima[name]:,.0f}", f"{plan['cost']:,.1f}", f"{gaps[-1]:+z.2f} %", f"{plan['seconds']:.1f}"
        print(f"| {name} | {book.lines} |", *(f"{cell} |" for cell in cells), flush=True)
    print(f"\nThe mean gap is {mean(gaps):+z.2f} % (target: at most 2; aim: 0.5), and the worst {max(gaps):+z.2f} %.")


if __name__ == "__main__":
    main()
