"""The dialog that says where the orders come from, and where the ERP's files go."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QGroupBox,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.errors import InputError
from htcp_engine.files.erp.connection import PASSWORD, split_secrets
from htcp_engine.files.erp.order_file import ORDERS_FILE, STEPS_FILE
from htcp_engine.files.erp.query_text import checked_query
from htcp_engine.model.erp_link import (
    MOST_QUERY_SECONDS,
    QUERY_SECONDS,
    ErpLink,
    FileSource,
    FolderSource,
    QuerySource,
    Source,
)
from htcp_engine.text.translation import tr
from htcp_gui.core.known_sources import ExportFolder, note_known
from htcp_gui.erp.access import secrets_by_connection
from htcp_gui.preview.dialog import FILE_KINDS
from htcp_gui.widgets.dialogs import button, dialog_buttons
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.prompts import file_to_open, folder_to_use
from htcp_gui.widgets.remark import Remark

_KINDS = (type(None), FileSource, FolderSource, QuerySource)
_WIDTH = 680


class LinkDialog(QDialog):
    """It touches no file and no database."""

    def __init__(self, parent: QWidget | None, link: ErpLink) -> None:
        super().__init__(parent)
        self.link = link
        self.setWindowTitle(tr("Link to the ERP"))
        self.kind = QComboBox()
        self.kind.addItems(
            [
                tr("The next file that I import"),
                tr("A file"),
                tr("The newest file in a folder"),
                tr("A database (ODBC)"),
            ]
        )
        self.file, self.folder, self.export_folder = QLineEdit(), QLineEdit(), QLineEdit(link.export_folder)
        self.pattern = QLineEdit(placeholderText=tr("Any spreadsheet. Or, for example, orders*.csv"))
        self.connection = QLineEdit(placeholderText=tr("A data source's name, or DSN=name;UID=user"))
        self.asks = QCheckBox(tr("Ask me for the pass&word. It is never saved"))
        self.query = QPlainTextEdit(tabChangesFocus=True, placeholderText="SELECT … FROM … WHERE …")
        self.query.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.seconds = QSpinBox(minimum=1, maximum=MOST_QUERY_SECONDS, value=QUERY_SECONDS)
        self.exports = QCheckBox(tr("On each save, write the orders' &dates and the finished steps"))
        self.exports.setChecked(bool(link.export_folder))
        self.fault = Remark()
        self._rows: dict[QWidget, type] = {}
        layout = QVBoxLayout(self)
        layout.addWidget(self._orders_in(), 1)
        layout.addWidget(self._results_out())
        layout.addWidget(self.fault)
        layout.addWidget(dialog_buttons(self, tr("OK")))
        self.fault.hide()
        self._fill(link.source)
        self.kind.currentIndexChanged.connect(self._show_kind)
        self._show_kind()

    def accept(self) -> None:
        try:
            folder = _full_path(self.export_folder) if self.exports.isChecked() else ""
            source = self._source()
        except InputError as error:
            self.fault.say("warning", str(error))
            self.fault.show()
            return
        if source != self.link.source:
            self.link = ErpLink(source=source)
            if source:
                note_known(source)
        if folder:
            note_known(ExportFolder(folder))
        self.link = replace(self.link, export_folder=folder)
        super().accept()

    def _orders_in(self) -> QGroupBox:
        box = QGroupBox(tr("Orders in"))
        self._form = QFormLayout(box)
        self._form.addRow(tr("&F9 refreshes them from"), self.kind)
        advice = tr("HTCP only reads. Even so, ask for an account that can do nothing else.")
        limit = _side_by_side(self.seconds, label(tr("seconds")), stretched=1)
        for kind, text, widget in (
            (FileSource, tr("File"), self._with_browse(self.file)),
            (FolderSource, tr("Folder"), self._with_browse(self.folder)),
            (FolderSource, tr("File &names"), self.pattern),
            (QuerySource, tr("&Connection"), self.connection),
            (QuerySource, "", self.asks),
            (QuerySource, tr("&Query"), self.query),
            (QuerySource, tr("&Time limit"), limit),
            (QuerySource, "", label(advice, muted=True, wrap=True)),
        ):
            self._form.addRow(text, widget)
            self._rows[widget] = kind
        return box

    def _results_out(self) -> QGroupBox:
        box = QGroupBox(tr("Dates and results out"))
        form, folder = QFormLayout(box), self._with_browse(self.export_folder)
        form.addRow(self.exports)
        form.addRow(tr("Folder"), folder)
        files = tr("It gets {orders} and {steps}.", orders=ORDERS_FILE, steps=STEPS_FILE)
        form.addRow("", label(files, muted=True))
        folder.setEnabled(self.exports.isChecked())
        self.exports.toggled.connect(folder.setEnabled)
        return box

    def _with_browse(self, field: QLineEdit) -> QWidget:
        def browse() -> None:
            is_file = field is self.file
            path = file_to_open(self, tr("File"), tr(FILE_KINDS)) if is_file else folder_to_use(self, tr("Folder"))
            if path:
                field.setText(str(path))

        field.setAccessibleName(tr("File") if field is self.file else tr("Folder"))
        row = _side_by_side(field, button(tr("Browse…"), browse))
        row.setFocusProxy(field)
        return row

    def _fill(self, source: Source | None) -> None:
        self.kind.setCurrentIndex(_KINDS.index(type(source)))
        match source:
            case FileSource(path):
                self.file.setText(path)
                self.folder.setText(str(Path(path).parent))
            case FolderSource(path, pattern):
                self.folder.setText(path)
                self.pattern.setText(pattern)
            case QuerySource(connection, query, asks_for, seconds):
                self.connection.setText(connection)
                self.query.setPlainText(query)
                self.asks.setChecked(bool(asks_for))
                self.seconds.setValue(seconds)

    def _show_kind(self) -> None:
        for widget, kind in self._rows.items():
            self._form.setRowVisible(widget, kind is _KINDS[self.kind.currentIndex()])
        self.fault.hide()
        self._form.activate()
        if layout := self.layout():
            layout.activate()
        self.resize(max(_WIDTH, self.width()), self.sizeHint().height())

    def _source(self) -> Source | None:
        kind = _KINDS[self.kind.currentIndex()]
        if kind is FileSource:
            return FileSource(_full_path(self.file))
        if kind is FolderSource:
            return FolderSource(_full_path(self.folder), self.pattern.text().strip())
        return self._query() if kind is QuerySource else None

    def _query(self) -> QuerySource:
        """A password that was pasted in with the connection is taken out of it."""
        connection, secrets = split_secrets(self.connection.text())
        query, before = self.query.toPlainText().strip(), self.link.source
        checked_query(query)
        asks_for = tuple(secrets)
        if secrets:
            secrets_by_connection[connection] = secrets
        elif self.asks.isChecked():
            asks_for = before.asks_for if isinstance(before, QuerySource) and before.asks_for else (PASSWORD,)
        return QuerySource(connection, query, asks_for, self.seconds.value())


def _full_path(field: QLineEdit) -> str:
    """Explorer's "Copy as path" puts quotes round it."""
    path = Path(field.text().strip().strip('"'))
    if not path.is_absolute():
        field.setFocus()
        raise InputError(tr("Give the full path, with its drive or server, or use Browse."))
    return str(path)


def _side_by_side(*widgets: QWidget, stretched: int = 0) -> QWidget:
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    for index, widget in enumerate(widgets):
        layout.addWidget(widget, int(index == stretched))
    return row
