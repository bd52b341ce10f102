"""The dialog that shows what the records teach, and adopts a finding on request."""

from pathlib import Path

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QTabWidget, QVBoxLayout, QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.past_results import read_past_results
from htcp_engine.project.learning import wording
from htcp_engine.project.learning.adopting import sheets_revised
from htcp_engine.project.learning.defects import Defects, defects
from htcp_engine.project.learning.first_time import first_time_results
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import sentences
from htcp_gui.core.document import Document
from htcp_gui.core.worker import Worker
from htcp_gui.learning.entries import Offer, furnace_entries, recipe_entries, time_entries
from htcp_gui.learning.page import FindingsPage
from htcp_gui.widgets import prompts
from htcp_gui.widgets.dialogs import button, fit_screen, run
from htcp_gui.widgets.plain_text import label


def show_learning(document: Document, parent: QWidget | None) -> None:
    run(LearningDialog(document, parent))


class LearningDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("What the records teach"))
        self._document, rates = document, wording.rate_headings()
        self.recipes = FindingsPage((tr("Recipe"), *rates, tr("Away from its temperature")), range(1, 6), self._adopt)
        self.furnaces = FindingsPage((tr("Furnace"), *rates), range(1, 6), self._adopt)
        self.times = FindingsPage(wording.time_headings(), range(2, 6), self._adopt)
        self.source, self.tabs = label(wrap=True, muted=True), QTabWidget()
        self.read = button(tr("Read &past results…"), self._choose_file)
        self._lay_out()
        results = first_time_results(document.project)
        self.source.setText(sentences(tr("From the results recorded in this project."), *wording.left_out(results)))
        self._found = defects(results.rows)
        self._show_findings()

    def _show_findings(self) -> None:
        project = self._document.project
        nothing = tr(
            "Too little data: no first-time results are recorded yet. They add up here as you record what passed and "
            "what failed in each charge. If you have kept such results in a spreadsheet, read them now."
        )
        unnamed = tr("These results do not name their furnaces.") if self._found.recipes else nothing
        self.recipes.show_entries(recipe_entries(self._found, project), nothing)
        self.furnaces.show_entries(furnace_entries(self._found), unnamed)
        self.times.show_entries(time_entries(project))
        for page in (self.recipes, self.times):
            page.adopt.setEnabled(not self._document.read_only)

    def _adopt(self, offer: Offer) -> None:
        try:
            changed = offer.change(self._document.project)
        except InputError as error:
            prompts.warn(self, str(error))
            return
        if numbers := sheets_revised(self._document.project, changed):
            question = trn(
                "Charge {numbers:numbers} is released. Its sheet would get a new revision, to be printed again.",
                "Charges {numbers:numbers} are released. Their sheets would get a new revision, to be printed again.",
                len(numbers),
                numbers=numbers,
            )
            if not prompts.agrees(self, question, offer.button):
                return
        if self._document.edit(offer.button, lambda _: changed):
            self._show_findings()

    def _choose_file(self) -> None:
        kinds = f"{tr('Spreadsheets')} (*.xlsx *.xlsm *.xls *.ods *.csv *.txt);;{tr('All files')} (*)"
        if path := prompts.file_to_open(self, tr("Read past results"), kinds):
            settings = self._document.project.settings
            worker = Worker(lambda *_: (path, defects(read_past_results(path, settings).rows)))
            worker.done.connect(self._show_file)
            worker.failed.connect(self._refuse_file)
            self.read.setEnabled(False)
            worker.begin()

    @Slot(object)
    def _show_file(self, read: tuple[Path, Defects]) -> None:
        path, self._found = read
        said = tr(
            "Pass rates and factors are from {file}, which is not kept. Times are this project's.", file=path.name
        )
        self.source.setText(said)
        self.read.setEnabled(True)
        self.tabs.setCurrentWidget(self.recipes)
        self._show_findings()

    @Slot(str)
    def _refuse_file(self, why: str) -> None:
        self.read.setEnabled(True)
        prompts.warn(self, why)

    def _lay_out(self) -> None:
        self.tabs.addTab(self.recipes, tr("Results by &recipe"))
        self.tabs.addTab(self.furnaces, tr("Results by &furnace"))
        self.tabs.addTab(self.times, tr("&Times"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        buttons.addButton(self.read, QDialogButtonBox.ButtonRole.ResetRole)
        for one in buttons.findChildren(QPushButton):
            one.setAutoDefault(False)
        layout = QVBoxLayout(self)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.source)
        layout.addWidget(buttons)
        fit_screen(self, 1100, 700)
