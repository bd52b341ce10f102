import pytest
from PySide6.QtCore import QEvent, QPoint
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QToolTip

from htcp_gui.report.chart import BarChart, ChartBar, scale_of
from htcp_gui.report.view import ChartView
from htcp_gui.widgets.theme import colours


def chart(*values, reach=1):
    return BarChart("Title", "", [ChartBar(str(n), value, f"bar {n}") for n, value in enumerate(values)], reach=reach)


@pytest.mark.parametrize(
    ("value", "reach", "scale"),
    [(None, 1, [0, 1]), (2, 1, [0, 1, 2]), (37, 100, [0, 20, 40, 60, 80, 100]), (1080, 1, [0, 500, 1000, 1500])],
)
def test_the_scale_has_round_figures_from_zero_past_the_tallest_bar(value, reach, scale):
    assert scale_of(chart(value, reach=reach)) == scale


def test_bars_are_as_tall_as_their_values_and_no_value_has_no_bar(qtbot):
    view = ChartView(chart(100, None, 50))
    qtbot.addWidget(view)
    view.resize(300, 250)
    image = view.grab().toImage()
    heights = [sum(image.pixelColor(x, y).name() == colours().accent for y in range(250)) for x in (75, 160, 245)]
    assert heights[0] > 100
    assert heights[1:] == [0, pytest.approx(heights[0] / 2, abs=2)]


def test_a_bar_tells_its_figure_when_pointed_at(qtbot):
    view = ChartView(chart(100, 50))
    qtbot.addWidget(view)
    view.resize(300, 250)
    view.show()
    QApplication.sendEvent(view, QHelpEvent(QEvent.Type.ToolTip, QPoint(240, 200), view.mapToGlobal(QPoint(240, 200))))
    assert "bar 1" in QToolTip.text()
    QToolTip.hideText()
