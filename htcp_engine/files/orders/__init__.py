"""Reads a planner's own file: an ordinary one gives the same lines as a clean one, and an ambiguous one is never guessed."""

from htcp_engine.files.orders.reading import Orders, read_orders, read_recipes

__all__ = ["Orders", "read_orders", "read_recipes"]
