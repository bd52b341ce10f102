"""The field in which the shop's logo is chosen."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QHBoxLayout, QWidget

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.logo import logo_image, read_logo
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.prompts import file_to_open, warn


class LogoField(QWidget):
    def __init__(self, table: dict[str, Any], name: str) -> None:
        super().__init__()
        self._table, self._name = table, name
        self._picture = label()
        self.choose, self.remove = button(tr("Choose…"), self._choose), button(tr("Remove"), self._remove)
        self.setFocusProxy(self.choose)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.choose, self.remove, self._picture):
            row.addWidget(widget)
        row.addStretch()
        self._show()

    def _choose(self) -> None:
        kinds = tr("Pictures") + " (*.png *.jpg *.jpeg *.bmp *.gif)"
        if path := file_to_open(self, tr("The shop's logo"), kinds):
            try:
                self._table[self._name] = read_logo(path)
            except InputError as error:
                warn(self, str(error))
            self._show()

    def _remove(self) -> None:
        self._table.pop(self._name, None)
        self._show()

    def _show(self) -> None:
        picture, height = (
            QPixmap.fromImage(logo_image(self._table.get(self._name, ""))),
            self.choose.sizeHint().height(),
        )
        if not picture.isNull():
            smooth = Qt.TransformationMode.SmoothTransformation
            picture = picture.scaled(4 * height, height, Qt.AspectRatioMode.KeepAspectRatio, smooth)
        self._picture.setPixmap(picture)
        self.remove.setEnabled(bool(self._table.get(self._name)))
