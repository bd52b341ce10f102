"""The heat-treatment charge planner without its window."""
