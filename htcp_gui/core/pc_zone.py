"""The time zone that the PC is set to."""

from PySide6.QtCore import QTimeZone

from htcp_engine.model.clock import zone_names


def pc_zone() -> str | None:
    """Qt gives Windows's zones their usual names, such as Europe/Berlin."""
    name = bytes(QTimeZone.systemTimeZoneId().data()).decode("ascii", "replace")
    return name if name in zone_names() else None
