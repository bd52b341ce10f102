"""The planner's manual, offline under F1."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from htcp_engine.places import resource
from htcp_engine.text.language import current_language
from htcp_engine.text.translation import tr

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
    """Its contents are the links of the manual's README.md, in their order."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("HTCP manual"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        index = (manual_folder() / "README.md").read_text(encoding="utf-8")
        self._files = {file: _title(file) for file in re.findall(r"\]\(([\w-]+\.md)\)", index)}
        self.contents = QListWidget()
        self.contents.setSpacing(3)
        self.contents.addItems(list(self._files.values()))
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
        self.contents.setCurrentRow(0)

    def _turn_to(self, row: int) -> None:
        file = _page_file(list(self._files)[row])
        self.page.folder = file.parent
        self.page.setMarkdown(file.read_text(encoding="utf-8"))
        _space_headings(self.page.document())

    def _follow(self, link: QUrl) -> None:
        target = (self.page.folder / link.path()).resolve()
        if target.name in self._files and target.is_relative_to(manual_folder().resolve()):
            self.contents.setCurrentRow(list(self._files).index(target.name))


def _title(name: str) -> str:
    return _page_file(name).read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


def _space_headings(document: QTextDocument) -> None:
    """Qt sets a heading hard against what comes before it."""
    block = document.begin()
    while block.isValid():
        form = block.blockFormat()
        if form.headingLevel():
            form.setTopMargin(_ABOVE_HEADING if form.headingLevel() > 1 else 0)
            form.setBottomMargin(_BELOW_HEADING)
            QTextCursor(block).setBlockFormat(form)
        block = block.next()
