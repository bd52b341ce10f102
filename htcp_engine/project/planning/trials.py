"""The usual questions of "what if": each gives a copy of the project with one thing changed."""

from collections.abc import Collection

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.project import Project
from htcp_engine.model.settings import Furnace, Shift
from htcp_engine.project.execution.breakdown import with_furnaces
from htcp_engine.text.translation import tr


def with_shift(project: Project, names: Collection[str], shift: Shift) -> Project:
    """The furnaces work this shift as well as their own."""
    if not shift.days:
        raise InputError(tr("Tick the days of the shift."))
    changed = [replace(one, shifts=(*one.shifts, shift)) for one in _named(project, names) if one.shifts]
    if not changed:
        raise InputError(tr("It is manned round the clock already, so another shift adds nothing."))
    return with_furnaces(project, changed)


def with_min_load(project: Project, names: Collection[str], kg: float) -> Project:
    for furnace in _named(project, names):
        if kg > (room := furnace.room_grams("") / 1000):
            raise InputError(
                tr(
                    "{furnace} takes only {weight} of castings.",
                    furnace=furnace.name,
                    weight=project.settings.units.weight(room),
                )
            )
    return with_furnaces(project, [replace(furnace, min_load_kg=kg) for furnace in _named(project, names)])


def with_tariff(project: Project, names: Collection[str], tariff: str) -> Project:
    changed = [replace(one, tariff=tariff) for one in _named(project, names) if one.tariff != tariff]
    if not changed:
        raise InputError(tr("It pays that tariff already. Choose another, or add one under Try other settings."))
    return with_furnaces(project, changed)


def _named(project: Project, names: Collection[str]) -> list[Furnace]:
    return [furnace for furnace in project.settings.furnaces if furnace.name in names]
