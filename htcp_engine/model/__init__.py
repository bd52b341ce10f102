"""Frozen values: what is ordered, what the shop has, and what is planned."""
