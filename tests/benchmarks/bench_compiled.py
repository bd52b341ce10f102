"""One IGA run, compiled and as plain Python: python -m tests.benchmarks.bench_compiled"""

import os
import subprocess
import sys
from time import process_time

import numpy as np

from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.genetic.candidate_sets import LineStock, groups
from htcp_engine.search.genetic.evolution import Evolution
from htcp_engine.search.jit.random import new_random
from tests.published import article_sample

TARGET = 50


def one_run():
    """Its seconds of CPU, its fitness and its genes, on the sample's best set and with the article's parameters."""
    asked = article_sample()
    evaluator, iga = Evaluator(asked), asked.settings.iga
    group = groups(evaluator, LineStock(evaluator))[0]
    genes = group.genes(next(group.ranked_sets()).lines)
    run = Evolution(genes, group.limits, iga, True, iga.generations, new_random(1))
    began = process_time()
    with np.errstate(over="ignore"):  # the random numbers wrap round on purpose
        run.run(np.zeros(1, np.bool_))
    return process_time() - began, run.fitness, len(genes.line)


def main():
    _, fitness, genes = one_run()  # it loads or compiles the kernels
    compiled = sum(one_run()[0] for _ in range(20)) / 20
    command = [sys.executable, "-c", f"from {__spec__.name} import one_run; print(*one_run()[:2])"]
    plain, same = map(float, subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}).split())
    print(f"One IGA run on {genes} castings")
    print(f"  compiled    {1000 * compiled:8.1f} ms, fitness {fitness:.6f}")
    print(f"  uncompiled  {1000 * plain:8.1f} ms, fitness {same:.6f}")
    print(f"  {plain / compiled:.0f} times faster (target: {TARGET})")


if __name__ == "__main__":
    main()
