"""What a window says, and where its words don't fit."""

import re
from collections import defaultdict
from contextlib import contextmanager
from unittest.mock import patch

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPainter, QTextDocumentFragment
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QMenuBar,
    QScrollArea,
    QTabBar,
    QTextEdit,
    QWidget,
)

_ROLES = (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole)
_PROPERTIES = ("text", "title", "toolTip", "placeholderText", "accessibleName", "suffix", "specialValueText")
_MOST_ROWS = 25


def shown(window, kind=QWidget):
    return [one for one in window.findChildren(kind) if one.isVisible() and one.window() is window]


@contextmanager
def _noting(texts):
    draw = QPainter.drawText

    def noted(painter, *arguments):
        texts.extend(one for one in arguments if isinstance(one, str))
        return draw(painter, *arguments)

    with patch.object(QPainter, "drawText", noted):
        yield


def _of_model(model):
    for column in range(model.columnCount(model.index(-1, -1)) if model.inherits("QAbstractTableModel") else 1):
        yield from (model.headerData(column, Qt.Orientation.Horizontal, role) for role in _ROLES)
        for row in range(min(model.rowCount(), _MOST_ROWS)):
            yield from (model.index(row, column).data(role) for role in _ROLES)


def texts_of(window):
    """Also what is painted, and what waits in a tooltip, a menu or a list."""
    texts = [window.windowTitle()]
    with _noting(texts):
        window.grab()
    for widget in (window, *shown(window)):
        texts += (widget.property(name) for name in _PROPERTIES)
        for action in widget.actions():
            texts += (action.text(), action.toolTip())
        if isinstance(widget, QAbstractItemView | QComboBox) and widget.model():
            texts += _of_model(widget.model())
        if isinstance(widget, QTabBar):
            texts += map(widget.tabText, range(widget.count()))
        if isinstance(widget, QTextEdit):
            texts.append(widget.toPlainText())
    plain = (text for text in texts if isinstance(text, str))
    return {QTextDocumentFragment.fromHtml(text).toPlainText() if "<" in text else text for text in plain}


def _room_for(button):
    words = button.fontMetrics().size(Qt.TextFlag.TextShowMnemonic, button.text()).width()
    return words + 6 + (0 if button.icon().isNull() else button.iconSize().width())


def cut_off(window):
    QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)  # a text may just have changed
    room = window.screen().availableSize()
    if window.width() > room.width() or window.height() > room.height() - 30:
        yield f"{window.width()} × {window.height()} is more than the screen"
    for one in shown(window, QAbstractButton):
        if one.text() and one.width() < one.minimumSizeHint().width() and one.width() < _room_for(one):
            yield one.text()
    for one in shown(window, QLabel):
        if one.text() and not hasattr(one, "shown"):  # a FittedLabel shortens itself
            wide = one.minimumSizeHint().width() > one.width() + 1
            if wide or one.heightForWidth(one.width()) > one.height() + 2:
                yield one.text()
    for one in shown(window, QComboBox):
        if one.fontMetrics().horizontalAdvance(one.currentText()) > one.width() - 20:
            yield one.currentText()
    for one in shown(window, QAbstractSpinBox):
        if one.fontMetrics().horizontalAdvance(one.text()) > one.lineEdit().width():
            yield one.text()
    for header in shown(window, QHeaderView):
        if header.orientation() == Qt.Orientation.Horizontal:
            for at in range(header.count()):
                if 0 < header.sectionSize(at) < header.sectionSizeHint(at) - 24:
                    yield f"heading {header.model().headerData(at, Qt.Orientation.Horizontal)}"
    for area in shown(window, QScrollArea):
        if area.widgetResizable() and area.widget() and area.widget().minimumSizeHint().width() > area.width():
            yield f"{type(area.widget()).__name__} is wider than its pane"


def shared_mnemonics(window):
    texts = [one.text() for one in shown(window, QAbstractButton)]
    texts += (one.text() for one in shown(window, QLabel) if one.buddy())
    texts += (bar.tabText(at) for bar in shown(window, QTabBar) for at in range(bar.count()) if bar.isTabVisible(at))
    texts += (action.text() for bar in shown(window, QMenuBar) for action in bar.actions())
    by_letter = defaultdict(set)
    for text in texts:
        if found := re.search(r"&(\w)", text.replace("&&", "")):
            by_letter[found[1].lower()].add(text)
    return [" / ".join(sorted(same)) for same in by_letter.values() if len(same) > 1]
