"""Takes the cursor from field to field, or straight to one."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLayout, QLineEdit, QScrollArea, QTabWidget, QWidget
from shiboken6 import invalidate

from htcp_gui.settings.fold import Fold


def tab_stops(part: QWidget | QLayout) -> Iterator[QWidget]:
    """The fields and buttons in the order in which they are laid out."""
    if isinstance(part, QLayout):
        for item in filter(None, map(part.itemAt, range(part.count()))):
            inner = item.widget() or item.layout()
            if not isinstance(item, QLayout):
                # PySide is not told when Qt deletes an item, and would give it for the next object at that address.
                invalidate(item)
            if inner:
                yield from tab_stops(inner)
    elif part.isHidden() or not part.isEnabled():
        return
    elif isinstance(part, QTabWidget):
        yield from (part.tabBar(), *tab_stops(part.currentWidget()))
    elif isinstance(part, QScrollArea) and (body := part.widget()):
        yield from tab_stops(body)
    elif part.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield part
    elif layout := part.layout():
        yield from tab_stops(layout)


def move_focus(window: QWidget, forward: bool) -> bool:
    """Fields are made as pages open, so Qt's own order, which is that of making, would jump about."""
    stops, focused = list(tab_stops(window)), window.focusWidget()
    if focused not in stops:
        return False
    reveal(stops[(stops.index(focused) + (1 if forward else -1)) % len(stops)], Qt.FocusReason.TabFocusReason)
    return True


def reveal(widget: QWidget, reason: Qt.FocusReason = Qt.FocusReason.OtherFocusReason) -> None:
    """Open its tab, unfold it, scroll to it and put the cursor in it."""
    for fold in widget.window().findChildren(Fold):
        if not fold.isHidden() and any(part is widget or part.isAncestorOf(widget) for part in fold.parts):
            fold.click()
    child: QWidget = widget
    while (parent := child.parentWidget()) is not None:
        tabs = parent.parentWidget()
        if isinstance(tabs, QTabWidget):
            tabs.setCurrentWidget(child)
        if isinstance(parent, QScrollArea):
            QTimer.singleShot(0, widget, partial(parent.ensureWidgetVisible, widget))  # once it has been laid out
        child = parent
    widget.setFocus(reason)
    if isinstance(widget, QLineEdit):
        widget.selectAll()
