"""Messages, questions and file choosers."""

from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from htcp_engine.files.project_file import SUFFIX
from htcp_engine.text.translation import tr
from htcp_gui.core.preferences import preferences
from htcp_gui.widgets.long_names import shortened
from htcp_gui.widgets.plain_text import caption

_MOST_LINES, _MOST_LETTERS = 12, 1500


def warn(parent: QWidget | None, text: str) -> None:
    _ask(parent, QMessageBox.Icon.Warning, text, (tr("OK"),))


def inform(parent: QWidget | None, text: str) -> None:
    _ask(parent, QMessageBox.Icon.Information, text, (tr("OK"),))


def choose(parent: QWidget | None, text: str, *choices: str, escape: str = "") -> str:
    """The button that was pressed. The first is the default, and Esc gives `escape`, or else the last."""
    return _ask(parent, QMessageBox.Icon.Question, text, choices, escape)


def agrees(parent: QWidget | None, text: str, yes: str) -> bool:
    return choose(parent, text, yes, tr("Cancel")) == yes


def file_to_open(parent: QWidget | None, title: str, kinds: str) -> Path | None:
    dialog = _file_dialog(parent, title, kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def files_to_open(parent: QWidget | None, title: str, kinds: str) -> list[Path]:
    dialog = _file_dialog(parent, title, kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    return [Path(name) for name in dialog.selectedFiles()] if _chosen(dialog) else []


def folder_to_use(parent: QWidget, title: str) -> Path | None:
    dialog = _file_dialog(parent, title, "")
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return _chosen(dialog)


def project_files() -> str:
    """For a file chooser."""
    return f"{tr('HTCP project')} (*{SUFFIX})"


def planners_project(parent: QWidget | None) -> Path | None:
    """For the operator's window."""
    return file_to_open(parent, tr("Which project does the planner use?"), project_files())


def file_to_save(parent: QWidget, title: str, kinds: str, name: str) -> Path | None:
    """`name` is the suggestion, and its suffix is added to a name that has none."""
    dialog = _file_dialog(parent, title, kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(name).suffix.lstrip("."))
    dialog.selectFile(name)
    return _chosen(dialog)


def _ask(parent: QWidget | None, icon: QMessageBox.Icon, text: str, choices: tuple[str, ...], escape: str = "") -> str:
    escape = escape or choices[-1]
    lines = text.splitlines()
    box = QMessageBox(icon, "HTCP", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    shown = "\n".join(lines[:_MOST_LINES])[:_MOST_LETTERS]
    cut = shown != "\n".join(lines)
    box.setText(shown + ("\n…" if cut else ""))
    if cut:
        box.setDetailedText(text)
    buttons = [box.addButton(caption(shortened(choice)), QMessageBox.ButtonRole.AcceptRole) for choice in choices]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[choices.index(escape)])
    box.exec()
    pressed = [choice for choice, button in zip(choices, buttons, strict=True) if button is box.clickedButton()]
    box.deleteLater()
    return pressed[0] if pressed else escape


def _file_dialog(parent: QWidget | None, title: str, kinds: str) -> QFileDialog:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    dialog = QFileDialog(parent, title, str(preferences().value("folder", documents)), kinds)
    # Qt's Chinese catalogue lacks these two. The chooser of Windows has its own words.
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, tr("Look in:"))
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, tr("Files of type:"))
    return dialog


def _chosen(dialog: QFileDialog) -> Path | None:
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() and dialog.selectedFiles() else None
    dialog.deleteLater()
    if path:
        preferences().setValue("folder", str(path.parent))
    return path
