"""Asks how many pieces of a line to move, and says what each answer would do."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from htcp_engine.project.editing.moves import Mover, Target
from htcp_engine.project.editing.picks import Pick
from htcp_gui.plan_view.wording import feedback, target_text
from htcp_gui.widgets.dialogs import run
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.remark import Remark


def pieces_box(pick: Pick, value: int) -> QSpinBox:
    box = QSpinBox(minimum=1, maximum=pick.quantity, suffix=f" of {pick.quantity:,}")
    box.setValue(value)
    return box


class HowManyDialog(QDialog):
    def __init__(self, parent: QWidget, mover: Mover, pick: Pick, target: Target, likely: int) -> None:
        super().__init__(parent)
        self.setWindowTitle("How many pieces?")
        self._mover, self._pick, self._target = mover, pick, target
        self.pieces, self.remark = pieces_box(pick, likely), Remark()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._move = buttons.addButton("&Move", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.remark.setMinimumSize(self.fontMetrics().height() * 24, self.fontMetrics().height() * 4)
        form = QFormLayout(self)
        form.addRow(label(f"Move {pick.line} to {target_text(mover.state, target)}.", wrap=True))
        form.addRow("&Pieces", self.pieces)
        form.addRow(self.remark)
        form.addRow(buttons)
        self.pieces.valueChanged.connect(self._judge)
        self.pieces.selectAll()
        self._judge()

    def _judge(self) -> None:
        word = feedback(self._mover.move([replace(self._pick, quantity=self.pieces.value())], self._target))
        self.remark.say(word.tone, word.text)
        self._move.setEnabled(not word.refused)


def how_many(parent: QWidget, mover: Mover, pick: Pick, target: Target, likely: int) -> int | None:
    dialog = HowManyDialog(parent, mover, pick, target, likely)
    return dialog.pieces.value() if run(dialog) else None
