"""The preview of run lists, with the choice of furnace and day."""

from collections.abc import Callable, Sequence
from datetime import date, datetime

from PySide6.QtWidgets import QComboBox, QWidget

from htcp_engine.model.charge import Charge
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.text.translation import tr
from htcp_engine.text.units import day
from htcp_gui.sheets.page import Page
from htcp_gui.sheets.preview import Preview
from htcp_gui.sheets.run_list import run_list, working_days
from htcp_gui.widgets.progress import Cancelled, watched


class RunListDialog(Preview):
    """For some of the plan's charges, at least one."""

    def __init__(
        self, plan: ProjectState, charges: Sequence[Charge], clock: Callable[[], datetime], parent: QWidget | None
    ) -> None:
        super().__init__(tr("Run list"), plan.project.settings.shop.paper, clock, parent)
        self._plan = plan
        lanes = {f.name: [c for c in charges if c.furnace == f.name] for f in plan.project.settings.furnaces}
        self._lanes = {name: own for name, own in lanes.items() if own}
        self._days = working_days(charges)
        self.furnace, self.day = QComboBox(), QComboBox()
        self.furnace.setSizeAdjustPolicy(self.destination.sizeAdjustPolicy())
        if len(self._lanes) > 1:
            self.furnace.addItem(tr("Every furnace"))
        for name in self._lanes:
            self.furnace.addItem(name, name)
        today = clock().date()
        self.day.addItems(
            [*(tr("Today, {day:day}", day=on) if on == today else day(on) for on in self._days), tr("Every day")]
        )
        self.day.setCurrentIndex(min(sum(on < today for on in self._days), len(self._days) - 1))
        for row, (text, box) in enumerate(((tr("&Furnace"), self.furnace), (tr("&Day"), self.day))):
            self.form.insertRow(row, text, box)
            box.currentIndexChanged.connect(self.recompose)

    def compose(self, paper: str) -> Sequence[Page]:
        wanted = self.furnace.currentData()
        lanes = {name: set(working_days(own)) for name, own in self._lanes.items() if wanted in (None, name)}
        lists = [(name, on) for name, busy in lanes.items() for on in self._chosen_days() if on in busy]
        try:
            with watched(self, tr("Laying out the lists…"), lists) as counted:
                return [
                    page for name, on in counted for page in run_list(self._plan, self._lanes[name], name, on, paper)
                ]
        except Cancelled:
            return []

    def job_name(self) -> str:
        return tr("Run list {date}", date=self._chosen_days()[0])

    def _chosen_days(self) -> list[date]:
        index = self.day.currentIndex()
        return self._days[index : index + 1] or self._days
