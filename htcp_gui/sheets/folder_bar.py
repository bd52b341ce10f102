"""Tells the planner that this file is not the live project, or that the operators' folder was put right."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from htcp_engine.text.translation import tr
from htcp_engine.text.units import sentences
from htcp_gui.core.document import Document
from htcp_gui.sheets.folder import SheetFolder
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.prompts import choose
from htcp_gui.widgets.remark import Remark


class FolderBar(QWidget):
    """Hidden while there is nothing to say."""

    def __init__(self, document: Document, folder: SheetFolder) -> None:
        super().__init__()
        self._document, self._folder = document, folder
        self._report = ""
        self._path = document.path  # as last opened or saved
        self.remark = Remark()
        self.take_over = button(tr("Make this the live project…"), self._offer_take_over)
        self.dismiss = button(tr("OK"), self._clear)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 3, 8, 3)
        layout.addWidget(self.remark, 1)
        layout.addWidget(self.take_over)
        layout.addWidget(self.dismiss)
        folder.settled.connect(self._show)
        folder.reported.connect(self._keep)
        document.loaded.connect(self._opened)
        self.hide()

    def saved(self) -> None:
        """After Save as there are two files, and only the planner knows in which one the work goes on."""
        live, path = self._folder.live, self._document.path
        renamed, self._path = path != self._path, path
        if renamed and live and live.path and path and live.path != path:
            question = tr(
                "Only one file can keep the operators' load sheets up to date. Until now it was {old}.\n\n"
                "Will you go on working in {new}, or is it only a copy?",
                old=live.path,
                new=path.name,
            )
            go_on = tr("Go on in the new file")
            if choose(self, question, go_on, tr("It is only a copy")) == go_on:
                self._folder.take_over()
        self._folder.try_again()

    def _offer_take_over(self) -> None:
        question = tr(
            "The operators' folder will hold the sheets of this file's released charges, and no others of this project."
            "\n\nDo so only if this is the file that you work in from now on."
        )
        cancel = tr("Cancel")
        if choose(self, question, cancel, tr("Make it the live project"), escape=cancel) != cancel:
            self._folder.take_over()

    def _keep(self, report: str) -> None:
        self._report = report
        self._show()

    def _opened(self) -> None:
        self._path = self._document.path
        self._clear()

    def _clear(self) -> None:
        self._keep("")

    def _show(self) -> None:
        refusal = self._folder.refusal
        text = sentences(tr("The operators get no load sheets from here."), refusal) if refusal else self._report
        self.remark.say("warning", text)
        self.take_over.setVisible(bool(refusal) and self._folder.can_take_over)
        self.dismiss.setVisible(not refusal)
        self.setVisible(bool(text))
