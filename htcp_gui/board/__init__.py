"""The charge board: the waiting castings, and a card for each charge."""

from htcp_gui.board.page import BoardPage

__all__ = ["BoardPage"]
