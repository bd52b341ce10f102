"""The settings dialog: a list of pages, the page that is open, and the check before it closes."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QCloseEvent, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.errors import InputError
from htcp_engine.files.settings_faults import SettingsError
from htcp_engine.files.settings_file import read_settings, write_settings
from htcp_engine.model.recipe_book import title_of
from htcp_engine.model.settings import Settings
from htcp_engine.model.words import cooling_name
from htcp_engine.text.translation import tr, tr_noop, trn
from htcp_engine.text.units import listed
from htcp_gui.settings.draft import SettingsDraft
from htcp_gui.settings.focus import move_focus, reveal
from htcp_gui.settings.fold import Fold
from htcp_gui.settings.layouts import discard, name_list, side_by_side
from htcp_gui.settings.pages import PAGES, in_use
from htcp_gui.settings.recipe_page import RecipePage
from htcp_gui.settings.search import Findings
from htcp_gui.widgets.dialogs import button, fit_screen
from htcp_gui.widgets.plain_text import label, tip
from htcp_gui.widgets.prompts import choose, file_to_open, file_to_save, warn
from htcp_gui.widgets.theme import colours, icon

Answer = tuple[Settings, dict[str, str]]  # and the furnaces' new names, by their old

_KINDS = tr_noop("Settings (*.toml);;All files (*)")
_Button = QDialogButtonBox.StandardButton
_NEEDS = {
    "horizon_days": tr_noop("it needs a time in Planning rules, Plan ahead for."),
    "hearth_mm": tr_noop("it needs the length, width and height of the zone."),
}
_WITHOUT_HORIZON = tr_noop(
    "With no time under Plan ahead for, lateness does not count, and no light charge is run for a line that is due. "
    "Lines that are due sooner still go first."
)


class SettingsDialog(QDialog):
    """`check` may refuse the answer with an InputError. The dialog then stays open, with all that was typed."""

    def __init__(
        self, draft: SettingsDraft, parent: QWidget | None, page: str, check: Callable[[Answer], object] | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Settings"))
        self.draft, self._check = draft, check
        self.answer: Answer | None = None
        self._why_read_only = ""
        self.pages = name_list(tr("Pages"), 24)
        for one in PAGES.values():
            QListWidgetItem(icon(one.icon), tr(one.title), self.pages).setToolTip(tip(tr(one.about)))
        self.search = QLineEdit(placeholderText=tr("Find a setting"), clearButtonEnabled=True)
        self.search.setAccessibleName(self.search.placeholderText())
        self.search.addAction(icon("magnify"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.textChanged.connect(self._find)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        self._more, self._others = Fold(tr("More")), label(muted=True, wrap=True)
        self._more.clicked.connect(self._list_pages)
        self._side = QWidget()
        self._side.setFixedWidth(self.pages.minimumWidth())
        side = QVBoxLayout(self._side)
        side.setContentsMargins(0, 0, 0, 0)
        for part in (self.search, self.pages, self._more, self._others):
            side.addWidget(part)
        self.message = label(wrap=True)
        self._page: QWidget | None = None
        self._body = QHBoxLayout()
        self._body.addWidget(self._side)
        self._buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        foot = QHBoxLayout()
        self._files = side_by_side(
            button(tr("Load from a file…"), self._load), button(tr("Save to a file…"), self._save)
        )
        foot.addWidget(self._files)
        foot.addSpacing(8)
        foot.addWidget(self.message, 1)
        foot.addWidget(self._buttons)
        layout = QVBoxLayout(self)
        layout.addLayout(self._body, 1)
        layout.addLayout(foot)
        self.pages.setCurrentRow(list(PAGES).index(page))
        self.pages.currentRowChanged.connect(self._open)
        self.pages.clicked.connect(self.search.clear)
        self.pages.currentRowChanged.connect(lambda: self._say(self._why_read_only))
        self._open()
        self.pages.setFocus()
        fit_screen(self, 1140, 610)

    def only_show(self, reason: str) -> None:
        self._buttons.button(_Button.Ok).setEnabled(False)
        self._why_read_only = reason
        self._say(reason)

    def only_recipes(self) -> None:
        self.setWindowTitle(tr("Recipes"))
        self._side.hide()
        self._files.hide()
        if page := self.findChild(RecipePage):
            page.names.setFixedWidth(page.names.width() * 5 // 4)  # a grade, its code and "to fill in"

    def begin_medium(self, medium: str) -> None:
        """Opens the first furnace's coolings, with this one ready to be added."""
        if name := self.findChild(QLineEdit, "furnace[0].medium"):
            name.setText(medium)
            reveal(name)
            self._say(tr('Add "{medium}" to each furnace that it can follow.', medium=cooling_name(medium)))

    def accept(self) -> None:
        if not self._settle_horizon():
            return
        try:
            self.draft.finish()
            self._ask_about_usual()
            answer = self.draft.finish()
            if self._check:
                self._check(answer)
        except InputError as error:
            self._object(error)
        else:
            self.answer = answer
            super().accept()

    def focusNextPrevChild(self, forward: bool) -> bool:
        return move_focus(self, forward) or super().focusNextPrevChild(forward)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter moves on, as in a spreadsheet: closing half way through a furnace would be a surprise."""
        if event.key() == Qt.Key.Key_Escape and self.search.text():
            self.search.clear()
        elif event.key() == Qt.Key.Key_Escape:
            self.close()
        elif event.key() == Qt.Key.Key_Down and isinstance(self._page, Findings):
            self._page.setFocus()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._buttons.button(_Button.Ok).click()
        elif isinstance(self._page, Findings):
            self._page.choose()
        elif isinstance(focused := self.focusWidget(), QPushButton | Fold):
            focused.click()
        else:
            self.focusNextChild()

    def closeEvent(self, event: QCloseEvent) -> None:
        asking = self.isVisible() and self.draft.changed
        yes = tr("Discard")
        if asking and choose(self, tr("Discard the changes to the settings?"), yes, tr("Keep editing")) != yes:
            event.ignore()
        else:
            super().closeEvent(event)

    def _settle_horizon(self) -> bool:
        """One question, in place of an objection to each setting that needs a horizon. False to go on editing."""
        if not self.draft.misses_horizon:
            return True
        back = tr("Keep editing")
        if choose(self, tr(_WITHOUT_HORIZON), tr("Plan with no limit"), back) == back:
            return False
        self.draft.do_without_horizon()
        self._open()
        return True

    def _ask_about_usual(self) -> None:
        for recipe in self.draft.no_longer_alone():
            question = tr(
                "{grade} now has several recipes. Shall a line with no treatment code still take the one "
                "that it took so far? If not, such a line can't be planned until it has a code.",
                grade=recipe["name"],
            )
            yes, no = tr("Yes, that is the usual one"), tr("No")
            if choose(self, question, yes, no, escape=yes) != no:
                recipe["usual"] = True

    def _list_pages(self) -> None:
        """A page that the shop does not use is only named, until More is pressed."""
        unlisted = []
        for row, (name, page) in enumerate(PAGES.items()):
            shown = self._more.isHidden() or row == self.pages.currentRow() or in_use(name, self.draft)
            self.pages.setRowHidden(row, not shown)
            if not shown:
                unlisted.append(tr(page.title))
        self._others.setText(listed(unlisted))
        for part in () if unlisted else (self._more, self._others):
            part.hide()

    def _find(self, text: str) -> None:
        if not text.strip():
            if isinstance(self._page, Findings):
                self._open()
            return
        if not isinstance(self._page, Findings):
            discard(self._page)
            self._page = Findings(self.draft)
            self._page.chosen.connect(self._go_to)
            self._body.addWidget(self._page, 1)
        self._page.look_for(text)

    def _go_to(self, page: str, path: str) -> QWidget | None:
        with QSignalBlocker(self.pages):
            self.pages.setCurrentRow(list(PAGES).index(page))
        self._open()
        field = self.findChild(QWidget, path) if path else None
        reveal(field or self.pages)
        return field

    def _open(self) -> None:
        discard(self._page)
        self._page = None
        self.search.clear()
        self._list_pages()
        self.draft.follow_horizon()
        self._page = list(PAGES.values())[self.pages.currentRow()].make(self.draft)
        self._body.addWidget(self._page, 1)

    def _object(self, error: InputError) -> None:
        """Go to the field that is wrong, and say why in its own words."""
        if not isinstance(error, SettingsError) or not error.table:
            self._say(str(error), wrong=True)
            return
        table, owner = error.table, ""
        if table in self.draft.chosen and error.index is not None:
            self.draft.chosen[table] = error.index
            owner = self.draft.table[table][error.index].get("name", "")
            if table == "recipe":
                owner = title_of(self.draft.recipes[error.index])
        field = self._go_to(next(name for name, page in PAGES.items() if table in page.tables), error.key)
        if field is None:
            self._say(str(error), wrong=True)
            return
        cause = tr(_NEEDS[error.needs]) if error.needs else error.cause
        where = [name for name in (owner, field.accessibleName()) if name]
        self._say(tr("{where:list}: {cause}", where=where, cause=cause), wrong=True)
        if isinstance(field, QLineEdit):  # or it would still object to what has been mended
            field.textChanged.connect(self.message.clear, Qt.ConnectionType.SingleShotConnection)

    def _say(self, text: str, wrong: bool = False) -> None:
        self.message.setStyleSheet(f"color: {colours().bad}; font-weight: bold" if wrong else "")
        self.message.setText(text[:400])

    def _load(self) -> None:
        if path := file_to_open(self, tr("Load settings"), tr(_KINDS)):
            try:
                settings = read_settings(path)
            except InputError as error:
                warn(self, str(error))
                return
            question = tr("{file} has no recipes. Keep those that are in the recipe book now?", file=path.name)
            yes = tr("Keep")
            lacks_recipes = self.draft.table["recipe"] and not settings.recipes
            keep = bool(lacks_recipes) and choose(self, question, yes, tr("Remove"), escape=yes) == yes
            self.draft.load(settings, keep_recipes=keep)
            self._open()
            self._say(
                trn(
                    "Loaded {file}, with {count:,} furnace. OK keeps it.",
                    "Loaded {file}, with {count:,} furnaces. OK keeps it.",
                    len(settings.furnaces),
                    file=path.name,
                )
            )

    def _save(self) -> None:
        if not self._settle_horizon():
            return
        try:
            settings, _ = self.draft.finish()
            if path := file_to_save(self, tr("Save settings"), tr(_KINDS), "settings.toml"):
                write_settings(settings, path)
                self._say(tr("Saved to {file}.", file=path.name))
        except InputError as error:
            self._object(error)
