"""The two stages in turn: take the best charge of all the sets, rebuild the sets that changed, and go on."""

import time
import zlib
from collections.abc import Iterable
from datetime import datetime
from itertools import islice

import numpy as np

from htcp_engine.model.charge import Pieces
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.formulas import only_holds
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.search.construct.booking import Booking
from htcp_engine.search.construct.needs import free_pieces
from htcp_engine.search.genetic.candidate_sets import FurnaceGroup, Ints, LineStock, groups
from htcp_engine.search.genetic.evolution import Evolution
from htcp_engine.search.genetic.packed import packed_load
from htcp_engine.search.genetic.placing import arrival, place
from htcp_engine.search.genetic.pool import WorkerPool
from htcp_engine.search.genetic.time_budget import TimeBudget
from htcp_engine.search.jit.random import new_random
from htcp_engine.search.run import REPORT_EVERY, Found, Progress, Run
from htcp_engine.text.translation import tr

_FEW_GENERATIONS = 5  # runs this short are over before another thread could take them up


def plan_iga(evaluator: Evaluator, run: Run) -> Found:
    return _plan(evaluator, run, improved=True)


def plan_ga(evaluator: Evaluator, run: Run) -> Found:
    return _plan(evaluator, run, improved=False)


def _plan(evaluator: Evaluator, run: Run, improved: bool) -> Found:
    """The article only constructs. A steady `start_from` is extended; any other is kept unless this beats it."""
    begun = run.start_from if run.steady and run.start_from else run.required
    with WorkerPool(run.threads) as pool:
        planner = _Planner(Booking(evaluator, (*run.keep, *begun)), run, improved, pool)
        planner.plan()
    plans = [in_running_order(planner.booking.charges)]
    if run.start_from and not run.steady:
        plans.append(in_running_order((*run.keep, *run.start_from)))
        counts = evaluator.settings.planning.charges is not None
        reports = map(evaluator.evaluate, plans)
        return Found(min(reports, key=lambda one: (len(one.breaches), -len(one.charges) * counts, one.cost)).charges)
    return Found(plans[0])


class _Planner:
    def __init__(self, booking: Booking, run: Run, improved: bool, pool: WorkerPool) -> None:
        began = time.perf_counter()
        self.booking, self._run, self._improved, self._pool = booking, run, improved, pool
        self._evaluator = evaluator = booking.evaluator
        self._iga, self._first = evaluator.settings.iga, len(booking.charges)
        self._stock = LineStock(evaluator)
        self._groups = groups(evaluator, self._stock)
        self._stranded: set[str] = set()
        self._changed = set(range(len(self._groups)))
        self._runs: list[dict[bytes, Evolution]] = [{} for _ in self._groups]  # of each group's best sets
        self._exhausted: list[set[bytes]] = [set() for _ in self._groups]  # sets that gave nothing to book
        self._budget = TimeBudget(evaluator, run, self._groups, began)
        self._restock([*booking.visits, *(spec.line.id for spec in evaluator.followers.values())])
        self._first_cost = evaluator.evaluate(in_running_order(booking.charges)).cost
        self._shown: Evolution | None = None
        self._reported = 0.0

    def plan(self) -> None:
        while self._has_room() and not self._watch():
            self._search()
            winners = [(run, number, key) for number, runs in enumerate(self._runs) for key, run in runs.items()]
            if not winners:
                break
            self._take(*max(winners, key=lambda winner: winner[0].fitness))
        self._report(1.0)

    def _has_room(self) -> bool:
        asked = self._evaluator.settings.planning.charges
        return asked is None or len(self.booking.charges) < asked

    def _search(self) -> None:
        """Run the algorithm on those of the best sets that are new."""
        new: list[tuple[int, bytes, Ints]] = []
        for number in sorted(self._changed):
            sets, old = dict(self._best_sets(number)), self._runs[number]
            self._runs[number] = {key: old[key] for key in sets if key in old}
            new += [(number, key, lines) for key, lines in sets.items() if key not in old]
        self._changed.clear()
        if not new:
            return
        size = sum(len(lines) for _, _, lines in new)
        generations = self._budget.generations(len(new), size, len(self.booking.charges) - self._first)
        jobs, iga = [], self._budget.parameters(generations)
        for number, key, lines in new:
            group, random = self._groups[number], new_random(self._run.seed, number, zlib.crc32(key))
            run = Evolution(group.genes(lines), group.limits, iga, self._improved, generations, random)
            self._runs[number][key] = run
            self._shown = self._shown or run
            jobs.append(run.run)
        began = time.perf_counter()
        if generations > _FEW_GENERATIONS:
            self._pool.run(jobs, lambda: self._watch() or self._budget.overdue)
        else:
            for job in jobs:
                job(self._pool.halt)
        self._budget.timed(size, generations, time.perf_counter() - began)

    def _best_sets(self, number: int) -> Iterable[tuple[bytes, Ints]]:
        group, free = self._groups[number], self._stock.free
        shortlists = (group.shortlist(one.lines) for one in group.ranked_sets() if group.can_fill(one.lines))
        keyed = ((lines.tobytes() + free[lines].tobytes(), lines) for lines in shortlists)
        fresh = (pair for pair in keyed if pair[0] not in self._exhausted[number])
        return islice(fresh, 1 if self._budget.overdue else self._iga.sets_per_group)

    def _take(self, run: Evolution, number: int, key: bytes) -> None:
        self._shown = run
        self._changed.add(number)
        count, excluded = len(self.booking.charges), False
        for charge in run.charges():
            pieces = self._stock.pieces(charge)
            if self._groups[number].furnace.hearth_mm:
                pieces = self._packed(run, self._groups[number], pieces)
            if not (pieces and self._has_room() and self._available(pieces)):
                continue
            if failure := place(self.booking, pieces):
                self._stranded.update(failure.stranded)
                self._restock(failure.stranded)
                if failure.no_time:
                    self._exclude_slow_lines(self._groups[number], pieces)
                excluded |= failure.no_time or bool(failure.stranded)
        booked = self.booking.charges[count:]
        self._restock([part.id for charge in booked for part in charge.pieces])
        if not booked and not excluded:
            self._exhausted[number].add(key)

    def _packed(self, run: Evolution, group: FurnaceGroup, chosen: tuple[Pieces, ...]) -> tuple[Pieces, ...]:
        """Nothing where what can be laid out is too light. As printed, the later genes make charges of their own."""
        later = () if self._iga.fitness == "printed" else run.left_over()
        rest = (part for line, pieces in later for part in self._stock.pieces({line: pieces}))
        load = packed_load(self._evaluator, group.furnace, chosen, rest)
        return () if load.breaches else load.pieces

    def _available(self, pieces: tuple[Pieces, ...]) -> bool:
        """Whether the pieces are still free: a temper booked for an earlier charge may have taken some."""
        return all(free_pieces(self.booking, self._evaluator.specs[part.id]) >= part.quantity for part in pieces)

    def _restock(self, names: Iterable[str]) -> None:
        evaluator, stock, kinds = self._evaluator, self._stock, set()
        for name in names:
            for spec in filter(None, (evaluator.specs.get(name), evaluator.followers.get(name))):
                index = stock.index[spec.line.id]
                free = 0 if spec.line.id in self._stranded else free_pieces(self.booking, spec)
                stock.free[index] = 0 if spec.line.keep_together and free < spec.line.quantity else free
                kinds.add(spec.line.kind)
        self._changed.update(number for number, group in enumerate(self._groups) if group.kind in kinds)

    def _exclude_slow_lines(self, group: FurnaceGroup, pieces: tuple[Pieces, ...]) -> None:
        """The charge has no time slot. Bar from this furnace the lines that have none alone, or else the latest."""
        stock, before = self._stock, group.usable.copy()
        ready = np.array([stock.specs[line].ready or datetime.min for line in group.lines])
        for part in pieces:
            line, alone = stock.index[part.id], Pieces(part.id, 1)
            load, spec = self._evaluator.load(group.furnace.name, (alone,)), stock.specs[line]
            if self.booking.slot(load, arrival(self.booking, (alone,))) is None:
                group.usable &= group.lines != line
                if not spec.line.after and only_holds(spec.programme) and spec.line.load_max_c is None:
                    longer = (stock.hold[group.lines] >= spec.hold) & (ready >= (spec.ready or datetime.min))
                    group.usable &= ~(longer & (stock.temperature[group.lines] >= spec.line.temperature_c))
        if (group.usable == before).all():
            specs = {part: stock.specs[stock.index[part.id]] for part in pieces}
            latest = max(
                pieces, key=lambda p: (max(arrival(self.booking, (p,)), specs[p].ready or datetime.min), specs[p].hold)
            )
            group.usable &= group.lines != stock.index[latest.id]

    def _watch(self) -> bool:
        """Report now and then. Returns whether to stop."""
        if self._budget.elapsed - self._reported >= REPORT_EVERY:
            made = len(self.booking.charges) - self._first
            self._report(min(0.99, made / self._budget.expected))
        return self._run.stop.is_set()

    def _report(self, fraction: float) -> None:
        self._reported = self._budget.elapsed
        cost = self._first_cost + sum(self.booking.prices[self._first :])
        curve = self._shown.curve() if self._shown else None
        self._run.progress(Progress(tr("Filling charges"), fraction, self._reported, cost, curve=curve))
