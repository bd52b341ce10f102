"""The window of the heat-treatment charge planner."""
