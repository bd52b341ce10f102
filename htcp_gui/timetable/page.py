"""The timetable's page: search and zoom, the chart, and the route of the selected order."""

from collections.abc import Callable
from datetime import datetime

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedWidget, QToolButton, QVBoxLayout

from htcp_engine.text.translation import tr, tr_noop
from htcp_gui.core.document import Document
from htcp_gui.plan_view.finding import matching
from htcp_gui.plan_view.holding import HoldOffer
from htcp_gui.plan_view.route_listing import RouteListing
from htcp_gui.plan_view.search_bar import SearchBar
from htcp_gui.timetable.chart import ZOOM_STEP, Chart
from htcp_gui.timetable.dear_key import DearKey
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.view import DocumentView

_HINT = tr_noop("Drag a charge to move it. Grey: no shift. Hatched: on the timer.")
_NO_ROUTE = tr_noop(
    "To see an order's whole route, find it above, or click it among the lines of a charge on the right."
)
_STOPS_SHOWN = 3
_HINT_SHARE = 0.25  # of the page, at most


class TimetablePage(DocumentView):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.bar, self.surface, self.route = SearchBar(tr(_HINT)), Chart(document), RouteListing()
        self.buttons: dict[str, QToolButton] = {}
        chart = self.surface
        self.key, self.hold_offer = DearKey(), HoldOffer(document, self.bar)
        self.bar.row.addWidget(self.key)
        self._add_button(tr("Now"), tr("Go to the present"), lambda: chart.go_to(document.now()))
        self._add_button("−", tr("Zoom out (−, or Ctrl and the wheel)"), lambda: chart.zoom(1 / ZOOM_STEP))
        self._add_button("+", tr("Zoom in (+, or Ctrl and the wheel)"), lambda: chart.zoom(ZOOM_STEP))
        self._add_button(tr("Whole plan"), tr("Fit the whole plan (0)"), chart.fit)
        self._foot, hint = QStackedWidget(), label(tr(_NO_ROUTE), muted=True, wrap=True)
        hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._foot.addWidget(hint)
        self._foot.addWidget(self.route)
        # Always as high, so that no lane moves from under the pointer when the selection changes.
        self._foot.setFixedHeight((_STOPS_SHOWN + 1) * self.route.verticalHeader().defaultSectionSize() + 4)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(chart, 1)
        layout.addWidget(self._foot)
        layout.insertWidget(0, self.bar)
        self.setFocusProxy(chart)
        self.bar.search.textChanged.connect(self._search)
        self.bar.search.returnPressed.connect(self._next_match)
        self.bar.left.connect(chart.setFocus)
        self.route.cellClicked.connect(self._go_to_stop)
        self.route.cellActivated.connect(self._go_to_stop)
        document.selection_changed.connect(self.outdate)

    def refresh(self) -> None:
        lines = self.document.selected_lines
        hidden = self.key.isHidden()
        self.key.show_plan(self.document.state)
        if hidden != self.key.isHidden():
            self.bar.say("")  # the hint has another width now
        self._foot.setCurrentIndex(len(lines) == 1)
        if len(lines) == 1:
            self.route.show_route(self.document.state, lines[0])
        self._make_room()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._make_room()

    def focus_search(self) -> None:
        self.bar.focus_search()

    def point_of_charge(self, key: int) -> QPoint:
        """The middle of its bar on the surface, scrolled into view."""
        charge = self.document.project.charges[self.document.state.positions[key]]
        return self.surface.reveal(self.surface.bar_of(charge)).center().toPoint()

    def point_of_time(self, furnace: str, moment: datetime) -> QPoint:
        bar = self.surface.reveal(self.surface.bar(furnace, moment, moment))
        return QPoint(round(bar.left()), round(bar.center().y()))

    def _make_room(self) -> None:
        """On a low screen a furnace's lane matters more than the hint."""
        routed = self._foot.currentWidget() is self.route
        self._foot.setVisible(routed or self._foot.height() <= _HINT_SHARE * self.height())

    def _add_button(self, text: str, help: str, act: Callable[[], None]) -> None:
        button = self.buttons[text] = QToolButton()
        button.setText(text)
        button.setToolTip(help)
        button.setAccessibleName(help)
        button.setMinimumWidth(button.sizeHint().height() + 4)
        button.clicked.connect(lambda: act())
        self.bar.row.addWidget(button)

    def _matches(self) -> list[str]:
        return list(matching(self.document.state.evaluator, self.bar.search.text()) or ())

    def _search(self, typed: str) -> None:
        matches = self._matches()
        said = tr("{found:,} found. Enter goes to the next.", found=len(matches)) if matches else tr("Nothing matches.")
        self.bar.say(said if typed.strip() else "")
        if matches:
            self._select(matches[0])

    def _next_match(self) -> None:
        if matches := self._matches():
            current = next(iter(self.document.selected_lines), "")
            self._select(matches[(matches.index(current) + 1) % len(matches) if current in matches else 0])

    def _select(self, line: str) -> None:
        report = self.document.state.report
        self.document.select([report.charges[visit.charge].key for visit in report.visits.get(line, ())], [line])

    def _go_to_stop(self, row: int) -> None:
        stop = self.route.stops[row]
        planned = stop.charge is not None and stop.charge in self.document.project.charges
        self.document.select([stop.charge.key] if stop.charge and planned else (), [stop.line.id])
        self.route.selectRow(row)
