"""The set point of a charge, which the planner may type over within the range that its lines share."""

from PySide6.QtWidgets import QGridLayout, QLineEdit, QToolButton, QWidget

from htcp_engine.model.charge import Charge
from htcp_engine.model.row import Unread
from htcp_engine.rules.load import Load
from htcp_engine.rules.spec import EPS
from htcp_engine.text.translation import tr
from htcp_gui.core.document import Document
from htcp_gui.core.notation import Notation
from htcp_gui.plan_view import apply_move
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.remark import Remark


class SetPoint(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._charge: Charge | None = None
        self.edit, self.automatic, self.refusal = QLineEdit(), QToolButton(), Remark()
        self.band = label(muted=True, wrap=True)
        self._unit, caption = label(), label(tr("Set point"))
        self.edit.setAccessibleName(tr("Set point"))
        self.edit.setFixedWidth(self.fontMetrics().horizontalAdvance("8888.88") + 12)
        self.automatic.setText(tr("Automatic"))
        self.automatic.setToolTip(tr("Go back to the set point that suits its lines best"))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        for column, widget in enumerate((caption, self.edit, self._unit, self.automatic)):
            grid.addWidget(widget, 0, column)
        grid.setColumnStretch(2, 1)
        grid.addWidget(self.band, 1, 0, 1, 4)
        grid.addWidget(self.refusal, 2, 0, 1, 4)
        self.edit.editingFinished.connect(self._take_typed)
        self.automatic.clicked.connect(lambda: self._set(None))

    def show_charge(self, charge: Charge, load: Load) -> None:
        document, units = self._document, self._document.units
        locked = bool(document.read_only) or charge.state == "running"
        self._charge = charge
        self.edit.setText(Notation(document.project.settings).shown("temperature_c", charge.set_point_c))
        self.edit.setEnabled(not locked)
        self._unit.setText(units.symbol("temperature"))
        self.automatic.setVisible(charge.typed and not locked)
        shared = load.contents and load.low <= load.high + EPS
        self.band.setText(
            tr("Its lines allow {band:band}.", band=(load.low, load.high), units=units)
            if shared
            else tr("Its lines share no range.")
        )
        self.refusal.hide()

    def _take_typed(self) -> None:
        if not self.edit.isModified():
            return
        self.edit.setModified(False)  # a question takes the focus, which finishes the editing once more
        typed = Notation(self._document.project.settings).read("temperature_c", [self.edit.text()])[0]["temperature_c"]
        if isinstance(typed, Unread):
            self._refuse(typed.cause)
        else:
            self._set(None if typed is None else float(typed))

    def _set(self, celsius: float | None) -> None:
        if self._charge is None:
            return
        verdict = apply_move.mover_of(self._document).set_point(self._charge.key, celsius)
        if verdict.allowed and verdict.charge:
            said = tr(
                "The set point is now {celsius:temperature}.",
                celsius=verdict.charge.set_point_c,
                units=self._document.units,
            )
            apply_move.make(self._document, self, tr("Change a set point"), verdict, said)
            self._restore()
        else:
            self._refuse(str(verdict.refusal))

    def _restore(self) -> None:
        state = self._document.state
        if self._charge and (position := state.positions.get(self._charge.key)) is not None:
            self.show_charge(state.project.charges[position], state.report.loads[position])

    def _refuse(self, text: str) -> None:
        self._restore()
        self.refusal.say("bad", text)
        self.refusal.show()
