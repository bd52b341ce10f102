"""Typical furnaces to begin with, and a shop's answers about them. What is not answered stays marked as assumed."""

from datetime import time
from typing import Any, Literal

from msgspec.structs import replace

from htcp_engine.model.settings import WEEKDAYS, Assumable, Equipment, Furnace, Settings, Shift

Kind = Literal["car_bottom", "box", "tempering"]

QUENCHES = ("water", "oil")
SHIFTS: dict[str, tuple[Shift, ...] | None] = {
    "one": (Shift(WEEKDAYS[:5], time(6), time(14)),),
    "two": (Shift(WEEKDAYS[:5], time(6), time(22)),),
    "two_and_saturday": (Shift(WEEKDAYS[:6], time(6), time(22)),),
    "three": (Shift(WEEKDAYS[:5], time(6), time(6)),),
    "always": None,
}

_BUILDS: dict[Kind, dict[str, Any]] = {
    "car_bottom": {"capacity_kg": 10_000, "temperature_max_c": 1100, "heating_c_per_h": 120, "handling_h": 0.75},
    "box": {"capacity_kg": 4000, "temperature_max_c": 1150, "heating_c_per_h": 150, "handling_h": 0.5},
    "tempering": {"capacity_kg": 5000, "temperature_max_c": 750, "heating_c_per_h": 120, "handling_h": 0.5},
}
_TARE_SHARE, _MIN_LOAD_SHARE = 0.06, 0.3
_KW_PER_KG_AND_DEGREE = 3.5e-5
_ON_A_HEARTH: dict[Assumable, int] = {"clearance_mm": 50, "tiers": 2}
_TANK_BUSY_H = 2


def typical_furnace(kind: Kind, name: str) -> Furnace:
    """It has no hearth: a drawing of an invented one would mislead the operator."""
    values: dict[str, Any] = _BUILDS[kind] | {
        "uniformity_c": 5 if kind == "tempering" else 10,
        "cooling": ("air", "furnace", "water") if kind == "box" else ("air", "furnace"),
        "cooling_c_per_h": 50,
        "idle_cooling_c_per_h": 150,
        "shifts": SHIFTS["two"],
    }
    assumed: Any = (*values, "tare_kg", "min_load_kg", "power_kw", *["cooling_max_kg"] * (kind == "box"))
    return _in_proportion(Furnace(name, **values, assumed=assumed))


def answered(furnace: Furnace, **answers: Any) -> Furnace:
    """With these values confirmed. Those that are still assumed follow them."""
    assumed = tuple(key for key in furnace.assumed if key not in answers)
    return _in_proportion(replace(furnace, **answers, assumed=assumed))


def with_hearth(furnace: Furnace, sides: tuple[float, float, float] | None) -> Furnace:
    others = tuple(key for key in furnace.assumed if key not in _ON_A_HEARTH)
    if sides is None:
        return replace(furnace, hearth_mm=None, clearance_mm=0, tiers=1, tier_max_kg=None, assumed=others)
    if furnace.hearth_mm:
        return replace(furnace, hearth_mm=sides)
    return replace(furnace, hearth_mm=sides, assumed=(*others, *_ON_A_HEARTH), **{**_ON_A_HEARTH})


def tank_limit(furnaces: tuple[Furnace, ...], medium: str) -> float | None:
    return min((one.cooling_max_kg[medium] for one in furnaces if medium in one.cooling_max_kg), default=None)


def with_tank_limits(furnace: Furnace, limits: dict[str, float | None]) -> Furnace:
    """For the coolings that it offers. A tank whose limit is not known is assumed to take a full charge."""
    known = {name: kg for name, kg in (furnace.cooling_max_kg | limits).items() if kg and furnace.offers(name)}
    assumed: tuple[Assumable, ...] = tuple(key for key in furnace.assumed if key != "cooling_max_kg")
    if any(furnace.offers(medium) and medium not in known for medium in QUENCHES):
        assumed += ("cooling_max_kg",)
    return _in_proportion(replace(furnace, cooling_max_kg=known, assumed=assumed))


def with_furnaces(
    settings: Settings, furnaces: tuple[Furnace, ...], renamed: dict[str, str], tanks: dict[str, str]
) -> Settings:
    """Equipment follows them. `tanks` has a name for the tank of each medium that a furnace has just been given."""
    equipment = list(settings.equipment)
    for medium, name in tanks.items():
        if not any(one.cooling and medium in one.cooling for one in equipment):
            equipment.append(Equipment(name, (), _TANK_BUSY_H, (medium,), assumed=("busy_h",)))

    def served(one: Equipment) -> tuple[str, ...]:
        users = {renamed.get(name, name) for name in one.furnaces}
        if not (one.assumed and one.cooling):
            return tuple(furnace.name for furnace in furnaces if furnace.name in users)
        quenching = (furnace.name for furnace in furnaces if any(map(furnace.offers, one.cooling)))
        return tuple(name for name in quenching if name in users or one.cooling[0] in tanks)

    kept = tuple(replace(one, furnaces=served(one)) for one in equipment if served(one))
    return replace(settings, furnaces=furnaces, equipment=kept)


def _in_proportion(furnace: Furnace) -> Furnace:
    least = min((furnace.capacity_kg, *furnace.cooling_max_kg.values()))
    following = {
        "tare_kg": round(least * _TARE_SHARE, -1),
        "min_load_kg": round(least * _MIN_LOAD_SHARE, -2),
        "power_kw": round(furnace.capacity_kg * (furnace.temperature_max_c or 1000) * _KW_PER_KG_AND_DEGREE, -1),
    }
    return replace(furnace, **{key: value for key, value in following.items() if key in furnace.assumed})
