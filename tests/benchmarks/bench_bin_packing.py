"""The hybrid method on tight bin packing of Falkenauer's two kinds: python -m tests.benchmarks.bench_bin_packing

One more charge costs half as much as leaving a piece. The bound is the whole weight over a furnace's capacity, rounded
up. Triplets can always reach it, and uniform weights nearly always.
"""

import argparse
import math

from msgspec.structs import replace

from htcp_engine import solve
from tests.benchmarks.books import book
from tests.benchmarks.quick import size

BOOKS = "uniform-500", "uniform-1000", "triplets-501", "triplets-999"
URGENCY = 0.1  # of a line with no due date


def instance(name, seed):
    problem = book(name, seed)
    cost, [furnace] = problem.settings.cost, problem.settings.furnaces
    waiting = 2 * cost.unused_per_tonne * furnace.capacity_kg / 1000 / URGENCY
    return replace(problem, settings=replace(problem.settings, cost=replace(cost, waiting=waiting)))


def fewest_charges(problem):
    return math.ceil(sum(line.weight_kg for line in problem.lines) / problem.settings.furnaces[0].capacity_kg)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("books", nargs="*", default=size(BOOKS, ("uniform-30",)), metavar="BOOK")
    parser.add_argument("--each", type=int, default=size(3, 1), help="instances of each book")
    parser.add_argument("--seconds", type=float, default=size(10, 0.1))
    parser.add_argument("--threads", type=int, default=2)
    asked = parser.parse_args()
    print("| Book | Instance | Bound | Charges | Waiting | Seconds |")
    print("| --- |", *["---: |"] * 5)
    optimal = 0
    for name in asked.books:
        for seed in range(1, asked.each + 1):
            problem = instance(name, seed)
            plan = solve(problem, seconds=asked.seconds, threads=asked.threads, seed=1)
            bound, charges, waiting = fewest_charges(problem), len(plan.charges), len(plan.report.waiting)
            optimal += charges == bound and not waiting
            print(f"| {name} | {seed} | {bound} | {charges} | {waiting} | {plan.seconds:.1f} |", flush=True)
    print(f"\n{optimal} of {asked.each * len(asked.books)} reach the bound.")


if __name__ == "__main__":
    main()
