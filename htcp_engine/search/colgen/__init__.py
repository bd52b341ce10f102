"""Planning where the timetable does not matter, by column generation and annealing, with a lower bound."""

from htcp_engine.search.colgen.planner import plan_columns, suits

__all__ = ["plan_columns", "suits"]
