"""The field for a date and a time."""

from datetime import datetime, timedelta
from typing import cast

from PySide6.QtCore import QDateTime, QLocale, Qt, QTimeZone
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QDateTimeEdit, QLineEdit

from htcp_engine.model.clock import changes_on_day_of, clock_name, is_repeated, on_clock, zone_of
from htcp_engine.text.language import ENGLISH, current_language
from htcp_engine.text.translation import tr, trc
from htcp_gui.widgets.theme import icon

_STEPS = {
    QDateTimeEdit.Section.HourSection: timedelta(hours=1),
    QDateTimeEdit.Section.MinuteSection: timedelta(minutes=1),
}


def date_format() -> str:
    """For Qt's date fields."""
    language = current_language()
    if language.region.month_first and language.code == ENGLISH.code:
        return "MMM d, yyyy"
    return trc("a date field, in Qt's letters", "d MMM yyyy")


def time_format() -> str:
    """For Qt's time fields."""
    return "h:mm AP" if current_language().region.twelve_hours else "HH:mm"


def field_locale() -> QLocale:
    """It gives such a field its names of months and days."""
    code = current_language().code
    return QLocale("en_GB" if code == ENGLISH.code else code)


class MomentEdit(QDateTimeEdit):
    """Wall-clock time, on the clock of the moment that it is given.

    It is held as UTC, which has no hour that a change of the clocks skips. In the repeated hour it says which of the
    two it means, and has a button for the other.
    """

    def __init__(self, moment: datetime, form: str = "") -> None:
        super().__init__(calendarPopup=True)
        self._zone, self._fold, self._form = zone_of(moment), 0, form or f"{date_format()}  {time_format()}"
        self.setLocale(field_locale())
        self.setTimeZone(QTimeZone.utc())
        self.setDisplayFormat(self._form)
        self.other_hour = self.lineEdit().addAction(icon("swap-horizontal"), QLineEdit.ActionPosition.TrailingPosition)
        self.other_hour.setVisible(False)
        self.other_hour.triggered.connect(self._take_other_hour)
        self.dateTimeChanged.connect(self._say_which_hour)
        self.set_moment(moment)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """The hour is what is most often typed over."""
        super().focusInEvent(event)
        if event.reason() in (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.TabFocusReason):
            self.setSelectedSection(QDateTimeEdit.Section.HourSection)

    def stepBy(self, steps: int) -> None:
        """On the day that the clocks change, the arrows go by elapsed time."""
        if changes_on_day_of(self.moment()) and (section := self.currentSection()) in _STEPS:
            self.set_moment(self.moment() + steps * _STEPS[section])
            self.setSelectedSection(section)
        else:
            super().stepBy(steps)

    def moment(self) -> datetime:
        reading = cast(datetime, self.dateTime().toPython())
        return on_clock(reading.replace(second=0, microsecond=0, tzinfo=None, fold=self._fold), self._zone)

    def set_moment(self, moment: datetime) -> None:
        held = QDateTime.fromString(moment.strftime("%Y-%m-%dT%H:%MZ"), Qt.DateFormat.ISODate)
        other_hour, self._fold = held == self.dateTime() and moment.fold != self._fold, moment.fold
        self.setDateTime(held)
        if other_hour:
            self.dateTimeChanged.emit(held)

    def _take_other_hour(self) -> None:
        self.set_moment(self.moment().replace(fold=1 - self._fold))

    def _say_which_hour(self) -> None:
        moment = self.moment()
        repeated = is_repeated(moment) and "mm" in self._form
        self._fold = moment.fold
        self.other_hour.setVisible(repeated)
        if repeated:
            other = moment.replace(fold=1 - moment.fold)
            self.other_hour.setToolTip(
                tr("The clocks go back, so this time comes twice. Take {other:time} instead.", other=other)
            )
        form = f"{self._form} '{clock_name(moment)}'" if repeated else self._form
        if form != self.displayFormat():
            cursor = self.lineEdit().cursorPosition()
            self.setDisplayFormat(form)
            self.lineEdit().setCursorPosition(cursor)
            room = self.fontMetrics().horizontalAdvance(self.text()) + 3 * self.sizeHint().height()
            self.setMinimumWidth(room if repeated else 0)
