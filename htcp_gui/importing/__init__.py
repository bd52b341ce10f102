"""The import dialog: a planner's file beside the lines as read, and what it would change in the project."""

from htcp_gui.importing.commands import import_orders, import_text

__all__ = ["import_orders", "import_text"]
