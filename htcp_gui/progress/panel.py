"""The strip under the pages that shows the search. It opens when planning starts, and folds away afterwards."""

from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from htcp_engine.search.run import Progress
from htcp_engine.text.translation import tr
from htcp_gui.progress.planner import Planner
from htcp_gui.widgets.plain_text import label

if TYPE_CHECKING:
    from htcp_gui.progress.curves import ProgressCurves

_FOLD_AFTER_MS = 2500
_PLOT_HEIGHT = 170
_STEPS = 1000


class ProgressPanel(QWidget):
    def __init__(self, planner: Planner, stop: QAction) -> None:
        super().__init__()
        self._planner = planner
        self._start: datetime | None = None
        self._fold = QToolButton(autoRaise=True)
        self._fold.setText(tr("Search progress"))
        self._fold.setCheckable(True)
        self._fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._fold.setArrowType(Qt.ArrowType.RightArrow)
        self.stage = label(muted=True)
        self.stage.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(220, 10)
        self._stop = QToolButton()
        self._stop.setDefaultAction(stop)
        self._stop.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._later = QTimer(self, singleShot=True, interval=_FOLD_AFTER_MS)
        head = QHBoxLayout()
        head.addWidget(self._fold)
        head.addWidget(self.stage, 1)
        head.addWidget(self._bar)
        head.addWidget(self._stop)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(6, 2, 6, 2)
        self._layout.setSpacing(2)
        self._layout.addLayout(head)
        self.hide()
        self._fold.toggled.connect(self._open)
        self._fold.clicked.connect(self._later.stop)
        self._later.timeout.connect(lambda: self._fold.setChecked(False))
        planner.began.connect(self._began)
        planner.waiting_changed.connect(self._began)
        planner.progressed.connect(self._progressed)
        planner.ended.connect(self._ended)

    @cached_property
    def curves(self) -> "ProgressCurves":
        """Made on first use, because pyqtgraph is slow to import."""
        from htcp_gui.progress.curves import ProgressCurves

        curves = ProgressCurves()
        self._layout.addWidget(curves)
        curves.setVisible(self._fold.isChecked())
        return curves

    def follow(self, start: datetime) -> None:
        """A plan with another start, as after Plan again, is not the one that it tells of."""
        if start != self._start and not self._planner.running:
            self.hide()
        self._start = start

    def _open(self, opened: bool) -> None:
        self._fold.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)
        self.curves.setFixedHeight(min(_PLOT_HEIGHT, self.window().height() // 4))
        self.curves.setVisible(opened)

    def _began(self) -> None:
        if not self._planner.running:
            return
        self._later.stop()
        self.curves.clear()
        waiting = self._planner.waiting
        ready = tr("This is a first plan. The search for a better one is getting ready…")
        self.stage.setText(
            tr("Starting…") if not waiting else ready if self._planner.shows_first_plan else tr("Getting ready…")
        )
        self._bar.setRange(0, 0)
        self._fold.setChecked(not waiting)
        for widget in (self._bar, self._stop, self):
            widget.show()

    def _progressed(self, progress: Progress) -> None:
        self.stage.setText(progress.stage)
        self._bar.setRange(0, _STEPS)
        self._bar.setValue(round(min(1, progress.fraction) * _STEPS))
        self.curves.add(progress)

    def _ended(self, outcome: str) -> None:
        self.stage.setText(outcome)
        self._bar.hide()
        self._stop.hide()
        self._later.start()
