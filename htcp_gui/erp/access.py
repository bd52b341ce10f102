"""Asks before a first connection, and for a password, which is kept only until HTCP closes."""

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from htcp_engine.files.erp.connection import PASSWORD, split_secrets
from htcp_engine.model.erp_link import QuerySource
from htcp_engine.text.translation import tr
from htcp_gui.core.known_sources import is_known, note_known
from htcp_gui.widgets.dialogs import dialog_buttons, run
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.remark import Remark

secrets_by_connection: dict[str, dict[str, str]] = {}


class AccessDialog(QDialog):
    def __init__(self, parent: QWidget | None, source: QuerySource, keys: list[str], trouble: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Connect to the database"))
        form = QFormLayout(self)
        if trouble:
            form.addRow(Remark("warning", trouble))
        known = is_known(source)
        if not known:
            said = tr(
                "This project gets its orders from a database, with a connection or a query that you have not used "
                "before. Connect only if you know where the project came from."
            )
            form.addRow(Remark("warning", said))
        # In boxes that scroll, so that nothing is cut off.
        self.connection = self._box(split_secrets(source.connection)[0].replace(";", "; "), 3)
        form.addRow(tr("Connection"), self.connection)
        if not known:
            form.addRow(tr("Query"), self._box(source.query, 9))
        self.fields = {key: QLineEdit(echoMode=QLineEdit.EchoMode.Password) for key in keys}
        for key, field in self.fields.items():
            form.addRow(label(tr("Password") if key == PASSWORD else key), field)
        if keys:
            form.addRow("", label(tr("It is kept until HTCP closes, and is never saved."), muted=True))
            self.fields[keys[0]].setFocus()
        form.addRow(dialog_buttons(self, tr("Connect")))
        self.resize(560, self.heightForWidth(560))

    def _box(self, text: str, lines: int) -> QPlainTextEdit:
        box = QPlainTextEdit(text, readOnly=True, tabChangesFocus=True)
        box.setFixedHeight(self.fontMetrics().lineSpacing() * lines + 12)
        return box


def access_to(parent: QWidget | None, source: QuerySource, trouble: str = "") -> dict[str, str] | None:
    """The secrets to connect with, or None if the planner says no. After `trouble`, they are asked for again."""
    if trouble:
        secrets_by_connection.pop(source.connection, None)
    secrets = secrets_by_connection.get(source.connection, {})
    keys = [key for key in source.asks_for if key not in secrets]
    if keys or not is_known(source):
        dialog = AccessDialog(parent, source, keys, trouble)
        if not run(dialog):
            return None
        note_known(source)
        secrets = secrets | {key: field.text() for key, field in dialog.fields.items()}
        secrets_by_connection[source.connection] = secrets
    return {key: secrets[key] for key in source.asks_for}
