"""The drawing of a charge's hearth with its buttons: in the panel, and enlarged in a dialog."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from htcp_engine.text.translation import tr
from htcp_engine.text.units import sentences
from htcp_gui.charge_panel.hearth_editor import HELP, HearthEditor
from htcp_gui.charge_panel.parts import column, words
from htcp_gui.core.document import Document
from htcp_gui.sheets.hearth import drawn_hearth
from htcp_gui.widgets.remark import Remark
from htcp_gui.widgets.theme import icon

_MOST_IN_KEY = 12  # more would take the room of the drawing, where pointing at a box names it


class HearthView(QWidget):
    def __init__(self, document: Document, large: bool = False) -> None:
        super().__init__()
        self._document, self._key, self._large = document, 0, large
        self.editor, self.refusal, self.notes = HearthEditor(document, large), Remark(), words(muted=True)
        self.turn = _tool(tr("Turn"), "rotate-right", tr("Turn the chosen casting by 90° (R)"))
        self.automatic = _tool(tr("Automatic"), "auto-fix", tr("Give up the layout that was made by hand"))
        self.enlarge = _tool(tr("Enlarge…"), "arrow-expand", tr("Lay it out in a window of its own"))
        buttons = QHBoxLayout()
        buttons.setSpacing(2)
        for button in (self.turn, self.automatic, self.enlarge):
            buttons.addWidget(button)
        buttons.insertStretch(2)
        layout = column(self, self.editor, self.refusal, self.notes, spacing=3)
        layout.insertLayout(0, buttons)
        layout.setStretchFactor(self.editor, large)
        self.enlarge.setVisible(not large)
        policy = self.refusal.sizePolicy()
        policy.setRetainSizeWhenHidden(large)  # or the drawing would change its scale under the mouse
        self.refusal.setSizePolicy(policy)
        self.refusal.hide()
        self.turn.clicked.connect(self.editor.turn)
        self.automatic.clicked.connect(self.editor.lay_out_again)
        self.enlarge.clicked.connect(self._enlarge)
        self.editor.said.connect(self._refuse)
        self.editor.choice_changed.connect(self._offer_turn)

    def show_charge(self, position: int) -> None:
        state = self._document.state
        charge, drawn = (
            state.project.charges[position],
            drawn_hearth(state.report.loads[position], self._document.units),
        )
        self._key = charge.key
        self.editor.show_charge(position)
        self.setVisible(drawn is not None)
        self.automatic.setVisible(charge.laid_by_hand and not self.editor.locked)
        assumed = tr("Dashed: the size is assumed. Type it under Orders.") * any(
            box.assumed for box in self.editor.boxes
        )
        said = [tr("Laid out by hand.") * charge.laid_by_hand, assumed]
        if drawn and self._large:
            said = [
                " · ".join(drawn.key) * (len(drawn.key) <= _MOST_IN_KEY),
                sentences(drawn.zone, *said),
                tr(HELP),
            ]
        self.notes.setText("\n".join(filter(None, said)) if self._large else sentences(*said))
        self.notes.setVisible(bool(self.notes.text()))

    def _offer_turn(self) -> None:
        self.turn.setEnabled(self.editor.chosen is not None and not self.editor.locked)

    def _refuse(self, text: str) -> None:
        self.refusal.say("bad", text)
        self.refusal.setVisible(bool(text))
        if text:
            self._document.notice.emit(text)  # the remark may be below the fold

    def _enlarge(self) -> None:
        dialog = HearthDialog(self._document, self._key, self)
        dialog.exec()
        dialog.deleteLater()


class HearthDialog(QDialog):
    def __init__(self, document: Document, key: int, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._key = document, key
        self.view, close = HearthView(document, large=True), QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        layout = QVBoxLayout(self)
        layout.addWidget(self.view, 1)
        layout.addWidget(close)
        close.rejected.connect(self.reject)
        if not document.read_only:
            self.addAction(tr("Undo"), QKeySequence.StandardKey.Undo).triggered.connect(document.undo_stack.undo)
            self.addAction(tr("Redo"), QKeySequence.StandardKey.Redo).triggered.connect(document.undo_stack.redo)
        document.changed.connect(self._refresh)
        self.resize(self.screen().availableSize() * 0.85)
        self._refresh()
        self.view.editor.setFocus()

    def _refresh(self) -> None:
        state = self._document.state
        if (position := state.positions.get(self._key)) is None:
            self.reject()
        else:
            furnace = state.project.charges[position].furnace
            self.setWindowTitle(tr("{charge} on {furnace}", charge=state.name(position), furnace=furnace))
            self.view.show_charge(position)


def _tool(text: str, picture: str, help: str) -> QToolButton:
    made = QToolButton(autoRaise=True)
    made.setText(text)
    made.setIcon(icon(picture))
    made.setToolTip(help)
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made
