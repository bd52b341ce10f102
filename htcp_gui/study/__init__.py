"""The article's experiment on the project's orders: its candidate sets, and the GA beside the IGA."""

from htcp_gui.study.dialog import show_study

__all__ = ["show_study"]
