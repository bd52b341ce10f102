"""Annealing over the whole plan: every furnace's sequence of charges, and what each charge holds."""
