"""Whether the furnaces' surveys are valid for the charges that they run."""

from collections.abc import Iterator
from datetime import date

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.model.settings import Furnace, Settings
from htcp_engine.model.survey import Survey, months_later
from htcp_engine.text.message import Message, message

_WARNING_DAYS = 14


def survey_of(furnace: Furnace) -> Survey | None:
    if furnace.survey_date is None:
        return None
    months = furnace.survey_valid_months
    return Survey(furnace.survey_date, months_later(furnace.survey_date, months) if months else None)


def with_survey(charge: Charge, settings: Settings) -> Charge:
    """A survey that was made after the charge went in does not speak for it: the one at its release stays."""
    survey = next((survey_of(furnace) for furnace in settings.furnaces if furnace.name == charge.furnace), None)
    if survey is None or survey == charge.survey or survey.day > charge.loaded.date():
        return charge
    return replace(charge, survey=survey)


def survey_doubts(name: str, charge: Charge, settings: Settings) -> Iterator[Message]:
    survey = with_survey(replace(charge, survey=None), settings).survey
    if survey and survey.lapsed_on(charge.end.date()):
        yield message(
            "release.survey",
            "{charge}: the survey of {furnace} is valid only until {until:dated}.",
            charge=name,
            furnace=charge.furnace,
            until=survey.valid_until,
        )


def survey_warnings(settings: Settings, today: date) -> Iterator[Message]:
    for furnace in settings.furnaces:
        if not (survey := survey_of(furnace)) or not (until := survey.valid_until):
            continue
        if survey.lapsed_on(today):
            yield message(
                "survey.lapsed",
                "The survey of {furnace} lapsed after {until:dated}. Have it surveyed, and enter the new date.",
                furnace=furnace.name,
                until=until,
            )
        elif (until - today).days <= _WARNING_DAYS:
            yield message(
                "survey.lapses",
                "The survey of {furnace} is valid only until {until:dated}. Book the next one.",
                furnace=furnace.name,
                until=until,
            )
