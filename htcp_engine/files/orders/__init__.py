"""Reads a planner's own file: an ordinary one gives the same lines as a clean one, and nothing is guessed."""

from htcp_engine.files.orders.reading import Orders, read_orders

__all__ = ["Orders", "read_orders"]
