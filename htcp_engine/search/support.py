"""Which rules and cost terms each search knows. It is never given a problem in which another is active.

The lists name what is known, so a new rule is refused or goes to another search until it is added here.
"""

from typing import NamedTuple

from htcp_engine.errors import InputError
from htcp_engine.model.problem import Problem
from htcp_engine.rules.constraints import RULES
from htcp_engine.rules.objective import TERMS
from htcp_engine.search.run import Method
from htcp_engine.text.message import Message, message
from htcp_engine.text.translation import tr
from htcp_engine.text.units import sentences


class Support(NamedTuple):
    rules: frozenset[str]
    terms: frozenset[str]
    rounds: bool = True  # whether it prices holds and set points as round figures
    hold_power: bool = True  # whether it knows that a furnace may draw less while it holds

    def lacks(self, problem: Problem) -> Message | None:
        """The first thing about the problem that it does not know, in a planner's words."""
        planning, furnaces = problem.settings.planning, problem.settings.furnaces
        if not self.rounds and (planning.hold_step_min or planning.set_point_step_c):
            detail = message("feature.round_figures", "round figures for holds and set points")
        elif (
            not self.hold_power and problem.settings.cost.per_kwh and any(f.hold_power_kw is not None for f in furnaces)
        ):
            detail = message("feature.hold_power", "a furnace's power while it holds")
        else:
            detail = None
        unknown = [rule.active for rule in RULES.values() if rule.id not in self.rules]
        unknown += [term.active for term in TERMS.values() if term.id not in self.terms]
        return next(filter(None, (active(problem) for active in unknown)), detail)


_OF_LOADS = frozenset(
    {"unknown", "pieces", "split", "on_hold", "mixed", "furnace", "temperature", "central", "overload", "light", "hold"}
)
_OF_TIMES = frozenset({"programme", "busy", "downtime", "not_ready", "horizon", "shift"})
_OF_HEAT = frozenset({"too_hot", "equipment"})
_OF_ROUTES = frozenset({"too_soon", "too_late", "must_follow"})
_TIMELESS_TERMS = frozenset({"unused", "mismatch", "waiting", "left_due", "split"})

# It chooses loads by its own fitness, but books each through the evaluator and the schedule, so it takes every term.
GENETIC = Support(_OF_LOADS | _OF_TIMES | _OF_ROUTES | _OF_HEAT | {"fit"}, frozenset(TERMS))
ANNEALING = Support(
    _OF_LOADS | _OF_TIMES | _OF_ROUTES | _OF_HEAT | {"fit"},
    _TIMELESS_TERMS | {"energy", "late", "changeover", "backlog", "delay", "underload", "test_lot", "bill"},
)
# These two choose the loads first and time them last, so they need time to spare: see `colgen.placing.lack_of_time`.
COLUMN_GENERATION = Support(_OF_LOADS | _OF_TIMES, _TIMELESS_TERMS | {"energy"}, rounds=False, hold_power=False)
EXACT = Support(_OF_LOADS | _OF_TIMES, _TIMELESS_TERMS, rounds=False)


def require_support(method: Method, problem: Problem) -> None:
    """The hybrid starts from the genetic algorithm's plan, and picks its other searches by itself."""
    if feature := (EXACT if method == "exact" else GENETIC).lacks(problem):
        raise refusal(method, feature)


def refusal(method: Method, feature: Message) -> InputError:
    said = tr("The {method} method can't express {feature}.", method=method, feature=feature)
    return InputError(sentences(said, "" if method == "hybrid" else tr("Use the hybrid method.")))
