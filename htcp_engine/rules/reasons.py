"""Why a line waits. Each reason is a fact about that line in this plan, whichever method made the plan."""

from collections.abc import Mapping

from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.report import Report


def waiting_reasons(evaluator: Evaluator, report: Report) -> Mapping[str, str]:
    return {
        name: "It is on hold." if report.specs[name].line.on_hold else "It is in no charge." for name in report.waiting
    }
