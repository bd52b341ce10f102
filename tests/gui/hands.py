"""What a user does to a dialog, for the `answer` fixture."""

import time
from pathlib import Path

from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit


def press(text, said=None):
    """Presses the button with this text. A message box's own text is added to the list `said`."""

    def act(dialog):
        if said is not None:
            said.append(dialog.text())
        buttons = {b.text().replace("&", ""): b for b in dialog.findChildren(QAbstractButton) if b.isVisible()}
        assert buttons[text].isEnabled()
        buttons[text].click()

    return act


def pick(path: Path):
    """Types a path into a file dialog."""

    def act(dialog):
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    return act


def wait_until(done, seconds=300):
    """Unlike qtbot's waits it lets go of the GIL, so that a worker runs at full speed."""
    deadline = time.monotonic() + seconds
    while not done():
        assert time.monotonic() < deadline, "it never happened"
        QApplication.processEvents()
        time.sleep(0.005)
