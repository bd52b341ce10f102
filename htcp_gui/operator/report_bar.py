"""The four large buttons under the operator's list, for the charge that was scanned or tapped."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from htcp_engine.model.operator_report import Kind
from htcp_engine.project.reports.operator_reports import kind_name
from htcp_engine.text.translation import tr
from htcp_gui.operator.keypad import large_button, type_scale
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.theme import colours, icon

_ICONS: dict[Kind, str] = {
    "in": "tray-arrow-down",
    "out": "tray-arrow-up",
    "left_off": "minus-box-outline",
    "problem": "alert-octagon",
}


class ReportBar(QWidget):
    wanted = Signal(str)  # the kind

    def __init__(self) -> None:
        super().__init__()
        self.title, self.last = label(bold=True, scale=2.2 * type_scale(self)), label(scale=1.3, wrap=True)
        self._name = ""
        self.buttons = {kind: large_button(f" {kind_name(kind)}") for kind in _ICONS}
        words, layout = QVBoxLayout(), QHBoxLayout(self)
        for line in (self.title, self.last):
            line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            words.addWidget(line)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(words, 2)
        for at, (kind, button) in enumerate(self.buttons.items(), 1):
            button.setFont(self.title.font())
            button.setIcon(icon(_ICONS[kind], colours().bad if kind == "problem" else colours().accent))
            button.setIconSize(button.iconSize() * 2)
            button.setMinimumSize(button.sizeHint().width() + 16, round(84 * type_scale(self)))
            button.setShortcut(f"F{at + 4}")
            button.setToolTip(button.shortcut().toString())
            button.clicked.connect(partial(self._ask, kind))
            layout.addWidget(button, 1)

    def show_charge(self, number: int | None, reports: Sequence[str]) -> None:
        self._name = tr("Scan a sheet") if number is None else tr("Charge {number}", number=number)
        self.title.setText(self._name)
        self.last.setText(reports[-1] if reports else "" if number is None else tr("Nothing is reported yet."))
        for button in self.buttons.values():
            button.setEnabled(number is not None)

    def show_typed(self, text: str) -> None:
        self.title.setText(f"{text}…" if text else self._name)

    def _ask(self, kind: Kind, *_: object) -> None:
        self.wanted.emit(kind)
