"""The article's integer programme, on HiGHS. See docs/method.md."""

from htcp_engine.errors import InputError
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.columns.placing import why_times_matter
from htcp_engine.search.columns.planner import plan_columns
from htcp_engine.search.run import Found, Run


def plan_exact(evaluator: Evaluator, run: Run) -> Found:
    if feature := why_times_matter(evaluator, run.keep):
        raise InputError(f"The exact method can't express {feature}. Use the hybrid method.")
    return plan_columns(evaluator, run, (*run.keep, *run.start_from))
