"""Planning where the timetable does not matter: column generation and annealing, with a lower bound.

The problem splits into one subproblem for each group of lines and each number of charges. `incumbents` keeps their
bounds and combines them, and `scheduler` decides which to work on. docs/method.md has the whole method.
"""

from htcp_engine.search.colgen.planner import plan_columns, suits

__all__ = ["plan_columns", "suits"]
