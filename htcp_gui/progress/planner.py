"""Runs a planning method in the worker, and puts its answer into the document as one step of undo."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from random import randrange

from PySide6.QtCore import QObject, Signal

from htcp_engine.model.charge import Charge
from htcp_engine.model.project import Project
from htcp_engine.project.planning.request import Request, request, with_plan
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.unavoidable import unavoidable
from htcp_engine.search.run import Kernels, Method, Progress
from htcp_engine.search.solve import Solution, solve
from htcp_engine.search.warm import kernels_of
from htcp_engine.text.translation import tr, tr_noop, trc, trn
from htcp_engine.text.units import as_sentence, number, sentences
from htcp_gui.core.document import Document
from htcp_gui.core.worker import Worker
from htcp_gui.progress.warmer import Warmer

EFFORTS = {tr_noop("Quick"): 2.0, tr_noop("Normal"): 10.0, tr_noop("Thorough"): 60.0}  # seconds
_REFIT_SECONDS = 1.0
_USEFUL_GAP = 0.25


@dataclass(frozen=True)
class _Order:
    label: str
    method: Method
    seconds: float | None
    improve: bool
    awaits: tuple[Kernels, ...] = ()  # the first plan is on the board, and the search goes on when these are compiled


class Planner(QObject):
    began = Signal()
    progressed = Signal(object)
    waiting_changed = Signal()
    planned = Signal()  # the document has a new plan
    ended = Signal(str)  # what came of it, in one line

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.warmer = Warmer(self)
        self.warmer.changed.connect(self._launch_if_ready)
        self.warmer.pulsed.connect(self._launch_if_ready)
        self.method: Method = "hybrid"
        self.effort = "Normal"
        self._order: _Order | None = None
        self._stopping = False
        self._worker: Worker | None = None
        self._asked: tuple[Project, Request] | None = None
        self._last: tuple[Project, Solution] | None = None

    @property
    def running(self) -> bool:
        return self._order is not None

    @property
    def waiting(self) -> bool:
        """For the compiler."""
        return self.running and not self._worker

    @property
    def shows_first_plan(self) -> bool:
        return bool(self._order and self._order.awaits)

    @property
    def solution(self) -> Solution | None:
        """The last answer, for as long as the document still shows it."""
        return self._last[1] if self._last and _same_question(self._last[0], self._document.project) else None

    def plan(self) -> None:
        # The article's two methods run their generations out, however long that takes.
        seconds = None if self.method in ("iga", "ga") else EFFORTS[self.effort]
        self._begin(_Order(trc("to undo", "Plan"), self.method, seconds, improve=False))

    def improve(self) -> None:
        self._begin(_Order(tr("Improve"), "hybrid", EFFORTS[self.effort], improve=True))

    def stop(self) -> None:
        """The best plan so far is kept."""
        self._stopping = True
        if self._worker:
            self._worker.stop()
        elif self.running:
            self._end(tr("Stopped. The first plan stays.") if self.shows_first_plan else tr("Stopped."))

    def abandon(self) -> None:
        """The answer is no longer wanted."""
        if self._worker:
            self._worker.stop()
        if self.running:
            self._end(tr("Stopped."))

    def _begin(self, order: _Order) -> None:
        if not self.running:
            self._order, self._stopping = order, False
            self.began.emit()
            self._launch_if_ready()

    def _launch_if_ready(self) -> None:
        if (
            (order := self._order)
            and not self._worker
            and not self.warmer.lacks(order.awaits or kernels_of(order.method))
        ):
            self._launch(order, None)
            self.waiting_changed.emit()

    def _launch(self, order: _Order, drafts: tuple[Charge, ...] | None) -> None:
        project = self._document.project
        asked = request(project, self._document.now())
        if drafts is None:
            drafts = asked.drafts if order.improve or order.awaits else ()
        may_compile = not self.warmer.compiling
        self._asked = project, asked
        self._worker = Worker(
            lambda stop, report: solve(
                asked.problem,
                order.method,
                seed=randrange(2**31),
                seconds=order.seconds,
                keep=asked.keep,
                start_from=drafts,
                fallback=asked.drafts,
                stop=stop,
                progress=_less_unavoidable(asked, report),
                may_compile=may_compile,
            )
        )
        self._worker.progressed.connect(self._progressed)
        self._worker.done.connect(self._done)
        self._worker.failed.connect(self._failed)
        if self._stopping:
            self._worker.stop()
        self._worker.begin()

    def _progressed(self, progress: object) -> None:
        if self.sender() is self._worker:
            self.progressed.emit(progress)

    def _failed(self, message: str) -> None:
        if self.sender() is self._worker:
            self._end(tr("No plan was made."))
            self._document.refused.emit(message)

    def _done(self, solution: Solution) -> None:
        if self.sender() is not self._worker or not (self._order and self._asked):
            return
        (project, asked), order = self._asked, self._order
        if not _same_question(project, self._document.project):
            # The planner edited meanwhile, and the answer may no longer keep the rules: fit it to the new facts.
            drafts = tuple(charge for charge in solution.charges if not charge.fixed)
            self._launch(replace(order, method="hybrid", seconds=_REFIT_SECONDS), drafts)
            return
        if solution.stopped and len(solution.charges) == len(asked.keep):
            self._end(tr("Stopped before a plan was found."))
            return
        before = self._document.state
        goes_on = bool(solution.awaits) and not self._stopping
        label = tr("First plan") if goes_on else order.label
        self._document.edit(label, lambda now: with_plan(now, asked.problem.start, solution.charges))
        self._last = self._document.project, solution
        self.planned.emit()
        if goes_on:
            self._order, self._worker = replace(order, awaits=solution.awaits), None
            self.waiting_changed.emit()
            self._launch_if_ready()
            return
        outcome = trn(
            "{count:,} charge planned in {seconds:.1f} s",
            "{count:,} charges planned in {seconds:.1f} s",
            len(solution.charges),
            seconds=solution.seconds,
        )
        if order.improve and not before.report.breaches and before.avoidable_cost > 0:
            gain = 100 * (1 - self._document.state.avoidable_cost / before.avoidable_cost)
            outcome = (
                tr("The plan is {gain} % better by your aim", gain=number(gain, 1))
                if gain >= 0.05
                else tr("No better plan was found")
            )
        if proof := quality(solution, self._document.state.unavoidable_cost):
            outcome = tr("{outcome}, {quality}", outcome=outcome, quality=proof)
        self._end(sentences(tr("Stopped.") * solution.stopped, as_sentence(outcome)))

    def _end(self, outcome: str) -> None:
        self._order = self._worker = self._asked = None
        self.ended.emit(outcome)


def quality(solution: Solution, unavoidable_points: float) -> str:
    """How close to the best possible it is proven to be, where that is worth saying."""
    if solution.proven:
        return tr("proven best")
    cost, bound = solution.cost - unavoidable_points, (solution.bound or 0) - unavoidable_points
    if bound <= 0 or (gap := cost / bound - 1) > _USEFUL_GAP:
        return ""
    return tr("at most {gap:.1f} % above the best possible", gap=math.ceil(gap * 1000) / 10)


def _less_unavoidable(asked: Request, report: Callable[[Progress], None]) -> Callable[[Progress], None]:
    """The live plot shows only the points that a plan can change."""
    evaluator = Evaluator(asked.problem)
    left_out = sum(unavoidable(evaluator, evaluator.evaluate(asked.keep)).values())

    def less(points: float | None) -> float | None:
        return None if points is None else max(0.0, points - left_out)

    return lambda step: report(replace(step, cost=less(step.cost), current=less(step.current), bound=less(step.bound)))


def _same_question(one: Project, other: Project) -> bool:
    return all(getattr(one, part) == getattr(other, part) for part in ("settings", "rows", "charges", "history"))
