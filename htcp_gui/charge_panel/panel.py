"""The panel: the selected line, the selected charge, and buttons for what can be done with them now."""

from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QActionEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from htcp_engine.model.charge import Charge
from htcp_engine.project.editing.moves import is_outdated
from htcp_engine.text.translation import tr, tr_noop, trn
from htcp_engine.text.units import sentences
from htcp_gui.charge_panel.charge_view import ChargeView
from htcp_gui.charge_panel.parts import Buttons, ButtonSpec, column, words
from htcp_gui.core.document import Document
from htcp_gui.plan_view import commands, wording
from htcp_gui.plan_view.holding import hold_choices
from htcp_gui.widgets.ink import PAD, row_height
from htcp_gui.widgets.theme import colours, icon
from htcp_gui.widgets.view import DocumentView

_HINT = tr_noop(
    "Click a charge to see its cycle, its set point and its lines.\n\n"
    "Click a waiting casting to see why it waits, and where it could go."
)


class ChargePanel(DocumentView):
    """The window adds its actions for a charge to this widget, and those that are enabled become buttons."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.charge, self.buttons = ChargeView(document), Buttons()
        self.summary = words(muted=True)
        self.line_name, self.line_facts, self.line_buttons = words(bold=True), words(), Buttons()
        self._line = QFrame()
        self._line.setObjectName("line")
        column(self._line, self.line_name, self.line_facts, self.line_buttons, spacing=4).setContentsMargins(6, 6, 6, 6)
        self._soon = QTimer(self, singleShot=True)
        self._soon.timeout.connect(self._offer_buttons)
        body, scroll = QWidget(), QScrollArea(widgetResizable=True)
        layout = column(body, self.charge, self.summary, self._line)
        layout.setContentsMargins(PAD, PAD, PAD, 0)
        layout.addStretch()
        scroll.setWidget(body)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        foot = QVBoxLayout()
        foot.setContentsMargins(PAD, 0, PAD, PAD)
        foot.addWidget(self._line)
        foot.addWidget(self.buttons)
        outer = column(self, scroll)
        outer.addLayout(foot)
        self._foot, self._body = foot, layout
        self.setMinimumWidth(row_height(self) * 14)
        document.selection_changed.connect(self.outdate)

    def sizeHint(self) -> QSize:
        return QSize(row_height(self) * 16, row_height(self) * 20)

    def refresh(self) -> None:
        document, charges = self.document, self._charges()
        self.charge.setVisible(len(charges) == 1)
        if len(charges) == 1:
            self.charge.show_charge(document.state.positions[charges[0].key])
        self.summary.setText(self._summary(charges))
        self.summary.setVisible(bool(self.summary.text()))
        self._show_line(beside_charge=len(charges) == 1)
        self._offer_buttons()

    def actionEvent(self, event: QActionEvent) -> None:
        # The window enables its actions one by one, and perhaps after this panel has been refreshed.
        self._soon.start()

    def _charges(self) -> list[Charge]:
        state = self.document.state
        return [state.project.charges[state.positions[key]] for key in self.document.selected_charges]

    def _summary(self, charges: Sequence[Charge]) -> str:
        state, lines = self.document.state, self.document.selected_lines
        if len(charges) > 1:
            kg = sum(state.report.loads[state.positions[charge.key]].kg for charge in charges)
            return trn(
                "{count:,} charge selected, with {kg:tons} in all.",
                "{count:,} charges selected, with {kg:tons} in all.",
                len(charges),
                kg=kg,
                units=self.document.units,
            )
        return "" if charges or lines else tr(_HINT)

    def _show_line(self, *, beside_charge: bool) -> None:
        """Beside a charge it stays in view at the foot; alone, it goes to the top."""
        document, state, lines = self.document, self.document.state, self.document.selected_lines
        (self._foot if beside_charge else self._body).insertWidget(0, self._line)
        self._line.setVisible(bool(lines))
        self._line.setStyleSheet(f"#line {{ background: {colours().surface}; border-radius: 4px }}")
        if not lines:
            return
        said = wording.describe_line(state, lines[0]) if len(lines) == 1 else []
        if len(lines) == 1 and (waiting := state.report.waiting.get(lines[0])):
            pieces = trn("{count:,} piece waiting.", "{count:,} pieces waiting.", waiting)
            said += "", sentences(pieces, state.reasons[lines[0]].text)
        several = trn("{count:,} line selected", "{count:,} lines selected", len(lines))
        self.line_name.setText(lines[0] if len(lines) == 1 else several)
        self.line_facts.setText("\n".join(said))
        self.line_facts.setVisible(bool(said))
        choices = []
        if any(line in state.evaluator.specs for line in lines):
            choices.append(ButtonSpec(tr("Where can it go?"), partial(commands.where_can_this_go, document, self)))
        if any(line in state.report.late for line in lines):
            choices.append(ButtonSpec(tr("Why is it late?"), partial(commands.why_late, document, self)))
        choices += (ButtonSpec(*choice) for choice in hold_choices(document, self, lines))
        self.line_buttons.offer(choices)

    def _offer_buttons(self) -> None:
        charges = self._charges()
        theirs = (ButtonSpec(a.iconText(), a.trigger, a.icon(), a.toolTip()) for a in self.actions() if a.isEnabled())
        self.buttons.offer((*theirs, *self._own_choices(charges)) if charges else ())

    def _own_choices(self, charges: Sequence[Charge]) -> Iterator[ButtonSpec]:
        document = self.document
        if document.read_only:
            return
        if len(charges) == 1 and is_outdated(document.state, charges[0].key):
            act = partial(commands.work_out_again, document, self)
            yield ButtonSpec(
                tr("Work out set point and times again"), act, icon("refresh"), tr("Its lines or furnace have changed")
            )
        if ours := [charge for charge in charges if not charge.on_floor]:
            text, picture = (
                (tr("Unpin"), "pin-off-outline") if all(c.fixed for c in ours) else (tr("Pin"), "pin-outline")
            )
            act = partial(commands.toggle_pin, document, self)
            yield ButtonSpec(text, act, icon(picture), tr("Planning leaves a pinned charge as it is"))
        if len(charges) == 1 and charges[0].state != "running":
            act = partial(commands.top_up, document, self)
            yield ButtonSpec(tr("Top up…"), act, icon("tray-plus"), tr("Fill it with castings that wait"))
