"""Gets the compiled search ready while the planner looks at the orders."""

import gc
import logging
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, QProcess, Signal

import htcp_engine
from htcp_engine.search.run import Kernels
from htcp_engine.search.warm import KERNELS, is_warm, uncompiled, warm_up
from htcp_gui.core.worker import Worker

_log = logging.getLogger(__name__)


class Warmer(QObject):
    """Compiling runs in a child process, where it can neither hold up the window nor delay its closing."""

    changed = Signal()
    pulsed = Signal()  # twice a second while it compiles: more kernels may be ready

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._process = QProcess(self)
        self._process.setProcessChannelMode(QProcess.ProcessChannelMode.MergedChannels)
        self._process.setWorkingDirectory(str(Path(htcp_engine.__file__).parent.parent))
        self._process.finished.connect(self._compiled)
        self._process.errorOccurred.connect(self._compiled)
        self._process.readyRead.connect(self.pulsed)
        self._first: tuple[Kernels, ...] = ()
        self.compiling = False

    def begin(self) -> None:
        if is_warm():
            _load()
            return
        self._start()
        self.changed.emit()

    def lacks(self, wanted: Sequence[Kernels]) -> bool:
        """Whether it has still to compile some of these. It then compiles them ahead of the others."""
        if not self.compiling or not (missing := uncompiled(wanted)):
            return False
        coming = uncompiled(dict.fromkeys((*self._first, *KERNELS)))
        if not set(coming[: len(missing)]) <= set(wanted):
            self.close()  # the kernels that are done are stored
            self._first = missing
            self._start()
        return True

    def _start(self) -> None:
        self.compiling = True
        arguments = ["-m", "htcp_gui.progress.compiling", *self._first]
        self._process.start(str(interpreter(Path(sys.executable))), arguments)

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
