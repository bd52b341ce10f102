"""The key to the shading of dear hours, and the price under the pointer."""

from datetime import datetime

from PySide6.QtCore import QRect
from PySide6.QtGui import QColor, QPainter, QPixmap
from PySide6.QtWidgets import QHBoxLayout, QWidget

from htcp_engine.model.settings import Furnace, Settings
from htcp_engine.project.reports.dear_hours import dear_hours
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.prices import prices_at
from htcp_engine.text.translation import tr
from htcp_engine.text.units import number
from htcp_gui.timetable.ground import dear_shade
from htcp_gui.timetable.scale import whole_period
from htcp_gui.widgets.plain_text import label, tip
from htcp_gui.widgets.theme import colours

_SHARES = (0, 0.5, 1)
_STEP = 8  # pixels for each


def price_at(furnace: Furnace, settings: Settings, moment: datetime) -> str:
    """Nothing where the price is always the same."""
    if not ((prices := prices_at(furnace, settings)) and prices.varies):
        return ""
    price = number(60 * prices.of_one_kw(moment, 0, 1), 4)
    return tr("A kWh costs {price}.", price=f"{price} {settings.shop.currency}".strip())


class DearKey(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._swatch = label()
        self._swatch.setFixedWidth(len(_SHARES) * _STEP)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 0, 10, 0)
        layout.addWidget(self._swatch)
        layout.addWidget(label(tr("Dear hours"), muted=True))
        layout.setSizeConstraint(QHBoxLayout.SizeConstraint.SetMinimumSize)
        self.hide()

    def show_plan(self, plan: ProjectState) -> None:
        tariffs = {dear.tariff: dear for dear in dear_hours(plan, *whole_period(plan)).values()}
        self.setVisible(bool(tariffs))
        lines = [
            tr(
                "{tariff}: shaded above its mean of {mean} a kWh, and strongest at {highest}.",
                tariff=name,
                mean=number(dear.mean, 3),
                highest=number(dear.highest, 3),
            )
            for name, dear in tariffs.items()
        ]
        self.setToolTip(tip("\n".join(lines)))
        height = self.fontMetrics().height()
        picture = QPixmap(len(_SHARES) * _STEP, height)
        picture.fill(QColor(colours().surface))
        with QPainter(picture) as painter:
            for at, share in enumerate(_SHARES):
                painter.fillRect(QRect(at * _STEP, 0, _STEP, height), dear_shade(share))
                painter.fillRect(QRect(at * _STEP, height - 3, _STEP, 3), dear_shade(share, strip=True))
        self._swatch.setPixmap(picture)
