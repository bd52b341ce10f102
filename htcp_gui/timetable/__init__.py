"""The timetable: the plan as a Gantt chart, with a lane for each furnace."""

from htcp_gui.timetable.page import TimetablePage

__all__ = ["TimetablePage"]
