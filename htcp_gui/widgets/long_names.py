"""Keeps a dialog on the screen, however long the name of a furnace, an order or a file is."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox, QDialog, QLabel, QLayout, QWidget

from htcp_gui.widgets.plain_text import WORD, tip

_FRAME = 24
_LEAST_WIDTH = 120


def shortened(name: str, most: int = 50) -> str:
    """Its middle goes: long names mostly differ at their ends."""
    return name if len(name) <= most else f"{name[: most // 2]}…{name[-(most // 2 - 1) :]}"


def keep_on_screen(dialog: QDialog) -> None:
    """Nothing changes in a dialog that fits."""
    if not dialog.findChild(_Guard, options=Qt.FindChildOption.FindDirectChildrenOnly):
        dialog.installEventFilter(_Guard(dialog))


class _Guard(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.LayoutRequest) and isinstance(watched, QDialog):
            room = watched.screen().availableSize().width() - _FRAME
            layout, opening = watched.layout(), event.type() == QEvent.Type.Show and not event.spontaneous()
            # The user may stretch a dialog as wide as they like.
            if layout and (layout.totalMinimumSize().width() > room or (opening and watched.width() > room)):
                _narrow(watched, layout, room)
        return False


def _narrow(dialog: QDialog, layout: QLayout, room: int) -> None:
    texts = [w for w in dialog.findChildren(QWidget) if isinstance(w, QLabel | QComboBox | QAbstractButton)]
    whole = {w: (w.text(), w.toolTip()) for w in texts if isinstance(w, QAbstractButton)}
    most = room // 2
    # Several long names may stand side by side, so the limit falls until they fit.
    while most >= _LEAST_WIDTH:
        for widget in texts:
            if widget.minimumSizeHint().width() > most:
                _limit(widget, most)
        if _least_width(dialog, layout) <= room or most <= room // 4:
            break
        most = most * 3 // 4
    # A button whose row was not the trouble gets its words back.
    reached = max(room, _least_width(dialog, layout))
    for button, (text, help) in whole.items():
        if (cut := button.text()) != text:
            button.setText(text)
            if _least_width(dialog, layout) > reached:
                button.setText(cut)
            else:
                button.setToolTip(help)
    _least_width(dialog, layout)
    dialog.resize(min(dialog.width(), room), dialog.height())


def _least_width(dialog: QDialog, layout: QLayout) -> int:
    """It lays the dialog out afresh."""
    for inner in reversed(dialog.findChildren(QLayout)):
        inner.invalidate()
        inner.activate()
    layout.activate()
    return layout.totalMinimumSize().width()


def _limit(widget: QLabel | QComboBox | QAbstractButton, width: int) -> None:
    if isinstance(widget, QComboBox):
        widget.setMaximumWidth(width)
        return
    whole = widget.text()
    if isinstance(widget, QLabel) and len(WORD.findall(whole)) > 1:  # a sentence loses no word
        widget.setText(WORD.sub(lambda word: shortened(word[0]), whole))
        widget.setWordWrap(True)
        return
    if not widget.toolTip():
        widget.setToolTip(tip(whole))
    widget.setText(widget.fontMetrics().elidedText(whole, Qt.TextElideMode.ElideMiddle, width - 2 * _FRAME))
