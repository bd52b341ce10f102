"""Files that are dropped on a window."""

from pathlib import Path

from PySide6.QtGui import QDropEvent


def dropped_files(event: QDropEvent) -> list[Path]:
    """Act on them later, not in the event: Explorer hangs for as long as its drop is not answered."""
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
