"""Asks how many pieces of a line to move, and says what each answer would do."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from htcp_engine.project.editing.moves import Mover, NewCharge, Target
from htcp_engine.project.editing.picks import Pick
from htcp_engine.text.translation import tr, trc
from htcp_gui.plan_view.wording import feedback, target_text
from htcp_gui.widgets.dialogs import run
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.remark import Remark


def pieces_box(pick: Pick, value: int) -> QSpinBox:
    box = QSpinBox(
        minimum=1, maximum=pick.quantity, suffix=" " + trc("after a number of pieces", "of {all:,}", all=pick.quantity)
    )
    box.setValue(value)
    return box


class HowManyDialog(QDialog):
    def __init__(self, parent: QWidget, mover: Mover, pick: Pick, target: Target, likely: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("How many pieces?"))
        self._mover, self._pick, self._target = mover, pick, target
        self.pieces, self.remark = pieces_box(pick, likely), Remark()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._move = buttons.addButton(tr("&Move"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.remark.setMinimumSize(self.fontMetrics().height() * 24, self.fontMetrics().height() * 4)
        form = QFormLayout(self)
        if isinstance(target, NewCharge):
            said = tr("Move {line} to a new charge on {furnace}.", line=pick.line, furnace=target.furnace)
        elif target is None:
            said = tr("Move {line} to waiting.", line=pick.line)
        else:
            said = tr("Move {line} to {charge}.", line=pick.line, charge=target_text(mover.state, target))
        form.addRow(label(said, wrap=True))
        form.addRow(tr("&Pieces"), self.pieces)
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
