"""What the timetable shows and where it lies. The drawing, the keys and the mouse all work from this."""

from datetime import datetime

from PySide6.QtCore import QPointF, QRectF, QTimer

from htcp_engine.model.charge import Charge
from htcp_engine.model.record import Record
from htcp_engine.project.reports.dear_hours import DearHours, dear_hours
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.routes import HOUR
from htcp_engine.text.translation import tr
from htcp_gui.core.document import Document
from htcp_gui.plan_view.canvas import Canvas
from htcp_gui.timetable.drag import ChargeDrag
from htcp_gui.timetable.scale import Scale, busy_period, whole_period
from htcp_gui.timetable.stacking import Bar, bar_key, stacked
from htcp_gui.timetable.waits import Busy, Waits
from htcp_gui.widgets.ink import PAD, row_height

_FARTHEST, _CLOSEST = 0.4, 120  # pixels an hour
_NARROWEST_BAR = 6
_CLOCK_MS = 30_000


class TimetableView(Canvas):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.drag: ChargeDrag | None = None
        self.lanes: dict[str, QRectF] = {}  # by furnace
        self.equipment_lanes: dict[str, QRectF] = {}  # under those
        self._waits: tuple[ProjectState, Waits] | None = None
        self.done: list[Record] = []  # those within the scale
        self._stacked: dict[Bar, tuple[int, int]] = {}
        self.dear: dict[str, DearHours] = {}  # by furnace, where its price varies
        self.scale = Scale(*whole_period(document.state), 1)
        self._zoom: float | None = None  # pixels an hour. None: the whole plan fits
        self._clock = QTimer(self, interval=_CLOCK_MS)
        self._clock.timeout.connect(self.update)
        self._clock.start()
        self.setAccessibleName(tr("Timetable"))
        document.selection_changed.connect(self._follow_selection)

    @property
    def dragging(self) -> bool:
        return self.drag is not None

    @property
    def current(self) -> Charge | None:
        """The charge that was selected last."""
        document, chosen = self.document, self.document.selected_charges
        return document.project.charges[document.state.positions[chosen[-1]]] if chosen else None

    @property
    def waits(self) -> Waits:
        state = self.document.state
        if self._waits is None or self._waits[0] is not state:
            self._waits = state, Waits(state)
        return self._waits[1]

    @property
    def bottom(self) -> float:
        """Of the last lane."""
        return max(lane.bottom() for lane in (*self.lanes.values(), *self.equipment_lanes.values()))

    def refresh(self) -> None:
        super().refresh()
        recent = (record for record in self.document.project.history if record.charge.end > self.scale.begin)
        self.done = [record for record in recent if record.charge.furnace in self.lanes]
        self._stacked = stacked((*(record.charge for record in self.done), *self.document.project.charges))
        self._follow_selection()

    def arrange(self) -> None:
        state, row = self.document.state, row_height(self)
        names = list(state.evaluator.furnaces)
        shared, low = [one.name for one in state.project.settings.equipment], row + PAD
        widest = max(self.fontMetrics().horizontalAdvance(name) for name in (*names, *shared)) * 1.2 + 2 * PAD
        frame = QRectF(self.rect()).adjusted(round(min(max(widest, 5 * row), 9 * row)), 2 * row + 2, 0, 0)
        first, last = busy_period(state)
        fitting = max(row, frame.width() - self.pane.bar_width) / ((last - first) / HOUR)
        leftmost = first if self._zoom is None else self.scale.moment(self.pane.shown.left())
        begin, end = whole_period(state)
        closeness = max(_FARTHEST, self._zoom or fitting)
        self.scale = Scale(begin, max(end, begin + frame.width() / closeness * HOUR), closeness)
        self.dear = dear_hours(state, self.scale.begin, self.scale.end)
        height = max(
            3 * row + PAD, min(10 * row, (frame.height() - self.pane.bar_width - low * len(shared)) // len(names))
        )
        self.lanes = {name: QRectF(0, n * height, self.scale.width, height) for n, name in enumerate(names)}
        top = height * len(names)
        self.equipment_lanes = {name: QRectF(0, top + n * low, self.scale.width, low) for n, name in enumerate(shared)}
        self.pane.place(frame, self.scale.width, self.bottom)
        self.pane.across.setValue(round(self.scale.x(leftmost)))
        self.update()

    def zoom(self, factor: float, about: float | None = None) -> None:
        """The moment at `about`, an x on the canvas, stays where it is."""
        view, (begin, end) = self.pane.view, whole_period(self.document.state)
        x = view.center().x() if about is None else about
        moment = self.scale.moment(x - self.pane.origin.x())
        self._zoom = min(_CLOSEST, max(view.width() / ((end - begin) / HOUR), self.scale.pixels_per_hour * factor))
        self.arrange()
        self.pane.across.setValue(round(self.scale.x(moment) - x + view.left()))

    def fit(self) -> None:
        self._zoom = None
        self.arrange()

    def go_to(self, moment: datetime) -> None:
        self.pane.across.setValue(round(self.scale.x(moment) - self.pane.view.width() / 5))

    def bar(self, furnace: str, begin: datetime, end: datetime) -> QRectF:
        """In the pane's coordinates."""
        lane, left, right = self.lanes[furnace], round(self.scale.x(begin)), round(self.scale.x(end))
        margin = min(round(lane.height() * 0.13), 2 * PAD)
        return QRectF(left, lane.top() + margin, max(_NARROWEST_BAR, right - left - 1), lane.height() - 2 * margin)

    def bar_of(self, charge: Charge) -> QRectF:
        bar = self.bar(charge.furnace, charge.loaded, charge.end)
        row, rows = self._stacked.get(bar_key(charge), (0, 1))
        pitch = (bar.height() + 1) / rows
        return QRectF(bar.left(), bar.top() + row * pitch, bar.width(), pitch - 1)

    def bar_of_busy(self, busy: Busy) -> QRectF:
        lane, left = self.equipment_lanes[busy.equipment.name], round(self.scale.x(busy.charge.end))
        width = max(_NARROWEST_BAR / 2, round(self.scale.x(busy.end)) - left - 1)
        return QRectF(left, lane.top() + PAD / 2 - 1, width, lane.height() - PAD + 1)

    def reveal(self, bar: QRectF) -> QRectF:
        """Scrolls it into view, and gives its place on the canvas."""
        if not self.pane.shown.contains(bar):
            self.pane.reveal(bar.adjusted(-4 * PAD, -PAD, 4 * PAD, PAD))
        return bar.translated(self.pane.origin)

    def moment_at(self, point: QPointF) -> datetime:
        return self.scale.moment(point.x() - self.pane.origin.x())

    def charge_at(self, point: QPointF) -> Charge | None:
        charges = reversed(self.document.project.charges) if self.pane.view.contains(point) else ()
        return next((charge for charge in charges if self.bar_of(charge).contains(point - self.pane.origin)), None)

    def busy_at(self, point: QPointF) -> Busy | None:
        uses, inside = self.waits.busy if self.pane.view.contains(point) else (), point - self.pane.origin
        return next((busy for busy in uses if self.bar_of_busy(busy).adjusted(-1, 0, 1, 0).contains(inside)), None)

    def _follow_selection(self) -> None:
        charge = self.current
        if not self.up_to_date:
            self.outdate()
        elif charge and not self.pane.shown.intersects(self.bar_of(charge)):
            self.reveal(self.bar_of(charge))
        self.update()
