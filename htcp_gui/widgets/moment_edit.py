"""The field for a date and a time."""

from datetime import datetime
from typing import cast

from PySide6.QtCore import QDateTime, QLocale, Qt, QTimeZone
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import (
    QDateTimeEdit,
)


class MomentEdit(QDateTimeEdit):
    """Wall-clock time. It is held as UTC, which has no hour that a change of the clocks skips."""

    def __init__(self, moment: datetime, form: str = "d MMM yyyy  HH:mm") -> None:
        super().__init__(calendarPopup=True)
        self.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedKingdom))
        self.setTimeZone(QTimeZone.utc())
        self.setDisplayFormat(form)
        self.set_moment(moment)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """The hour is what is most often typed over."""
        super().focusInEvent(event)
        if event.reason() in (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.TabFocusReason):
            self.setSelectedSection(QDateTimeEdit.Section.HourSection)

    def moment(self) -> datetime:
        return cast(datetime, self.dateTime().toPython()).replace(second=0, microsecond=0, tzinfo=None)

    def set_moment(self, moment: datetime) -> None:
        held = QDateTime.fromString(f"{moment:%Y-%m-%dT%H:%M}Z", Qt.DateFormat.ISODate)
        self.setDateTime(held)
