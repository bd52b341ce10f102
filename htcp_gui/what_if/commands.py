"""The two comparisons. Each command takes the document and the parent of its dialogs."""

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QWidget

from htcp_engine.errors import InputError
from htcp_engine.model.project import Project
from htcp_engine.project.planning.compare import plan_each
from htcp_engine.project.planning.hand_plan import hand_plan, has_hand_plan, without_drafts
from htcp_engine.project.state.start import next_start
from htcp_engine.text.translation import tr, tr_noop, trn
from htcp_gui.core.document import Document
from htcp_gui.what_if.comparison import ComparisonDialog
from htcp_gui.what_if.question import QuestionDialog
from htcp_gui.widgets.dialogs import run
from htcp_gui.widgets.prompts import choose, inform, warn

_NO_HAND_PLAN = tr_noop(
    "There is no hand-made plan to compare with yet.\n\nMake one on the board, by dragging waiting orders to the "
    'furnaces. Or import a file with a column headed "Charge", where rows with the same entry go in together.'
)


def what_if(document: Document, parent: QWidget | None) -> None:
    project = document.project
    start = next_start(project, document.now())
    asking = QuestionDialog(project, start, parent)
    if not run(asking) or not (trial := asking.trial):
        return
    note = tr(
        "Both are planned afresh from {start:when}, for the same few seconds, round the pinned and released charges. "
        "A small difference can be chance.",
        start=start,
    )
    names = tr("As things are"), tr("With the change")
    dialog = ComparisonDialog(parent, trial.question, note, names, tr("&Keep the change and its plan"))
    dialog.search(lambda stop, report: plan_each((project, trial.project), start, stop=stop, progress=report))
    if run(dialog):
        document.edit(tr("Keep what was tried"), lambda _: dialog.plans[1])


def compare_with_hand_plan(document: Document, parent: QWidget | None) -> None:
    if by_hand := _hand_made(document, parent):
        dialog = HandPlanDialog(by_hand, parent, on_board=by_hand is document.project)
        if run(dialog):
            document.edit(tr("Take the compared plan"), lambda _: by_hand if dialog.keeps_own else dialog.plans[1])


class HandPlanDialog(ComparisonDialog):
    def __init__(self, by_hand: Project, parent: QWidget | None, *, on_board: bool) -> None:
        note = tr(
            "The same orders, furnaces and rules, from {start:when}. Released charges are in both.", start=by_hand.start
        )
        super().__init__(
            parent, tr("Your plan beside HTCP's"), note, (tr("Your plan"), tr("HTCP's plan")), tr("&Take HTCP's plan")
        )
        self._by_hand = by_hand
        self.keeps_own = False
        self.as_many = QCheckBox(
            trn(
                "&Give HTCP only {count:,} charge, as in your plan",
                "&Give HTCP only {count:,} charges, as in your plan",
                len(by_hand.charges),
            )
        )
        self.as_many.toggled.connect(self._plan)
        self.foot.insertWidget(0, self.as_many)
        if not on_board:
            own = self.buttons.addButton(tr("&Put mine on the board"), QDialogButtonBox.ButtonRole.ActionRole)
            own.clicked.connect(self._keep_own)
        self._plan()

    def _plan(self) -> None:
        by_hand = self._by_hand
        charges = len(by_hand.charges) if self.as_many.isChecked() else None
        self.search(
            lambda stop, report: [
                by_hand,
                *plan_each([without_drafts(by_hand)], by_hand.start, charges=charges, stop=stop, progress=report),
            ]
        )

    def _keep_own(self) -> None:
        self.keeps_own = True
        self.accept()


def _hand_made(document: Document, parent: QWidget | None) -> Project | None:
    project = document.project
    from_file, from_board = tr("The charge column of my file"), tr("The plan on the board")
    sources = [from_file] * has_hand_plan(project) + [from_board] * any(not c.on_floor for c in project.charges)
    if not sources:
        inform(parent, tr(_NO_HAND_PLAN))
        return None
    source = sources[0] if len(sources) == 1 else choose(parent, tr("Which is your own plan?"), *sources, tr("Cancel"))
    if source != from_file:
        return project if source == from_board else None
    try:
        return hand_plan(replace(project, start=next_start(project, document.now())))
    except InputError as error:
        warn(parent, str(error))
        return None
