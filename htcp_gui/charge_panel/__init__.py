"""The panel beside the board and the timetable, which tells all about what is selected."""

from htcp_gui.charge_panel.panel import ChargePanel

__all__ = ["ChargePanel"]
