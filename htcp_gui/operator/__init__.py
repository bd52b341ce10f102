"""The operator's view: one furnace's released charges, to print and report on. It never writes to the project."""

from htcp_gui.operator.window import OperatorWindow

__all__ = ["OperatorWindow"]
