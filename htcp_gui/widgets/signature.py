"""Who changes a record, and why."""

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from htcp_engine.text.translation import tr
from htcp_gui.core.preferences import preferences
from htcp_gui.widgets.plain_text import label


class Signature(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.by, self.why = QLineEdit(str(preferences().value("corrected_by", ""))), QLineEdit()
        self.why.setPlaceholderText(tr("Needed where an entry is changed. The record keeps the old one."))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for text, field, stretch in ((tr("&Your name"), self.by, 1), (tr("R&eason"), self.why, 4)):
            caption = label(text)
            caption.setBuddy(field)
            row.addWidget(caption)
            row.addWidget(field, stretch)

    def remember(self) -> None:
        preferences().setValue("corrected_by", self.by.text().strip())
