"""Finds a setting by a word of its name or its help, on whichever page it is."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from htcp_engine.text.translation import tr
from htcp_gui.settings.draft import SettingsDraft
from htcp_gui.settings.pages import PAGES
from htcp_gui.widgets.plain_text import tip


class _Entry(NamedTuple):
    page: str
    path: str  # of the field; empty for the page itself
    title: str
    help: str


class Findings(QTreeWidget):
    chosen = Signal(str, str)  # the page, and the path of the field

    def __init__(self, draft: SettingsDraft) -> None:
        super().__init__(columnCount=2)
        self.setRootIsDecorated(False)
        self.setHeaderHidden(True)
        self.setAccessibleName(tr("Settings found"))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._entries, self._found = list(_entries(draft)), list[_Entry]()
        self.itemClicked.connect(self.choose)
        self.itemActivated.connect(self.choose)

    def look_for(self, text: str) -> None:
        def has_words(said: str) -> bool:
            return all(word in said.casefold() for word in text.casefold().split())

        found = (one for one in self._entries if has_words(f"{one.title} {one.help}"))
        self._found = sorted(found, key=lambda one: not has_words(one.title))
        self.clear()
        for one in self._found:
            place = " ▸ ".join(dict.fromkeys((tr(PAGES[one.page].title), one.title)))
            item = QTreeWidgetItem(self, [place, one.help])
            item.setToolTip(1, tip(one.help))
            item.setSizeHint(1, QSize(0, self.fontMetrics().height() + 12))
        if self._found:
            self.setCurrentIndex(self.model().index(0, 0))
        else:
            QTreeWidgetItem(self, [tr("No setting has these words.")]).setFlags(Qt.ItemFlag.NoItemFlags)
        self.resizeColumnToContents(0)
        self.setColumnWidth(0, self.columnWidth(0) + 16)

    def choose(self) -> None:
        if self._found:
            self.chosen.emit(*self._found[self.currentIndex().row()][:2])


def _entries(draft: SettingsDraft) -> Iterator[_Entry]:
    """Read off the pages themselves, so that a new field is found with no more ado."""
    for name, page in PAGES.items():
        yield _Entry(name, "", tr(page.title), tr(page.about))
        made, seen = page.make(draft), set()
        for field in made.findChildren(QWidget):
            title = field.accessibleName()
            if (
                title
                and title not in seen
                and "." in field.objectName()
                and not field.objectName().endswith(".assumed")
            ):
                seen.add(title)
                yield _Entry(name, field.objectName(), title, field.accessibleDescription())
        made.deleteLater()
