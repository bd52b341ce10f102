"""“Where can this go?”: every place for some pieces, best first, and the move itself."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QHBoxLayout, QVBoxLayout, QWidget

from htcp_engine.project.editing.advice import Place, place, rank, targets
from htcp_engine.project.editing.moves import NewCharge, Target
from htcp_engine.project.editing.picks import Pick
from htcp_engine.text.translation import tr, trc, trn
from htcp_engine.text.units import when
from htcp_gui.core.document import Document
from htcp_gui.plan_view import apply_move
from htcp_gui.plan_view.backlog import Backlog
from htcp_gui.plan_view.fill_bar import fullness
from htcp_gui.plan_view.how_many import pieces_box
from htcp_gui.plan_view.wording import feedback_on, picks_text
from htcp_gui.widgets.dialogs import fit_screen, run
from htcp_gui.widgets.ink import TONE_ICONS, tone_colours
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.remark import Remark
from htcp_gui.widgets.tables import Listing
from htcp_gui.widgets.theme import icon


class PlacesDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget | None, picks: Sequence[Pick]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Where can this go?"))
        self.picks, self.ranked = list(picks), list[Place]()
        self._mover, self._read_only = apply_move.mover_of(document), document.read_only
        self._targets = targets(document.state, picks)
        self.backlog: Backlog[Target, Place] = Backlog(self, self._show_places)
        self.pieces = pieces_box(picks[0], picks[0].quantity)
        self.listing = Listing(
            (trc("to move to", "Place"), tr("Furnace"), tr("Comes out"), trc("how full", "Fill"), tr("What it does")),
            right=(3,),
        )
        self.show_all, self._count, self._remark = (
            QCheckBox(tr("Show the places that &can't")),
            label(muted=True),
            Remark(),
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._move = buttons.addButton(tr("&Move there"), QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out(buttons)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.pieces.valueChanged.connect(self._set_pieces)
        self.show_all.toggled.connect(self._show_places)
        self.listing.itemSelectionChanged.connect(self._show_choice)
        self.listing.doubleClicked.connect(self._move.click)
        self.listing.setFocus()
        self._judge_all()

    @property
    def chosen(self) -> Place | None:
        row = self.listing.currentRow()
        return self.ranked[row] if 0 <= row < len(self.ranked) else None

    def done(self, result: int) -> None:
        self.backlog.drop_questions()
        super().done(result)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        head, foot, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        head.addWidget(label(self.picks[0].line if len(self.picks) == 1 else picks_text(self.picks), bold=True))
        if len(self.picks) == 1 and self.picks[0].quantity > 1:
            caption = label("  " + tr("&Pieces"))
            caption.setBuddy(self.pieces)
            head.addWidget(caption)
            head.addWidget(self.pieces)
        head.addStretch()
        head.addWidget(self._count)
        foot.addWidget(self.show_all)
        foot.addWidget(buttons)
        self._remark.setMinimumHeight(self.fontMetrics().height() * 3)
        layout.addLayout(head)
        layout.addWidget(self.listing, 1)
        layout.addWidget(self._remark)
        layout.addLayout(foot)
        fit_screen(self, 780, 460)

    def _set_pieces(self, pieces: int) -> None:
        self.picks = [replace(self.picks[0], quantity=pieces)]
        self._judge_all()

    def _judge_all(self) -> None:
        self.backlog.begin(partial(place, self._mover, self.picks))
        for target in self._targets:
            self.backlog.soon(target)
        self._show_places()

    def _show_places(self) -> None:
        """The list waits for the last verdict, so that no row moves from under the pointer."""
        found = [] if self.backlog.busy else sorted(self.backlog.answers.values(), key=rank)
        able = [one for one in found if one.best.allowed]
        if self.backlog.busy:
            self._count.setText(
                tr("Trying place {at:,} of {all:,}…", at=len(self.backlog.answers) + 1, all=len(self._targets))
            )
        else:
            self._count.setText(
                trn("{count:,} place can take it, best first", "{count:,} places can take it, best first", len(able))
                if able
                else tr("No place can take it")
            )
        self.ranked = found if self.show_all.isChecked() or not able else able
        self.listing.setRowCount(0)
        for one in self.ranked:
            word = feedback_on(one)
            cells = self.listing.add(*self._describe(one), word.details[0] if word.refused else word.headline)
            tone = "quiet" if word.refused else word.tone
            cells[-1].setIcon(icon(TONE_ICONS[tone], tone_colours(tone)[0]))
        self.listing.selectRow(0)
        self._show_choice()

    def _describe(self, found: Place) -> tuple[str, str, str, str]:
        state, target, best = self._mover.state, found.target, found.best
        charge, load = (best.charge, best.load) if best.allowed else (None, None)
        outcome = (when(charge.end), f"{fullness(load) * 100:.0f} %") if charge and load else ("", "")
        if target is None:
            return tr("Back to waiting"), "", "", ""
        if isinstance(target, NewCharge):
            return tr("New charge"), target.furnace, *outcome
        position = state.positions[target]
        return state.name(position), state.project.charges[position].furnace, *outcome

    def _show_choice(self) -> None:
        word = feedback_on(self.chosen) if self.chosen else None
        self._remark.say(*((word.tone, word.text) if word else ("quiet", "")))
        self._move.setEnabled(word is not None and not word.refused and not self._read_only)
        self._move.setDefault(True)


def choose_place(document: Document, parent: QWidget | None, picks: Sequence[Pick]) -> None:
    if not picks:
        return
    dialog = PlacesDialog(document, parent, picks)
    if run(dialog) and (found := dialog.chosen):
        picks = [replace(dialog.picks[0], quantity=found.fitting)] if found.part else dialog.picks
        apply_move.make_move(document, parent, picks, found.target, found.best)
