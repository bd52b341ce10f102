"""The planner's manual, offline under F1."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QFont, QImage, QTextBlock, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QListWidgetItem, QTextBrowser, QWidget

from htcp_engine.places import resource
from htcp_engine.text.language import current_language
from htcp_engine.text.translation import tr
from htcp_gui.widgets.theme import colours

_PICTURE_WIDTH = 720
_MARGINS = 100
_ABOVE_HEADING, _BELOW_HEADING = 22, 6


def manual_folder() -> Path:
    shipped = resource("manual")
    return shipped if shipped.is_dir() else resource("").parent / "docs" / "manual"


def _page_file(name: str) -> Path:
    """In the window's language, where the page has been translated."""
    translated = manual_folder() / current_language().code / name
    return translated if translated.is_file() else manual_folder() / name


class _Page(QTextBrowser):
    picture_width = _PICTURE_WIDTH
    folder = Path()  # of the page in view, from which the paths of its pictures count

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture = QImage(str(self.folder / QUrl(name).path()))
        width = round(self.picture_width * self.devicePixelRatioF())
        if picture.width() > width:
            picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(max(1, picture.width() / self.picture_width))
        return picture


class Manual(QDialog):
    """Its contents are the headings and links of the manual's README.md, in their order."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("HTCP manual"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        index = (manual_folder() / "README.md").read_text(encoding="utf-8")
        entries = re.findall(r"^## (.+)|\]\(([\w-]+\.md)\)", index, re.MULTILINE)
        self._files = [file for _, file in entries]  # by row; a heading has none
        self.contents = QListWidget()
        self.contents.setSpacing(2)
        for heading, file in entries:
            self.contents.addItem(QListWidgetItem(_title(file)) if file else _group(heading))
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.page = _Page(openLinks=False)
        self.page.document().setDocumentMargin(18)
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.page, 1)
        self.contents.currentRowChanged.connect(self._turn_to)
        self.page.anchorClicked.connect(self._follow)
        room, beside = self.screen().availableSize(), self.contents.width() + _MARGINS
        self.resize(min(_PICTURE_WIDTH + beside, room.width()), min(760, room.height() - 60))
        self.page.picture_width = self.width() - beside
        self.contents.setCurrentRow(1)

    def _turn_to(self, row: int) -> None:
        if not self._files[row]:
            return
        file = _page_file(self._files[row])
        self.page.folder = file.parent
        self.page.setMarkdown(file.read_text(encoding="utf-8"))
        _space_headings(self.page.document())

    def _follow(self, link: QUrl) -> None:
        if link.path():
            target = (self.page.folder / link.path()).resolve()
            if target.name not in self._files or not target.is_relative_to(manual_folder().resolve()):
                return
            self.contents.setCurrentRow(self._files.index(target.name))
        document = self.page.document()
        for heading in _headings(document):
            if re.sub(r"[^\w -]", "", heading.text().lower()).replace(" ", "-") == link.fragment():
                document.size()  # lays out the whole page, so that the scroll bar reaches that far
                top = document.documentLayout().blockBoundingRect(heading).top()
                self.page.verticalScrollBar().setValue(round(top) - _BELOW_HEADING)


def _group(heading: str) -> QListWidgetItem:
    item, font = QListWidgetItem(heading), QFont()
    font.setBold(True)
    item.setFont(font)
    item.setForeground(QColor(colours().muted))
    item.setFlags(Qt.ItemFlag.NoItemFlags)
    return item


def _title(name: str) -> str:
    return _page_file(name).read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


def _headings(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        if block.blockFormat().headingLevel():
            yield block
        block = block.next()


def _space_headings(document: QTextDocument) -> None:
    """Qt sets a heading hard against what comes before it."""
    for block in _headings(document):
        form = block.blockFormat()
        form.setTopMargin(_ABOVE_HEADING if form.headingLevel() > 1 else 0)
        form.setBottomMargin(_BELOW_HEADING)
        QTextCursor(block).setBlockFormat(form)
