"""A planner's hand on the board or the timetable: real mouse events, sent to the page's surface.

A place is a point, or a function that gives one. Use a function for where a drag ends: finding a point may scroll.
"""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def click(page, point, modifiers=PLAIN):
    QTest.mouseClick(page.surface, LEFT, modifiers, point)


def pick_up(page, point):
    QTest.mousePress(page.surface, LEFT, pos=point)
    QTest.mouseMove(page.surface, point + QPoint(QApplication.startDragDistance() + 1, 0))


def carry_to(page, place):
    point = place() if callable(place) else place
    QTest.mouseMove(page.surface, point)
    return point


def put_down(page, point, modifiers=PLAIN):
    QTest.mouseRelease(page.surface, LEFT, modifiers, point)


def drag(page, origin, place, modifiers=PLAIN):
    pick_up(page, origin)
    put_down(page, carry_to(page, place), modifiers)


def drag_line(board, line, source, target, modifiers=PLAIN):
    """`source` is a charge's key, or None for waiting. So is `target`, or else a furnace's name, for a new charge."""

    def place():
        if isinstance(target, str):
            return board.point_of_new_charge(target)
        return board.point_of_waiting(line) if target is None else board.point_of_charge(target)

    origin = board.point_of_waiting(line) if source is None else board.point_of_piece(source, line)
    drag(board, origin, place, modifiers)


def keys(page, *pressed, modifiers=PLAIN):
    for key in pressed:
        QTest.keyClick(page.surface, getattr(Qt.Key, f"Key_{key}"), modifiers)


def right_click(page, point):
    """Opens the context menu, and gives its entries by their text, those of its submenus as "Menu > Entry"."""
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, page.surface.mapToGlobal(point))
    QApplication.sendEvent(page.surface, event)
    menu = QApplication.activePopupWidget()
    return dict(_entries(menu, "")) if menu else {}


def choose(entry):
    QApplication.activePopupWidget().close()
    entry.trigger()


def _entries(menu, lead):
    for action in menu.actions():
        text = lead + action.text().replace("&", "").partition("\t")[0]
        if action.menu():
            yield from _entries(action.menu(), f"{text} > ")
        elif not action.isSeparator():
            yield text, action
