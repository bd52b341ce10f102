"""Planning where the timetable does not matter, by column generation and annealing; and the lower bound."""

from htcp_engine.search.columns.planner import lower_bound, plan_columns, suits

__all__ = ["lower_bound", "plan_columns", "suits"]
