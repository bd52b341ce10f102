"""Everything that follows from a project: its lines, its faults, and the evaluator's word on its plan."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from htcp_engine.explain.reasons import Reasons, waiting_reasons
from htcp_engine.model.charge import charge_names, shown_numbers
from htcp_engine.model.order_book import OrderBook
from htcp_engine.model.problem import Problem
from htcp_engine.model.project import Project
from htcp_engine.model.record import Record
from htcp_engine.model.settings import Settings
from htcp_engine.project.state.book import book_of, order_among, rows_by_id
from htcp_engine.project.state.cache import cache_by_identity
from htcp_engine.project.state.ledger import problem_of
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.report import Report
from htcp_engine.rules.spec import Spec
from htcp_engine.rules.unavoidable import Unavoidable, avoidable_cost, unavoidable
from htcp_engine.text.language import Language, current_language


@dataclass(frozen=True, eq=False)
class ProjectState:
    project: Project
    book: OrderBook  # the lines as ordered; the problem has what is left of them
    evaluator: Evaluator

    @property
    def problem(self) -> Problem:
        return self.evaluator.problem

    @cached_property
    def report(self) -> Report:
        return self.evaluator.evaluate(self.project.charges)

    @cached_property
    def reasons(self) -> Reasons:
        """Why each waiting line waits. A reason is worked out when it is first asked for."""
        return waiting_reasons(self.evaluator, self.report, self.project.last_number)

    @cached_property
    def unavoidable(self) -> Unavoidable:
        return unavoidable(self.evaluator, self.report)

    @property
    def unavoidable_cost(self) -> float:
        return sum(self.unavoidable.values())

    @property
    def avoidable_cost(self) -> float:
        """The cost as the planner is shown it."""
        return avoidable_cost(self.report, self.unavoidable)

    @cached_property
    def late_orders(self) -> dict[str, set[str]]:
        """Each with its steps that are late."""
        orders: dict[str, set[str]] = {}
        by_id = rows_by_id(self.project.rows)
        for name in self.report.late:
            orders.setdefault(order_among(by_id, name), set()).add(name)
        return orders

    @cached_property
    def faulty_ids(self) -> set[str]:
        """Those that no sound row has."""
        names = (self.project.rows[position].id for position in self.book.faults)
        return {name for name in names if name not in self.book.lines}

    def default_gap_h(self, name: str) -> float | None:
        """The line's maximum gap, where it states none and has the shop's."""
        spec, line = self.evaluator.specs.get(name), self.book.lines.get(name)
        return spec.line.gap_max_h if spec and line and line.gap_max_h is None else None

    @cached_property
    def positions(self) -> dict[int, int]:
        """Each charge's position in the plan, by its key."""
        return {charge.key: position for position, charge in enumerate(self.project.charges)}

    @cached_property
    def numbers(self) -> list[int]:
        """Those in the charges' names, by position."""
        return shown_numbers(self.project.charges, self.project.last_number)

    def name(self, position: int) -> str:
        language = current_language()
        if language not in self._names:
            self._names[language] = charge_names(self.project.charges, self.project.last_number)
        return self._names[language][position]

    @cached_property
    def _names(self) -> dict[Language, list[str]]:
        return {}


@cache_by_identity
def state_of(project: Project) -> ProjectState:
    """Cheap to ask for again, and after a change of the plan alone."""
    book = book_of(project.rows, project.settings)
    return ProjectState(project, book, _evaluator(book, project.history, project.settings, project.start))


@cache_by_identity
def _evaluator(book: OrderBook, history: tuple[Record, ...], settings: Settings, start: datetime) -> Evaluator:
    last = _last_specs(settings, start)
    evaluator = Evaluator(problem_of(book, history, settings, start), last[0])
    last[0] = evaluator.specs
    return evaluator


@cache_by_identity
def _last_specs(settings: Settings, start: datetime) -> list[dict[str, Spec]]:
    return [{}]
