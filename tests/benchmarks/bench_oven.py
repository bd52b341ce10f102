"""The hybrid method on the Oven Scheduling benchmark: python -m tests.benchmarks.bench_oven FOLDER

The instances state no licence, so they are not in the project. FOLDER holds each as NAME.csv and NAME.toml, in HTCP's
model, and best.csv with the columns `name` and `cost`: the best known.
"""

import argparse
import csv
from pathlib import Path
from statistics import mean

from tests.benchmarks.bench_books import Book, add_options
from tests.benchmarks.quick import size


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=size(30, 0.1))
    add_options(parser)
    asked = parser.parse_args()
    with (asked.folder / "best.csv").open(encoding="utf-8") as file:
        records = {row["name"]: float(row["cost"]) for row in csv.DictReader(file)}
    print("| Instance | Lines | Best known | Hybrid | Difference | Seconds |")
    print("| --- |", *["---: |"] * 5)
    differences = []
    for name, record in records.items():
        book = Book(asked.folder / f"{name}.csv", asked)
        plan = book.plan("hybrid", asked.seconds)
        differences.append(100 * (plan["cost"] / record - 1))
        cells = f"{record:,.0f}", f"{plan['cost']:,.0f}", f"{differences[-1]:+z.2f} %", f"{plan['seconds']:.1f}"
        print(f"| {name} | {book.lines} |", *(f"{cell} |" for cell in cells), flush=True)
    print(f"\nMean {mean(differences):+.2f} % (target: at most +1), worst {max(differences):+z.2f} % (at most +3).")


if __name__ == "__main__":
    main()
