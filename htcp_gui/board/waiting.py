"""The list of the castings that are in no charge, each with its reason. Only the rows in view cost any time."""

from collections.abc import Collection, Container
from datetime import datetime

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtWidgets import QWidget

from htcp_engine.model.words import treatment_name
from htcp_engine.project.state.cache import cache_by_identity
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.text.translation import tr, trn
from htcp_gui.plan_view.backlog import Backlog
from htcp_gui.plan_view.pane import Pane
from htcp_gui.plan_view.selection import Spot
from htcp_gui.plan_view.wording import due_text, line_programme, pieces_text
from htcp_gui.widgets.ink import LATE_ICON, PAD, Ink
from htcp_gui.widgets.theme import cooling_icon, icon


class WaitingList:
    def __init__(self, canvas: QWidget, state: ProjectState) -> None:
        self.pane = Pane(canvas)
        self.lines: list[str] = []  # soonest due first, and those on hold last
        self.reasons: Backlog[str, str] = Backlog(canvas, canvas.update)
        self._project_state, self._searching, self._height = state, False, 1

    @property
    def summary(self) -> str:
        report = self._project_state.report
        if self._searching:
            return trn(
                "{found:,} of {count:,} line match",
                "{found:,} of {count:,} lines match",
                len(report.waiting),
                found=len(self.lines),
            )
        if held := len(report.waiting) - len(report.waiting_not_held):
            return trn(
                "{count:,} line, and {held:,} on hold",
                "{count:,} lines, and {held:,} on hold",
                len(report.waiting_not_held),
                held=held,
            )
        lines = trn("{count:,} line", "{count:,} lines", len(self.lines))
        return tr("{lines}, soonest due first", lines=lines) if len(self.lines) > 1 else lines

    def show(self, state: ProjectState, matches: Collection[str] | None) -> None:
        self._project_state, self._searching = state, matches is not None
        waiting = state.report.waiting
        self.lines = [name for name in _by_due(state.evaluator) if name in waiting]
        if state.report.held:
            self.lines.sort(key=lambda name: name not in state.report.waiting_not_held)
        if matches is not None:
            self.lines = [name for name in self.lines if name in matches]
        self.reasons.begin(lambda name: state.reasons[name].text)

    def place(self, frame: QRectF, row: int) -> None:
        self._height = 4 * row - 2
        self.pane.place(frame, 0, self._height * len(self.lines))

    def rect_of(self, index: int) -> QRectF:
        return QRectF(0, index * self._height, self.pane.view.width(), self._height)

    def line_at(self, point: QPointF) -> str | None:
        """The point is on the canvas."""
        index = int((point - self.pane.origin).y() // self._height)
        return self.lines[index] if self.pane.view.contains(point) and index < len(self.lines) else None

    def draw(self, ink: Ink, chosen: Container[Spot], cursor: Spot | None) -> None:
        """The painter has the pane's coordinates."""
        shown = self.pane.shown
        self.reasons.drop_questions()
        if not self.lines:
            text = tr("Nothing that waits matches the search.") if self._searching else tr("Nothing waits.")
            ink.wrapped(shown.adjusted(PAD, PAD, -PAD, 0), text, ink.shades.muted)
        for index in range(int(shown.top() // self._height), int(shown.bottom() // self._height) + 1):
            if index < len(self.lines):
                spot, rect = Spot(None, self.lines[index]), self.rect_of(index)
                if spot in chosen:
                    ink.fill(rect, ink.shades.selected)
                ink.fill(QRectF(PAD, rect.bottom() - 1, rect.width() - PAD, 1), ink.shades.window)
                self._draw_line(ink, QRectF(PAD, rect.top() + 3, rect.width() - 2 * PAD, ink.row), spot.line)
                if spot == cursor:
                    ink.box(rect.adjusted(1, 0, -1, 0), edge=ink.shades.accent, dashed=True)

    def _draw_line(self, ink: Ink, first: QRectF, name: str) -> None:
        state, shades, units = self._project_state, ink.shades, self._project_state.project.settings.units
        spec, pieces = state.report.specs[name], state.report.waiting[name]
        line, second, third = spec.line, first.translated(0, ink.row - 2), first.translated(0, 2 * ink.row - 4)
        ink.whole(first, name, face="bold")
        ink.right(first, pieces_text(line, pieces, units), face="small")
        ink.narrowed(first, line.grade, shades.muted, "small")
        late = state.report.waits_late(name)
        ink.right(second, due_text(state, line), shades.bad if late else shades.muted, "small")
        if late:
            ink.icon(second, icon(LATE_ICON, shades.bad), right=True)
        ink.icon(second, cooling_icon(line.cooling))
        ink.left(second, line_programme(line, units), face="small")
        ink.narrowed(second, treatment_name(line.treatment), shades.muted, "small")
        ink.wrapped(third.adjusted(0, 2, PAD / 2, ink.row - 3), self.reasons.soon(name) or "", shades.muted)


@cache_by_identity
def _by_due(evaluator: Evaluator) -> list[str]:
    specs = evaluator.specs
    return sorted(specs, key=lambda name: specs[name].due or datetime.max)
