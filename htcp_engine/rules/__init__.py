"""The one evaluator: broken rules, timetable, cost, and why a line waits."""
