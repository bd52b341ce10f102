"""The guided start: from a shop's export to its first load sheets, in four steps."""

from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from htcp_engine.text.translation import tr, tr_noop, trn
from htcp_gui.core.document import Document
from htcp_gui.preview.questions import OneClickButton
from htcp_gui.progress.planner import Planner
from htcp_gui.settings.focus import move_focus
from htcp_gui.sheets.sheets_dialog import SheetsDialog
from htcp_gui.start.file_steps import OrdersStep, RecipesStep
from htcp_gui.start.furnace_step import FurnaceStep
from htcp_gui.start.plan_step import PlanStep
from htcp_gui.start.step import Remarks, Step
from htcp_gui.widgets.dialogs import button, fit_screen
from htcp_gui.widgets.dropping import dropped_files
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.theme import colours

_WORDS = (  # each step's name, its heading, and the button that leads on
    (tr_noop("Orders"), tr_noop("What is waiting for heat treatment?"), tr_noop("&Next")),
    (tr_noop("Furnaces"), tr_noop("Which furnaces do you have?"), tr_noop("&Next")),
    (tr_noop("Recipes"), tr_noop("How is each grade treated?"), tr_noop("&Plan")),
    (tr_noop("Plan and print"), tr_noop("Your plan"), tr_noop("&Print load sheets…")),
)
_MOST_REMARKS = 3


class Guide(QDialog):
    def __init__(
        self, document: Document, planner: Planner, parent: QWidget | None, export: Path | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Guided start"))
        self.setAcceptDrops(True)
        self._document, self._planner = document, planner
        orders, furnaces = OrdersStep(document), FurnaceStep(document)
        orders.finished.connect(self._go_on)
        self.steps: list[Step] = [orders, furnaces, RecipesStep(document), PlanStep(document, planner)]
        self._stack, self.remarks = QStackedWidget(), Remarks()
        self._names = [label(f"{at}  {tr(words[0])}") for at, words in enumerate(_WORDS, 1)]
        self._heading = label(bold=True, scale=1.4)
        self._leave, self._back = button("", self.reject), button(tr("&Back"), lambda: self._go(self._place - 1))
        self.next = OneClickButton(autoDefault=False, default=True)
        self.next.setMinimumWidth(110)
        self.next.clicked.connect(self._go_on)
        for step in self.steps:
            self._stack.addWidget(step)
            step.changed.connect(self._refresh)
        document.changed.connect(self._refresh)
        self._assemble()
        self._go(0 if not document.project.rows else 2 if furnaces.furnaces else 1)
        fit_screen(self, 1040, 620)
        if export:
            QTimer.singleShot(0, self, lambda: orders.take_file(export))

    @property
    def step(self) -> Step:
        return self.steps[self._place]

    @property
    def _place(self) -> int:
        return self._stack.currentIndex()

    def done(self, result: int) -> None:
        if self.isVisible():
            self._take_typing()
            self._document.changed.disconnect(self._refresh)
        super().done(result)

    def focusNextPrevChild(self, forward: bool) -> bool:
        return move_focus(self, forward) or super().focusNextPrevChild(forward)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """In a field, Enter moves on as in a spreadsheet."""
        focused = self.focusWidget()
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif isinstance(focused, QPushButton):
            focused.click()
        else:
            self.focusNextChild()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self.step.takes_files and dropped_files(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        step, path = self.step, dropped_files(event)[0]
        event.acceptProposedAction()
        QTimer.singleShot(0, self, lambda: step.take_file(path))

    def _assemble(self) -> None:
        names, foot = QHBoxLayout(), QHBoxLayout()
        for name in self._names:
            names.addWidget(name, 1)
        foot.addWidget(self._leave)
        foot.addWidget(label(tr("All that you have entered stays in the project."), muted=True, wrap=True), 1)
        foot.addWidget(self._back)
        foot.addWidget(self.next)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(18, 12, 18, 12)
        layout.setSpacing(10)
        layout.addLayout(names)
        layout.addWidget(self._heading)
        layout.addWidget(self._stack, 1)
        layout.addWidget(self.remarks)
        layout.addLayout(foot)

    def _take_typing(self) -> None:
        """A key such as Alt+N or Esc leaves the cursor in its field."""
        if isinstance(entry := self.focusWidget(), QLineEdit):
            entry.editingFinished.emit()

    def _go_on(self) -> None:
        self._take_typing()
        if not self.step.ready:
            return
        if self.step is not self.steps[-1]:
            self._go(self._place + 1)
            if self.step is self.steps[-1]:
                self._planner.plan()
        elif outcome := SheetsDialog(self._document, self).run():
            self._document.notice.emit(outcome)
            self.accept()

    def _go(self, place: int) -> None:
        self._take_typing()
        if self.step is self.steps[-1]:
            self._planner.abandon()
        self._stack.setCurrentIndex(place)
        shades = colours()
        for at, name in enumerate(self._names):
            ground, ink = (shades.accent, shades.on_accent) if at == place else (shades.surface, shades.muted)
            weight = "bold" if at == place else "normal"
            name.setStyleSheet(
                f"background: {ground}; color: {ink}; font-weight: {weight}; padding: 5px; border-radius: 4px"
            )
        self._heading.setText(tr(_WORDS[place][1]))
        self.next.setText(tr(_WORDS[place][2]))
        self._leave.setText(tr("See the board") if self.step is self.steps[-1] else tr("Leave the guide"))
        self._back.setVisible(place > 0)
        self._refresh()
        (self.next if self.step is self.steps[-1] else self.step.findChild(QPushButton) or self.next).setFocus()

    def _refresh(self) -> None:
        said = list(self.step.refresh())
        if (more := len(said) - _MOST_REMARKS) > 1:
            said[_MOST_REMARKS:] = [
                (
                    "warning",
                    trn(
                        "{count:,} more warning follows once these are settled.",
                        "{count:,} more warnings follow once these are settled.",
                        more,
                    ),
                )
            ]
        self.remarks.say(said)
        self.next.setEnabled(self.step.ready)
