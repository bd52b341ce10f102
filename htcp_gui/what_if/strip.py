"""A plan at a glance: a thin lane for each furnace."""

import math
from datetime import datetime, time, timedelta

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.spec import DAY
from htcp_engine.text.units import day
from htcp_gui.widgets.tables import ALIGN_LEFT
from htcp_gui.widgets.theme import colours, cooling_colour

_MOST_LANES = 8  # more share the same height
_WIDE_DAY = datetime(2026, 10, 28)


class PlanStrip(QWidget):
    """Two strips with the same `begin` and `end` can be read against each other."""

    def __init__(self, plan: ProjectState, begin: datetime, end: datetime) -> None:
        super().__init__()
        self._plan, self._begin, self._end = plan, begin, max(end, begin + DAY)
        self._line = self.fontMetrics().height() + 2
        self._names = [furnace.name for furnace in plan.project.settings.furnaces]
        self._left = min(max(map(self.fontMetrics().horizontalAdvance, self._names)), 6 * self._line) + 8
        self.setFixedHeight(self._line * (1 + min(len(self._names), _MOST_LANES)))

    def paintEvent(self, event: QPaintEvent) -> None:
        shades, project = colours(), self._plan.project
        with QPainter(self) as painter:
            painter.fillRect(self._left, self._line, self.width(), self.height(), QColor(shades.surface))
            painter.setPen(QColor(shades.muted))
            for furnace in project.settings.furnaces if len(self._names) <= _MOST_LANES else ():
                name = self.fontMetrics().elidedText(furnace.name, Qt.TextElideMode.ElideMiddle, self._left - 6)
                lane = self._box(furnace.name, self._begin, self._end)
                painter.drawText(QRectF(0, lane.top() - 2, self._left, self._line), ALIGN_LEFT, name)
            self._draw_days(painter)
            hatched = QBrush(QColor(shades.muted), Qt.BrushStyle.BDiagPattern)
            for furnace in project.settings.furnaces:
                for stop in furnace.downtime:
                    painter.fillRect(self._box(furnace.name, stop.begin, stop.end or self._end), hatched)
            painter.setPen(QColor(shades.surface))
            for charge, load in zip(project.charges, self._plan.report.loads, strict=True):
                painter.setBrush(QColor(cooling_colour(load.cooling)))
                painter.drawRect(self._box(charge.furnace, charge.loaded, charge.end))

    def _draw_days(self, painter: QPainter) -> None:
        room = self.fontMetrics().horizontalAdvance(f"{day(_WIDE_DAY)} ")
        step = timedelta(days=math.ceil(room * (self._end - self._begin) / DAY / max(1, self.width() - self._left)))
        midnight = datetime.combine(self._begin, time())
        while midnight < self._end:
            x = self._x(midnight)
            if x + room <= self.width() and (midnight >= self._begin or self._x(midnight + step) - x >= room):
                painter.setPen(QColor(colours().muted))
                painter.drawText(QRectF(x + 2, 0, room, self._line), ALIGN_LEFT, day(midnight))
            painter.setPen(QColor(colours().line))
            painter.drawLine(QPointF(x, 2), QPointF(x, self.height()))
            midnight += step

    def _x(self, moment: datetime) -> float:
        share = min(max((moment - self._begin) / (self._end - self._begin), 0), 1)
        return self._left + share * (self.width() - self._left)

    def _box(self, furnace: str, begin: datetime, end: datetime) -> QRectF:
        height = (self.height() - self._line) / len(self._names)
        top = self._line + self._names.index(furnace) * height
        return QRectF(self._x(begin), top + height / 8, self._x(end) - self._x(begin), height * 3 / 4)
