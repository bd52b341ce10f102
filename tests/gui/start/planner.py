"""A planner who goes through the guided start with mouse and keys alone, and a count of what that takes."""

import time

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QCheckBox, QFileDialog, QLineEdit, QWidget

from htcp_gui.importing.dialog import ImportDialog
from htcp_gui.procedures.dialog import ProcedureDialog
from htcp_gui.sheets.sheets_dialog import SheetsDialog
from htcp_gui.start.guide import Guide
from tests.gui.hands import wait_until


class Effort(QObject):
    """Counts what reaches a window. A value is a run of typing in one field; `keys` are all others, such as Tab."""

    def __init__(self):
        super().__init__()
        self.clicks = self.values = self.keys = 0
        self._field = None
        QApplication.instance().installEventFilter(self)

    def stop(self):
        QApplication.instance().removeEventFilter(self)

    def eventFilter(self, watched, event):
        if watched.isWindowType() and event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick):
            self.clicks += 1
            self._field = None
        elif watched.isWindowType() and event.type() == QEvent.Type.KeyPress:
            typed = bool(event.text()) and event.text().isprintable()
            field = QApplication.focusWidget() if typed else None
            self.values += typed and field is not self._field
            self.keys += not typed
            self._field = field
        return False


def click(widget):
    """Through its window, as a real mouse does, so that it must be in sight."""
    point = QPoint(8, widget.height() // 2) if isinstance(widget, QCheckBox) else widget.rect().center()
    window, at = widget.window(), widget.mapTo(widget.window(), point)
    assert widget.isEnabled()
    assert window.childAt(at) is widget, f"{widget.objectName() or widget.text()} is out of sight"
    QTest.mouseClick(window.windowHandle(), Qt.MouseButton.LeftButton, pos=at)


def button(window, text):
    shown = (one for one in window.findChildren(QAbstractButton) if one.isVisible())
    return next(one for one in shown if one.text().replace("&", "").startswith(text))


def enter(entry, text):
    """With a click first, unless the cursor is there already."""
    if not entry.hasFocus():
        click(entry)
    for letter in text:
        QTest.keyClick(entry.window().windowHandle(), letter)


def perform(script):
    """Runs a generator of acts. One may open a dialog, and so not return: the script goes on inside that dialog."""
    outcome, deadline = [], time.monotonic() + 300
    awaited = [lambda: True]

    def advance():
        try:
            assert time.monotonic() < deadline, f"stuck in {QApplication.activeModalWidget()}"
            if awaited[0]():
                act, awaited[0] = next(script)
                QTimer.singleShot(0, lambda: guarded(act))
            else:
                QTimer.singleShot(20, advance)
        except BaseException as error:
            end(error)

    def guarded(act):
        before, until, done = _front(), awaited[0], []
        awaited[0] = lambda: (done or _front() is not before) and until()
        QTimer.singleShot(20, advance)
        try:
            act()
        except BaseException as error:
            end(error)
        done.append(act)

    def end(error):
        outcome.append(error)
        awaited[0] = lambda: True
        script.close()
        while not isinstance(error, StopIteration) and (dialog := QApplication.activeModalWidget()):
            dialog.reject()

    QTimer.singleShot(0, advance)
    wait_until(lambda: outcome, 400)
    if not isinstance(outcome[0], StopIteration):
        raise outcome[0]


def _front():
    return QApplication.activeModalWidget()


def shows(kind, ready=lambda dialog: True):
    def showing():
        if not isinstance(front := _front(), kind):
            return False
        front.activateWindow()  # in place of a window manager
        return front.isActiveWindow() and ready(front)

    return showing


def press_in_front(text, until):
    return lambda: click(button(_front(), text)), until


def is_read(dialog):
    return dialog.go.isEnabled()


def _choose_file(path, accept, until):
    entry = _front().findChild(QLineEdit, "fileNameEdit")
    entry.setCompleter(None)  # its list would cover the button
    yield lambda: enter(entry, str(path)), lambda: True
    yield press_in_front(accept, until)


def first_sheets(window, export, procedures, furnaces, pdf, look=lambda name: None):
    """Each furnace is the button that adds it, and then its name, capacity, hottest and size."""
    in_guide = shows(Guide)
    yield lambda: click(window.start_page.buttons["guide"]), in_guide
    guide = _front()
    look("orders")
    yield press_in_front("Drop your export", shows(QFileDialog))
    yield from _choose_file(export, "Open", shows(ImportDialog, is_read))
    for offer in ("Add it to the order number", "Put them on hold"):
        yield press_in_front(offer, shows(ImportDialog, is_read))
    look("import")
    yield press_in_front("Import", lambda: in_guide() and guide.step is guide.steps[1])
    for place, (kind, *answers) in enumerate(furnaces):
        yield press_in_front(kind, in_guide)
        for key, text in zip(("name", "capacity_kg", "temperature_max_c", "hearth_mm"), answers, strict=False):
            entry = guide.findChild(QWidget, f"furnace[{place}].{key}")
            yield lambda entry=entry, text=text: enter(entry, text), in_guide
    yield lambda: enter(guide.findChild(QWidget, "water"), "4000"), in_guide
    look("furnaces")
    yield press_in_front("Next", in_guide)
    look("grades")
    yield press_in_front("Drop your procedures", shows(QFileDialog))
    yield from _choose_file(procedures, "Open", shows(ProcedureDialog, is_read))
    yield press_in_front("Next", shows(ProcedureDialog))
    look("procedures")
    yield press_in_front("Import", in_guide)
    look("recipes")
    yield press_in_front('Take "A216 WCB" as WCB', in_guide)
    yield press_in_front("Plan", shows(Guide, lambda guide: not window.planner.running))
    look("plan")
    yield press_in_front("Print", shows(SheetsDialog))
    look("sheets")
    yield press_in_front("Release and save PDF", shows(QFileDialog))
    yield from _choose_file(pdf, "Save", lambda: _front() is None)
