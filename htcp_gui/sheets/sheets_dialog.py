"""The preview of load sheets, with the choice of charges."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QButtonGroup, QListWidget, QListWidgetItem, QPushButton, QRadioButton, QWidget

from htcp_engine.model.charge import Charge
from htcp_engine.project.execution.lifecycle import mark_printed
from htcp_engine.project.reports.todo import of_the_day
from htcp_engine.project.state.revisions import needs_reprint
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import number, when
from htcp_gui.core.document import Document
from htcp_gui.lifecycle.commands import release_charges
from htcp_gui.sheets.load_sheet import load_sheet
from htcp_gui.sheets.page import Page
from htcp_gui.sheets.preview import Preview
from htcp_gui.sheets.wording import broken_rules, wording
from htcp_gui.widgets.plain_text import tip
from htcp_gui.widgets.progress import Cancelled, watched
from htcp_gui.widgets.theme import colours, icon

_KEY = Qt.ItemDataRole.UserRole


class SheetsDialog(Preview):
    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(tr("Load sheets"), document.project.settings.shop.paper, document.now, parent)
        self._document = document
        self._sheets: dict[tuple[int, str], list[Page]] = {}  # by key and paper
        self._scopes = _scopes(document)
        self._scope_buttons = QButtonGroup(self)
        for index, (name, keys) in enumerate(self._scopes):
            button = QRadioButton(f"{name} ({number(len(keys))})")
            button.setChecked(index == 0)
            self._scope_buttons.addButton(button, index)
            self.choices.addWidget(button)
        self.charges = QListWidget()
        self.charges.setAccessibleName(tr("Charges to print"))
        self.charges.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.choices.addWidget(self.charges, 1)
        self.release_button = QPushButton()
        self.buttons.insertWidget(0, self.release_button)
        self._list(self._scopes[0][1])
        self._scope_buttons.idClicked.connect(self._choose_scope)
        self.charges.itemChanged.connect(self._ticked)
        self.charges.currentItemChanged.connect(self._look_at)
        self.release_button.clicked.connect(self._release_and_send)
        document.changed.connect(self._project_changed)

    def chosen(self) -> list[Charge]:
        plan, items = self._document.state, map(self.charges.item, range(self.charges.count()))
        keys = [item.data(_KEY) for item in items if item.checkState() == Qt.CheckState.Checked]
        return [plan.project.charges[plan.positions[key]] for key in keys if key in plan.positions]

    def compose(self, paper: str) -> Sequence[Page]:
        plan, keys = self._document.state, [charge.key for charge in self.chosen()]
        sheets = self._sheets
        try:
            with watched(
                self, tr("Laying out the sheets…"), [key for key in keys if (key, paper) not in sheets]
            ) as new:
                for key in new:
                    sheets[key, paper] = load_sheet(wording(plan, key), paper)
        except Cancelled:
            self._list(())
            self._leave_scope()
            return []
        if plan is not self._document.state:  # a plan arrived while the bar showed
            return self.compose(paper)
        return [page for key in keys for page in sheets[key, paper]]

    def job_name(self) -> str:
        chosen, plan = self.chosen(), self._document.state
        if len(chosen) == 1:
            return tr("Load sheet, {charge}", charge=plan.name(plan.positions[chosen[0].key]))
        return tr("Load sheets {date}", date=min(charge.loaded for charge in chosen).date())

    def remarks(self) -> list[str]:
        plan, chosen = self._document.state, self.chosen()
        if not chosen:
            return [tr("Tick the charges to print.")]
        pages, *said = super().remarks()
        if broken := sum(bool(broken_rules(plan, plan.positions[charge.key])) for charge in chosen):
            said.append(
                trn(
                    "A rule is broken in {count:,} charge. The sheet says so.",
                    "A rule is broken in {count:,} charges. The sheet says so.",
                    broken,
                )
            )
        if self._can_release():
            said.append(
                tr("Releasing gives each charge its number and fixes it in the plan. Until then its sheet says DRAFT.")
            )
        return [trn("{count:,} charge, {pages}", "{count:,} charges, {pages}", len(chosen), pages=pages), *said]

    def describe(self) -> None:
        super().describe()
        printing, offered = bool(self.destination.currentData()), self._can_release()
        if any(not charge.on_floor for charge in self.chosen()):
            self.send_button.setText(tr("Print as drafts") if printing else tr("Save PDF as drafts…"))
        self.release_button.setText(tr("Release and print") if printing else tr("Release and save PDF…"))
        self.release_button.setVisible(offered)
        (self.release_button if offered else self.send_button).setDefault(True)

    def send(self) -> None:
        sent = {(charge.number, charge.revision) for charge in self.chosen() if charge.on_floor}
        super().send()
        if self.outcome:
            project = self._document.project
            keys = [charge.key for charge in project.charges if (charge.number, charge.revision) in sent]
            self._document.note_fact(mark_printed(project, keys, self._document.now()))

    def done(self, result: int) -> None:
        if self.isVisible():
            self._document.changed.disconnect(self._project_changed)
        super().done(result)

    def _can_release(self) -> bool:
        return not self._document.read_only and any(not charge.on_floor for charge in self.chosen())

    def _release_and_send(self) -> None:
        before = {charge.key for charge in self._document.project.charges if charge.on_floor}
        keys = {charge.key for charge in self.chosen()}
        if not release_charges(self._document, self, keys):
            return
        # Earlier steps may have been released with them, and need their sheets too.
        released = {charge.key for charge in self._document.project.charges if charge.on_floor} - before
        if released - keys:
            self._list(keys | released)
            self._leave_scope()
            self.recompose()
        if self.view.pages:
            self.send()

    def _list(self, ticked: Collection[int]) -> None:
        plan, ticked = self._document.state, set(ticked)
        with QSignalBlocker(self.charges):
            self.charges.clear()
            for position, charge in enumerate(plan.project.charges):
                item = QListWidgetItem(
                    f"{plan.name(position)} · {when(charge.loaded)} · {charge.furnace}", self.charges
                )
                item.setData(_KEY, charge.key)
                item.setCheckState(Qt.CheckState.Checked if charge.key in ticked else Qt.CheckState.Unchecked)
                if breaches := broken_rules(plan, position):
                    item.setIcon(icon("alert", colours().bad))
                    item.setToolTip(tip("\n".join(breaches)))

    def _project_changed(self) -> None:
        self._sheets = {}
        self._list([charge.key for charge in self.chosen()])
        self.recompose()

    def _choose_scope(self, index: int) -> None:
        self._list(self._scopes[index][1])
        self.recompose()
        self.view.go_to(0)

    def _ticked(self, item: QListWidgetItem) -> None:
        self._leave_scope()
        self.recompose()

    def _leave_scope(self) -> None:
        self._scope_buttons.setExclusive(False)
        for button in self._scope_buttons.buttons():
            button.setChecked(False)
        self._scope_buttons.setExclusive(True)

    def _look_at(self, item: QListWidgetItem | None) -> None:
        if item and (sheet := self._sheets.get((item.data(_KEY), self.paper.currentText()))):
            for index, page in enumerate(self.view.pages):
                if page is sheet[0]:
                    self.view.go_to(index)


def _scopes(document: Document) -> list[tuple[str, list[int]]]:
    """The usual choices that hold a charge, the likeliest first."""
    charges, today = document.project.charges, document.now().date()
    days = (charge.loaded.date() for charge in charges if of_the_day(charge, charge.loaded.date()))
    first = min((one for one in days if one >= today), default=today)
    scopes = (
        (tr("&Selected"), list(document.selected_charges)),
        (tr("&Changed since printing"), [charge.key for charge in charges if needs_reprint(charge)]),
        (
            tr("To&day") if first == today else tr("Next &day, {day:day}", day=first),
            [c.key for c in charges if of_the_day(c, first)],
        ),
        (tr("Released, and &not printed yet"), [c.key for c in charges if c.state == "released" and not c.printed]),
        (tr("&All"), [charge.key for charge in charges]),
    )
    return [(name, keys) for name, keys in scopes if keys]
