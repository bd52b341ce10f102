"""Gets the compiled search ready while the planner looks at the orders."""

import gc
import logging
import sys
from pathlib import Path

from PySide6.QtCore import QObject, QProcess, Signal

import htcp_engine
from htcp_engine.search.warm import is_warm, warm_up
from htcp_gui.core.worker import Worker

_log = logging.getLogger(__name__)


class Warmer(QObject):
    """Compiling runs in a child process, where it can neither hold up the window nor delay its closing."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._process = QProcess(self)
        self._process.setProcessChannelMode(QProcess.ProcessChannelMode.MergedChannels)
        self._process.setWorkingDirectory(str(Path(htcp_engine.__file__).parent.parent))
        self._process.finished.connect(self._compiled)
        self._process.errorOccurred.connect(self._compiled)
        self.compiling = False

    def begin(self) -> None:
        if is_warm():
            _load()
            return
        self.compiling = True
        self._process.start(str(interpreter(Path(sys.executable))), ["-m", "htcp_gui.progress.compiling"])
        self.changed.emit()

    def close(self) -> None:
        if self.compiling:
            self.compiling = False
            self._process.kill()
            self._process.waitForFinished()

    def _compiled(self) -> None:
        if not self.compiling:
            return
        self.compiling = False
        if is_warm():
            _load()
        else:  # the first plan compiles for itself
            _log.warning("Compiling ahead failed: %s", self._process.readAll().toStdString().strip())
        self.changed.emit()


def interpreter(running: Path) -> Path:
    """The installed htcp-gui.exe is its own Python, and takes no `-m`. The one beside it opens no console."""
    windowless = running.with_name("pythonw.exe")
    return windowless if windowless.is_file() else running


def _load() -> None:
    def load(*_: object) -> None:
        warm_up()
        gc.freeze()  # numba's many objects live for ever, and each full collection would stall the window on them

    Worker(load).begin()
