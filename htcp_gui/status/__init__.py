"""The Status page: when each order will be out."""

from htcp_gui.status.page import StatusPage

__all__ = ["StatusPage"]
