"""The finished charges: searching them, correcting them, and their heat-treatment record."""

from htcp_gui.history.page import HistoryPage

__all__ = ["HistoryPage"]
