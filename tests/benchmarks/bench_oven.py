"""The hybrid method on the Oven Scheduling benchmark: python -m tests.benchmarks.bench_oven PATH

PATH holds check_plan.py, and benchmarks/oven/ with NAME.csv, NAME.toml and best.csv, which has the best known costs.
"""

import argparse
import csv
from pathlib import Path
from statistics import mean

from tests.benchmarks.bench_books import Book


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("path", type=Path)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    asked = parser.parse_args()
    folder = asked.path / "benchmarks" / "oven"
    with (folder / "best.csv").open(encoding="utf-8") as file:
        records = {row["name"]: row["cost"] for row in csv.DictReader(file)}
    print("| Instance | Lines | Best known | Hybrid | Difference | Seconds |")
    print("| --- |", *["---: |"] * 5)
    differences = []
    for name in records:
        book = Book(folder / f"{name}.csv", asked, records)
        plan = book.plan("hybrid", asked.seconds)
        differences.append(100 * (plan["cost"] / book.reference - 1))
        cells = f"{book.reference:,.0f}", f"{plan['cost']:,.0f}", f"{differences[-1]:+z.2f} %", f"{plan['seconds']:.1f}"
        print(f"| {name} | {book.lines} |", *(f"{cell} |" for cell in cells), flush=True)
    print(f"\nMean {mean(differences):+.2f} % (target: at most +1), worst {max(differences):+z.2f} % (at most +3).")


if __name__ == "__main__":
    main()
