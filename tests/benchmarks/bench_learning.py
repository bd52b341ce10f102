"""How surely a sensitive recipe is found in made-up years: python -m tests.benchmarks.bench_learning"""

from statistics import fmean

from htcp_engine.project.learning.defects import defects
from tests.benchmarks.quick import size
from tests.made_up_years import PLANTED, year

YEARS = size(200, 2)
KINDS = {
    "usual": {},
    "none planted": {"factor": 1},
    "a weaker effect": {"factor": 2},
    "strong clustering": {"correlation": 0.2},
    "strong clustering, none planted": {"correlation": 0.2, "factor": 1},
    "a bad furnace": {"bad_furnace": True},
    "300 charges": {"charges": 300},
    "30 recipes": {"recipes": 30},
}


def main():
    print("Target, in the usual year: the planted recipe is always found, and under 3 % of the others are flagged.")
    print(f"{YEARS} years of each kind            found  others flagged  planted  proposed  interval holds it")
    for number, (name, keys) in enumerate(KINDS.items()):
        factor = keys.get("factor", 3.5)
        found = [one for seed in range(YEARS) for one in defects(year((number, seed), **keys)).recipes]
        planted = [one for one in found if one.name == PLANTED and factor > 1]
        flagged = fmean(one.mismatch_factor is not None for one in found if one.name != PLANTED or factor == 1)
        factors = [one.mismatch_factor for one in planted if one.mismatch_factor]
        row = f"{name:32} {f'{len(factors) / YEARS:.1%}' if planted else '':>6} {flagged:15.1%}"
        if factors:
            slopes = [one.trend.slope for one in planted if one.trend]
            held = fmean(slope.low <= (factor - 1) / 100 <= slope.high for slope in slopes)
            row += f" {factor:8} {fmean(factors):9.2f} {held:18.0%}"
        print(row, flush=True)


if __name__ == "__main__":
    main()
