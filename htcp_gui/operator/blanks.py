"""The fields of a report: text, a figure, a count and a time. Each reads what was typed, or says what is wrong."""

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from htcp_engine.errors import InputError
from htcp_engine.model.clock import is_repeated, same_clock
from htcp_engine.project.execution.report_doubts import CLOCKS_DIFFER
from htcp_engine.text.language import current_language
from htcp_engine.text.translation import tr
from htcp_engine.text.units import day, number, time_of_day, weekday_name, when
from htcp_gui.core.notation import half_width
from htcp_gui.operator.keypad import TARGET, large_button
from htcp_gui.widgets.plain_text import label, tip

_TIME = re.compile(r"([01]?[0-9]|2[0-3])[:.,]?([0-5][0-9])")
_FIGURE = re.compile(r"-?[0-9]{1,9}([.,][0-9]{1,2})?")  # three decimals could be thousands
_DAYS_BACK = 7


class BlankError(InputError):
    def __init__(self, blank: "Blank", text: str) -> None:
        super().__init__(text)
        self.blank = blank


class Blank(QWidget):
    def __init__(self, name: str, text: str = "", most_letters: int = 40) -> None:
        super().__init__()
        self.name, self.edit = name, QLineEdit(text, maxLength=most_letters)
        self.edit.setAccessibleName(name)
        self.edit.setMinimumHeight(TARGET)
        caption = label(name, scale=1.3, wrap=True)
        caption.setToolTip(tip(name))
        caption.setAlignment(Qt.AlignmentFlag.AlignBottom)
        caption.setMinimumWidth(1)  # a long order number must not widen the form
        self._row = QHBoxLayout()
        self._row.addWidget(self.edit, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(caption, 1)
        layout.addLayout(self._row)

    def text(self, required: bool = False) -> str:
        text = " ".join(self.edit.text().encode(errors="replace").decode().split())
        if required and not text:
            raise BlankError(self, tr('Fill in "{name}".', name=self.name))
        return text

    def figure(self, least: float, most: float) -> float | None:
        if not (text := half_width(self.text())):
            return None
        if not (_FIGURE.fullmatch(text) and least <= (value := float(text.replace(",", "."))) <= most):
            limits = {"least": number(least, 0), "most": number(most, 0)}
            raise BlankError(self, tr('"{name}" takes a figure from {least} to {most}.', name=self.name, **limits))
        return value

    def count(self, most: int, least: int = 0) -> int:
        text = self.text(required=True)
        if not (text.isdecimal() and least <= int(text) <= most):
            limits = {"least": number(least, 0), "most": number(most, 0)}
            raise BlankError(
                self, tr('"{name}" takes a whole number from {least} to {most}.', name=self.name, **limits)
            )
        return int(text)

    def _button(self, text: str) -> QPushButton:
        made = large_button(text)
        self._row.addWidget(made)
        return made


class CountBlank(Blank):
    def __init__(self, name: str, count: int, most: int) -> None:
        super().__init__(name, str(count))
        self._most = most
        self.edit.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.fewer, self.more = self._button("−"), self._button("+")
        self.fewer.clicked.connect(partial(self._step, -1))
        self.more.clicked.connect(partial(self._step, 1))

    def value(self) -> int:
        return self.count(self._most)

    def _step(self, by: int, *_: object) -> None:
        self.edit.setText(str(max(0, min(self._most, (int(self.text()) if self.text().isdecimal() else 0) + by))))


class TimeBlank(Blank):
    """A time of day, as 1430 or 14:30. Its day is the one nearest to `likely`, and a button goes back a day.

    Where clocks have 12 hours, 2:30 may be either half of the day, and the button says which it was taken for.
    """

    def __init__(self, name: str, likely: datetime, clock: Callable[[], datetime], filled: bool) -> None:
        super().__init__(name, f"{likely.hour:02}:{likely.minute:02}" if filled else "", 5)
        self._likely, self._clock, self._back = likely, clock, 0
        self.edit.setPlaceholderText("--:--")
        self.day = self._button("")
        self.day.setToolTip(tr("Earlier") if _twelve_hours() else tr("A day earlier"))
        self.day.clicked.connect(self._go_back)
        self.edit.textChanged.connect(self._show_day)
        self._show_day()

    def moment(self) -> datetime:
        self.text(required=True)
        if not (moment := self._read()):
            raise BlankError(self, tr('"{name}" takes a time of day, such as 1430 or 14:30.', name=self.name))
        if moment > self._clock() + CLOCKS_DIFFER:
            said = tr("{time} is still to come. Check the time, its day, and this PC's clock.", time=when(moment))
            raise BlankError(self, said)
        return moment

    def _read(self) -> datetime | None:
        if not (typed := _TIME.fullmatch(half_width(self.text()))):
            return None
        likely, now = self._likely, self._clock()
        last = max(likely, now + CLOCKS_DIFFER).date()
        days = (last - timedelta(days=back) for back in range(max(_DAYS_BACK, (last - likely.date()).days + 2)))
        hour, minute = int(typed[1]), int(typed[2])
        either = _twelve_hours() and hour <= 12 and not typed[1].startswith("0")
        hours = (hour % 12, hour % 12 + 12) if either else (hour,)
        readings = [same_clock(datetime.combine(one, time(at, minute)), now) for one in days for at in hours]
        readings += [reading.replace(fold=1) for reading in readings if is_repeated(reading)]
        readings.sort(reverse=True)
        nearest = min(range(len(readings)), key=lambda at: abs(readings[at] - likely))
        return readings[(nearest + self._back) % len(readings)]

    def _go_back(self) -> None:
        self._back += 1
        self._show_day()

    def _show_day(self) -> None:
        read = self._read()
        if read and _twelve_hours():
            self.day.setText(f"{weekday_name(read.weekday())} {time_of_day(read)}")
        else:
            self.day.setText(day(read or self._likely))


def _twelve_hours() -> bool:
    return current_language().region.twelve_hours
