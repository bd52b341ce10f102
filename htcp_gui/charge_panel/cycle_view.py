"""A charge's cycle, drawn as on its load sheet."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from htcp_engine.rules.load import Load
from htcp_engine.text.translation import tr
from htcp_engine.text.units import METRIC, Units
from htcp_gui.sheets.cycle import paint_cycle
from htcp_gui.widgets.theme import colours


class CycleView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._load: Load | None = None
        self._units = METRIC
        self.setAccessibleName(tr("Cycle"))
        self.setFixedHeight(round(self.fontMetrics().height() * 6.6))

    def show_load(self, load: Load, units: Units) -> None:
        self._load, self._units = load, units
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._load:
            with QPainter(self) as painter:
                paint_cycle(painter, QRectF(self.rect()), self._load, self._units, QColor(colours().text))
