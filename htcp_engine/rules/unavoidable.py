"""The part of a plan's cost that no plan can avoid. It would drown the part that a planner can change."""

from collections.abc import Mapping

from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.objective import waiting_terms
from htcp_engine.rules.obstacles import Suitability
from htcp_engine.rules.report import Report

Unavoidable = Mapping[tuple[str, str], float]  # by line and term


def unavoidable(evaluator: Evaluator, report: Report) -> Unavoidable:
    """All that lines cost that are on hold, fit no furnace or are not ready in time; and the days already overdue."""
    specs, start, suitability = report.specs, evaluator.problem.start, Suitability(evaluator)

    def is_blocked(name: str) -> bool:
        ready = specs[name].ready
        return (ready is not None and ready >= evaluator.horizon) or not suitability.furnaces(specs[name])

    stuck = report.stuck_with(filter(is_blocked, report.waiting))
    found = {(name, term): v for name, n in stuck.items() for term, v in waiting_terms([(specs[name], n)]).items()}
    for name, spec in specs.items():
        if spec.due and spec.due < start:
            points = (report.waiting.get(name, 0) - stuck.get(name, 0)) * spec.late.at(start)
            points += sum(visit.pieces * spec.late.at(min(start, visit.end)) for visit in report.visits.get(name, ()))
            found[name, "late"] = found.get((name, "late"), 0) + points / spec.line.quantity
    return found


def in_both(first: Unavoidable, second: Unavoidable) -> Unavoidable:
    """For two shops side by side: that only one of them can treat a line is part of the difference."""
    return {key: min(points, second[key]) for key, points in first.items() if key in second}


def avoidable_terms(report: Report, left_out: Unavoidable) -> dict[str, float]:
    terms = dict(report.terms)
    for (_, term), points in left_out.items():
        terms[term] -= points
    # What is left of two equal sums is rounding noise.
    return {term: points if abs(points) > 1e-12 * abs(report.terms[term]) else 0.0 for term, points in terms.items()}


def avoidable_cost(report: Report, left_out: Unavoidable) -> float:
    return sum(avoidable_terms(report, left_out).values())
