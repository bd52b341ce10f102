from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget, QWidgetItem
from shiboken6 import getAllValidWrappers

from htcp_gui.settings.focus import tab_stops


def test_the_walk_keeps_no_layout_item_that_could_be_taken_for_a_later_widget(qtbot):
    def items():
        return {one for one in getAllValidWrappers() if isinstance(one, QWidgetItem)}

    page, field, before = QWidget(), QLineEdit(), items()
    qtbot.addWidget(page)
    QVBoxLayout(page).addWidget(field)
    page.show()
    assert list(tab_stops(page)) == list(tab_stops(page)) == [field]
    assert items() <= before
