"""Simulated annealing over the whole plan, with ruin and recreate. docs/developing.md has a map of these files."""
