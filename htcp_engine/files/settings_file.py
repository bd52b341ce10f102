"""Settings to and from TOML, with a wrong key or type named in plain words."""

import difflib
import re
import tomllib
from datetime import date, datetime, time, timedelta
from os import PathLike
from pathlib import Path
from typing import Any

import msgspec
import tomli_w
from msgspec.inspect import UnionType, type_info

from htcp_engine.errors import InputError
from htcp_engine.files.disk import read_bytes, write_atomically
from htcp_engine.files.settings_faults import SettingsError, refuse_faults
from htcp_engine.model.clock import as_stored
from htcp_engine.model.columns import COLUMNS, to_iso
from htcp_engine.model.settings import (
    Cost,
    Equipment,
    Furnace,
    Iga,
    Planning,
    Recipe,
    Settings,
    Shop,
    Tariff,
)
from htcp_engine.places import resource
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import sentences

_TIMES = (datetime, date, time)
_MOST_BYTES = 20_000_000
_KEYS = [
    key
    for kind in (Settings, Planning, Cost, Furnace, Equipment, Recipe, Iga, Shop, Tariff)
    for key in kind.__struct_encode_fields__
]
_TYPES = {
    "int": tr_noop("it must be a whole number."),
    "float": tr_noop("it must be a number."),
    "str": tr_noop("it must be text."),
    "bool": tr_noop("it must be true or false."),
    "array": tr_noop("it must be a list."),
    "object": tr_noop("it must be a table."),
    "date": tr_noop("it must be a date, such as 2027-01-04."),
    "datetime": tr_noop("it must be a date and time, such as 2027-01-04T06:00:00."),
    "time": tr_noop("it must be a time, such as 06:00:00."),
}
_LIMITS = {
    ">=": tr_noop("it must be at least {limit:,.16g}."),
    "<=": tr_noop("it must be at most {limit:,.16g}."),
    ">": tr_noop("it must be above {limit:,.16g}."),
    "<": tr_noop("it must be below {limit:,.16g}."),
}


def shop_template() -> Settings:
    """What a new project starts from."""
    return read_settings(resource("shop-template.toml"))


def read_settings(path: str | PathLike[str]) -> Settings:
    raw = read_bytes(Path(path), _MOST_BYTES)
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        return settings_from_table(tomllib.loads(text))
    except UnicodeDecodeError:
        raise InputError(
            tr("{path}: it is not UTF-8 text. Save it again with the encoding UTF-8.", path=path)
        ) from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        if place := re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error), re.DOTALL):
            said = tr(
                "{path}: it is not valid TOML. Look at line {line} ({cause}).", path=path, line=place[2], cause=place[1]
            )
            raise InputError(said) from None
        raise InputError(tr("{path}: it is not valid TOML: {cause}", path=path, cause=error)) from None
    except SettingsError as error:
        raise InputError(f"{path}: {error}") from None


def write_settings(settings: Settings, path: str | PathLike[str]) -> None:
    write_atomically(Path(path), tomli_w.dumps(settings_to_table(settings)).encode())


def settings_to_table(settings: Settings) -> dict[str, Any]:
    table: dict[str, Any] = msgspec.to_builtins(settings, builtin_types=_TIMES, enc_hook=as_stored)
    return table


def settings_from_table(table: dict[str, Any]) -> Settings:
    """Raises SettingsError for an unknown key or an impossible value."""
    try:
        settings = msgspec.convert(_with_whole_days(_with_plain_steps(table)), Settings)
    except msgspec.ValidationError as error:
        raise _in_plain_words(str(error)) from None
    refuse_faults(settings)
    return settings


def check_settings(settings: Settings) -> Settings:
    """For settings that were built in code. Raises SettingsError."""
    return settings_from_table(settings_to_table(settings))


def _with_plain_steps(table: dict[str, Any]) -> dict[str, Any]:
    """A recipe's step may use TOML's own dates and lists, and yes or no, where a cell has text or a flag."""

    def plain(column: str, value: Any) -> Any:
        kind = COLUMNS[column].kind if column in COLUMNS else None
        if isinstance(value, date):
            return to_iso(value)
        if kind == "names" and isinstance(value, list | tuple):
            return "|".join(map(str, value))
        return value == "yes" if kind == "flag" and value in ("yes", "no") else value

    try:
        recipes = [
            recipe | {"steps": [{key: plain(key, value) for key, value in step.items()} for step in recipe["steps"]]}
            for recipe in table["recipe"]
        ]
    except (KeyError, TypeError, AttributeError):
        return table  # no recipes, or a shape that msgspec will name
    return table | {"recipe": recipes}


def _with_whole_days(table: dict[str, Any]) -> dict[str, Any]:
    """Downtime from one bare date to another takes both days whole."""

    def moment(key: str, value: Any) -> Any:
        if type(value) is not date:
            return value
        return datetime.combine(value, time()) + timedelta(days=key == "to" and value < date.max)

    def whole(furnace: dict[str, Any]) -> dict[str, Any]:
        stops = [{key: moment(key, value) for key, value in stop.items()} for stop in furnace.get("downtime", ())]
        return furnace | {"downtime": stops} if stops else furnace

    try:
        return table | {"furnace": [whole(furnace) for furnace in table["furnace"]]}
    except (KeyError, TypeError, AttributeError):
        return table  # a shape that msgspec will name


def _in_plain_words(message: str) -> SettingsError:
    cause, _, place = message.partition(" - at `$")
    key = place.strip(".`").replace("[...]", "")
    if match := re.fullmatch(r"Object (contains unknown|missing required) field `(.*)`", cause, re.DOTALL):
        key = f"{key}.{match[2]}".lstrip(".")
        if match[1] == "missing required":
            return SettingsError(key, tr("it is required."))
        alike = [name for name in difflib.get_close_matches(match[2], _KEYS, 1) if name != match[2]]
        return SettingsError(
            key, sentences(tr("unknown key."), *(tr("Did you mean {name}?", name=name) for name in alike))
        )
    if match := re.fullmatch(r"Expected `\w+` ([<>]=?) (\S+)", cause):
        return SettingsError(key, tr(_LIMITS[match[1]], limit=float(match[2])))
    if " of length " in cause and key.endswith("hearth_mm"):
        return SettingsError(key, tr("it must be three sizes, length, width and height, such as [4000, 2200, 1800]."))
    if " of length " in cause and key.endswith("currency"):
        return SettingsError(key, tr("it must be short, such as EUR."))
    if " of length " in cause:
        return SettingsError(key, tr("it must not be empty."))
    if "timezone" in cause:
        return SettingsError(key, tr("it must be local time, with no time zone."))
    if match := re.match(r"Invalid enum value (.*)", cause):
        return SettingsError(
            key, tr("{value} is not one of the choices: {choices:list}.", value=match[1], choices=_choices(key))
        )
    if (match := re.match(r"Expected `(\w+)|Invalid RFC3339 encoded (\w+)", cause)) and (
        kind := _TYPES.get(match[1] or match[2])
    ):
        return SettingsError(key, tr(kind))
    return SettingsError(key, tr("it can't be read ({cause}).", cause=cause))


def _choices(key: str) -> tuple[str, ...]:
    kind: Any = type_info(Settings)
    for name in re.findall(r"[a-z_]+|\[", key):
        kind = kind.item_type if name == "[" else next(one.type for one in kind.fields if one.encode_name == name)
        kind = kind.types[0] if isinstance(kind, UnionType) else kind
    return tuple(kind.values)
