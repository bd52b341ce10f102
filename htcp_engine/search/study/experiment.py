"""The article's experiment: the standard GA beside the IGA, several times on each candidate set."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import islice
from statistics import fmean
from threading import Event

import numpy as np
from numpy.typing import NDArray

from htcp_engine.errors import InputError
from htcp_engine.model.problem import Problem
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load
from htcp_engine.search.genetic.candidate_sets import CandidateSet, FurnaceGroup, LineStock, groups
from htcp_engine.search.genetic.evolution import Evolution, weights_of
from htcp_engine.search.genetic.optimum import optimum
from htcp_engine.search.genetic.pool import WorkerPool
from htcp_engine.search.jit.random import new_random
from htcp_engine.search.run import REPORT_EVERY, Progress, usable_cores
from htcp_engine.search.study.findings import MOST_RUNS, RunFigures, StudiedSet, Study
from htcp_engine.search.warm import load_method
from htcp_engine.text.translation import tr


def study(
    problem: Problem,
    *,
    runs: int = 10,
    seed: int = 0,
    threads: int | None = None,
    stop: Event | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Study:
    """A seed always gives the same fitnesses. Setting `stop` gives the sets that are finished."""
    if not 1 <= runs <= MOST_RUNS:
        raise InputError(tr("The runs must be from 1 to {most:,}.", most=MOST_RUNS))
    stop, report = stop or Event(), progress or (lambda progress: None)
    load_method("iga", stop, report)  # or the first run's seconds would count the loading
    evaluator = Evaluator(problem)
    best = problem.settings.iga.sets_per_group
    trials = [
        _Trial(evaluator, group, candidates, rank, runs)
        for group in groups(evaluator, LineStock(evaluator))
        for rank, candidates in enumerate(islice(group.ranked_sets(), best), 1)
    ]
    began = reported = time.perf_counter()

    def watch() -> bool:
        nonlocal reported
        if time.perf_counter() - reported >= REPORT_EVERY:
            reported, done = time.perf_counter(), sum(trial.done for trial in trials)
            report(Progress(tr("Running the GA and the IGA"), done / (2 * runs * len(trials)), reported - began))
        return stop.is_set()

    with WorkerPool(threads or usable_cores()) as pool:
        pool.halt[0] = stop.is_set()
        pool.run([partial(trial.run, (seed, number)) for number, trial in enumerate(trials)], watch)
    sets = tuple(trial.result for trial in trials if trial.result)
    return Study(runs, sets, stopped=len(sets) < len(trials))


@dataclass
class _Trial:
    evaluator: Evaluator
    group: FurnaceGroup
    candidates: CandidateSet
    rank: int
    runs: int
    done: int = 0
    result: StudiedSet | None = None
    best_run: Evolution | None = None  # the IGA's best run

    def run(self, seeds: tuple[int, int], halt: NDArray[np.bool_]) -> None:
        group, stock, lines, settings = self.group, self.group.stock, self.candidates.lines, self.evaluator.settings
        ga, iga = (self._figures(improved, seeds, halt) for improved in (False, True))
        if ga is None or iga is None:
            return
        whole = len(group.shortlist(lines)) == len(lines)
        best = optimum(group.genes(lines), group.limits, weights_of(settings.iga), halt) if whole else None
        half = settings.planning.max_spread_c / 2
        if not halt[0]:
            self.result = StudiedSet(
                *group.kind,
                furnace=group.furnace.name,
                low_c=self.candidates.centre_c - half,
                high_c=self.candidates.centre_c + half,
                count=len(lines),
                weight_kg=int(stock.grams[lines] @ stock.free[lines]) / 1000,
                score=self.candidates.score,
                rank=self.rank,
                optimum=best,
                ga=ga,
                iga=iga,
                charge=self._best_charge(),
            )

    def _best_charge(self) -> Load | None:
        if not (charges := self.best_run and self.best_run.charges()):
            return None
        return self.evaluator.load(self.group.furnace.name, self.group.stock.pieces(charges[0]))

    def _figures(self, improved: bool, seeds: tuple[int, int], halt: NDArray[np.bool_]) -> RunFigures | None:
        """Both algorithms get the same seeds, and so begin from the same populations."""
        iga, genes = self.evaluator.settings.iga, self.group.genes(self.group.shortlist(self.candidates.lines))
        fitnesses: list[float] = []
        seconds = 0.0
        curves: NDArray[np.float64] | int = 0
        for number in range(self.runs):
            run = Evolution(genes, self.group.limits, iga, improved, iga.generations, new_random(*seeds, number))
            began = time.perf_counter()
            run.run(halt)
            seconds += time.perf_counter() - began
            if halt[0]:
                return None
            if improved and run.fitness > max(fitnesses, default=0):
                self.best_run = run
            fitnesses.append(run.fitness)
            curves = curves + np.array((run.log.best, run.log.mean)).clip(0) / self.runs
            self.done += 1
        best, mean = map(tuple, np.asarray(curves).tolist())
        return RunFigures(max(fitnesses), fmean(fitnesses), min(fitnesses), seconds / self.runs, best, mean)
