"""The short questions: at what time, and which furnace is down."""

from datetime import datetime, timedelta
from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from htcp_engine.model.project import Project
from htcp_engine.model.settings import Downtime
from htcp_engine.project.execution.breakdown import breakdown_of, downtime_message, furnace_down, furnace_up
from htcp_engine.text.translation import tr
from htcp_gui.core.document import Document
from htcp_gui.widgets.dialogs import dialog_buttons, run
from htcp_gui.widgets.moment_edit import MomentEdit
from htcp_gui.widgets.plain_text import label


class _Form(QDialog):
    def __init__(self, parent: QWidget | None, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.form = QFormLayout(self)
        self.form.setSizeConstraint(QFormLayout.SizeConstraint.SetFixedSize)
        self.buttons = dialog_buttons(self, tr("OK"))


def ask_moment(parent: QWidget | None, title: str, text: str, caption: str, moment: datetime) -> datetime | None:
    dialog, edit = _Form(parent, title), MomentEdit(moment)
    dialog.form.addRow(label(text))
    dialog.form.addRow(caption, edit)
    dialog.form.addRow(dialog.buttons)
    edit.setFocus()
    return edit.moment() if run(dialog) else None


class BreakdownDialog(_Form):
    """It takes a working furnace out of use, and puts one that is down back in."""

    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent, tr("Furnace down or back up"))
        project, now = document.project, document.now()
        self._stops: dict[str, Downtime | None] = {f.name: breakdown_of(f, now) for f in project.settings.furnaces}
        self.furnace, self._state, self._caption = QComboBox(), label(muted=True), label()
        self.furnace.addItems(list(self._stops))
        self.since, self.until = MomentEdit(now), MomentEdit(now + timedelta(days=1))
        self.known = QCheckBox(tr("Expected &back"))
        self.until.setEnabled(False)
        self.known.toggled.connect(self.until.setEnabled)
        self._caption.setBuddy(self.since)
        self.form.addRow(tr("&Furnace"), self.furnace)
        self.form.addRow("", self._state)
        self.form.addRow(self._caption, self.since)
        self.form.addRow(self.known, self.until)
        self.form.addRow(self.buttons)
        selected = [charge.furnace for charge in project.charges if charge.key in document.selected_charges]
        down = [name for name, stop in self._stops.items() if stop]
        self.furnace.setCurrentText(next(iter(down or selected), ""))
        self.furnace.currentTextChanged.connect(self._show_state)
        self._show_state(self.furnace.currentText())

    def change(self) -> tuple[str, partial[Project]]:
        """The name of the edit, and the edit."""
        name, moment = self.furnace.currentText(), self.since.moment()
        if self._stops[name]:
            return tr("{furnace} back in use", furnace=name), partial(furnace_up, name=name, at=moment)
        until = self.until.moment() if self.known.isChecked() else None
        return tr("{furnace} down", furnace=name), partial(furnace_down, name=name, since=moment, until=until)

    def _show_state(self, name: str) -> None:
        if stop := self._stops[name]:
            self._state.setText(downtime_message(stop).text)
        else:
            self._state.setText(tr("With no end given, it is down until further notice."))
        self._caption.setText(tr("In use &again from") if stop else tr("&Down since"))
        self.form.setRowVisible(self.until, not stop)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText(tr("Back in use") if stop else tr("It is down"))
