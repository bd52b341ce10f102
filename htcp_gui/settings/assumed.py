"""Marks the values of a furnace or a tank that are only assumed, and lets the planner confirm them."""

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QTabWidget, QVBoxLayout, QWidget

from htcp_engine.project.reports.assumed import assumed_names
from htcp_engine.text.translation import tr
from htcp_gui.settings.draft import SettingsDraft, TomlTable
from htcp_gui.settings.fields import named
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.remark import Remark
from htcp_gui.widgets.theme import colours


class WithAssumed(QWidget):
    def __init__(self, draft: SettingsDraft, table: TomlTable, path: str, fields: QWidget) -> None:
        super().__init__()
        self._draft, self._table, self._path, self._fields = draft, table, path, fields
        self._marked = draft.still_assumed(table)
        self._bar, self._remark = QWidget(), Remark()
        confirm = button(tr("They are right"), self._confirm)
        row = QHBoxLayout(self._bar)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._remark, 1)
        row.addWidget(named(confirm, f"{path}.assumed", tr("Confirm the assumed values")))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._bar)
        layout.addWidget(fields, 1)
        for entry in fields.findChildren(QLineEdit):
            entry.editingFinished.connect(self._mark)
        if isinstance(fields, QTabWidget):
            fields.currentChanged.connect(self._mark)
        self._mark()

    def _confirm(self) -> None:
        self._table.pop("assumed", None)
        self._mark()

    def _mark(self) -> None:
        assumed = self._draft.still_assumed(self._table)
        self._bar.setHidden(not assumed)
        said = tr(
            "Assumed: {names:list}. Correct those that differ in your shop.", names=assumed_names(assumed) or [""]
        )
        self._remark.say("warning", said)
        for key in self._marked:
            if entry := self._fields.findChild(QLineEdit, f"{self._path}.{key}"):
                entry.setStyleSheet(f"QLineEdit {{ background: {colours().warning_soft} }}" if key in assumed else "")
