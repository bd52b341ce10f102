"""The order table."""

from htcp_gui.orders.page import OrdersPage

__all__ = ["OrdersPage"]
