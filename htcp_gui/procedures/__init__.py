"""The import of a procedure sheet: the file beside the steps as read, and what it would change in the recipe book."""

from htcp_gui.procedures.dialog import import_recipes

__all__ = ["import_recipes"]
