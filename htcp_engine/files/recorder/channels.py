"""Tells a recorder's temperatures from its other columns, and makes channels of them."""

import re
from collections import Counter
from collections.abc import Collection

import numpy as np

from htcp_engine.files.orders.numbers import read_amount
from htcp_engine.files.orders.sheet import letter
from htcp_engine.files.orders.words import tokens
from htcp_engine.files.recorder.cells import NO_READING, kind_of
from htcp_engine.files.recorder.headings import Heading, degrees, without_extreme
from htcp_engine.files.recorder.table import Columns, Table
from htcp_engine.model.recorder_log import Channel, Floats

_TRUE_C = (-250, 2400)  # no thermocouple reads beyond, so 9999 and the like are marks
_FULL_SCALE = (3276.7, 3276.8)  # of a 16-bit register
_COLDEST_K = 200
_TEMPERATURE = re.compile(r"temp|thermo|\b(tc|te|t|pv|tt) ?\d*\b|\bist(wert)?\b|温度|热电偶")
_OF_A_FURNACE = re.compile(r"^(load|zone|charge|ch|channel|kanal|probe|sensor) ?\d+$")
_NOT_MEASURED = re.compile(
    r"\b([wt]?sp|sv|setp|setpt) ?\d*\b|set ?(point|pt|value|temp)|^(temp(erature)? )?set$|\bsoll|sollwert|target"
    r"|consigne|deviation|abweichung|\b(delta|spread|diff|difference|differenz)\b|设定|設定|给定|目标|偏差|温差"
    r"|^(?!.*(\b(tc|pv) ?\d*\b|thermo|sensor)).*(alarm|limit|报警)"
)
_OTHER = re.compile(
    r"power|leistung|output|alarm|count|zahler|pressure|druck|humid|feuchte|status|state\b|message|meldung|energ|volt"
    r"|spannung|current(?! temp)|strom|flow(?! temp)"
    r"|vacuum|pulse|logic|segment|program|recipe|batch(?! temp)|event|relay|valve|speed|weight|oxygen"
    r"|elapsed|dauer|duration|stunden|stell(grad|gr|wert)|carbon|\b(gas|burner|brenner|amps?|duty|damper)$"
    r"|^(out|heat(er|ing)? out|demand|rate|ramp( rate)?) ?\d*$"
    r"|^(year|month|day|hours?|minutes?|seconds?)$|\b(nr|no)$"
    r"|\b(op|mv|kw|kwh|pct|percent|ms|us|o2|step|schritt|cycle|marker)\b|(\b|^)(number|nummer|index|id)$"
    r"|^(no|nr|n|row|line|scan|sample|record|door|tur|fan|sec)( no)?$|功率|序号|编号|番号|压力|状态|电流|电压|输出"
)
_PULSES = re.compile(r"^pulse")
_LAST_LETTER = re.compile(r"[ _/]([CF])$", re.IGNORECASE)
_FAHRENHEIT = re.compile(r"(°|deg\.? ?)F\b|℉|fahrenheit|^temp ?unit F$", re.IGNORECASE)
_CELSIUS = re.compile(r"(°|deg\.? ?)C\b|℃|celsius|^temp ?unit C$", re.IGNORECASE)


def temperature_columns(
    table: Table, headings: list[Heading], times: Collection[int]
) -> tuple[dict[int, Heading], list[str]]:
    """By column, each with the unit C, F or K, or with none. Also the names of figures that may be temperatures."""
    stated, bare = {}, {}
    for column, heading in enumerate(headings):
        cells = table.cells(column)
        if column in times or (cells and kind_of(cells[0]) in ("date", "clock")):
            continue
        unit = heading.unit or _unit_in(cells)
        heading = heading._replace(name=heading.name or letter(column), unit=degrees(unit))
        numeric = any(kind_of(cell) == "number" or NO_READING.search(cell) for cell in cells)
        if unit == "C" and _says(_PULSES, heading):
            continue  # Graphtec's sign for counts
        if heading.unit:
            stated[column] = heading
        elif not (unit or "%" in heading.name or _says(_OTHER, heading)) and (numeric or _says(_TEMPERATURE, heading)):
            bare[column] = heading
    if stated:
        units = {heading.unit for heading in stated.values()}
        unit = units.pop() if len(units) == 1 else ""
        named = {
            column: one._replace(unit=unit)
            for column, one in bare.items()
            if _says(_TEMPERATURE, one) or _says(_OF_A_FURNACE, one)
        }
        return dict(sorted((stated | named).items())), [bare[column].name for column in bare if column not in named]
    unit = _common_unit(table, list(bare.values()))
    return {column: heading._replace(unit=unit) for column, heading in bare.items()}, []


def other_columns(table: Table, headings: list[Heading], read: Collection[int]) -> list[str]:
    """The names of those that have figures, and are not read."""
    unread = ((column, heading) for column, heading in enumerate(headings) if column not in read)
    names = (
        heading.name or letter(column)
        for column, heading in unread
        if any(kind_of(cell) == "number" for cell in table.cells(column))
    )
    return list(dict.fromkeys(names))


def channels_of(
    headings: dict[int, Heading], columns: Columns, assumed: str
) -> tuple[list[Channel], list[str], list[str]]:
    """Also the names of those whose unit had to be assumed, and of the counters and switches that are left out."""
    real = {
        n: one for n, one in headings.items() if columns.filled[n].any() and not _is_signal(one, columns.numbers[n])
    }
    groups = _paired(real)
    names = Counter(heading.name for heading, _ in groups)
    channels, unsure = [], []
    for heading, members in groups:
        name, unit = heading.name, heading.unit
        if names[name] > 1:
            name = f"{name} ({heading.address or letter(members[0])})"
        values = [columns.numbers[column] for column in members]
        if unit == "K" and ((values[0] > 0) & (values[0] < _COLDEST_K)).any():
            unit = ""  # it is the thermocouple's type
        if not unit:
            unsure.append(name)
        low, *high = (_celsius(one, unit or assumed) for one in values)
        channels.append(
            Channel(name, low, high[0] if high else low, heading.address, not _says(_NOT_MEASURED, heading))
        )
    return channels, unsure, [one.name for n, one in headings.items() if n not in real and columns.filled[n].any()]


def _says(words: re.Pattern[str], heading: Heading) -> bool:
    return bool(words.search(" ".join(tokens(heading.name))))


def _unit_in(cells: list[str]) -> str:
    amounts = (read_amount(cell, mark) for cell in cells[:1] for mark in ".,")
    return next((amount.units[0] for amount in amounts if amount and amount.units), "")


def _common_unit(table: Table, headings: list[Heading]) -> str:
    """From names that all end as temp_f does, or from the rows above."""
    letters = {found[1].upper() if (found := _LAST_LETTER.search(one.name)) else "" for one in headings}
    if len(letters) == 1 and "" not in letters and (len(headings) > 1 or _says(_TEMPERATURE, headings[0])):
        return letters.pop()
    rows = [" ".join(row).strip() for row in table.above]
    found_units = [unit for unit, words in (("C", _CELSIUS), ("F", _FAHRENHEIT)) if any(map(words.search, rows))]
    return found_units[0] if len(found_units) == 1 else ""


def _is_signal(heading: Heading, values: Floats) -> bool:
    """A counter or a switch, where the heading does not tell."""
    if heading.unit or _says(_TEMPERATURE, heading):
        return False
    values = values[~np.isnan(values)]
    return len(values) > 2 and bool(np.isin(values, (0, 1)).all() or (np.abs(np.diff(values)) == 1).all())


def _paired(headings: dict[int, Heading]) -> list[tuple[Heading, list[int]]]:
    """Each sensor with its column, or with its Min and its Max."""
    sensors = {column: without_extreme(heading) for column, heading in headings.items()}
    groups, taken = [], set()
    for column, sensor in sensors.items():
        if column in taken:
            continue
        other = sensor._replace(extreme={"min": "max", "max": "min"}.get(sensor.extreme, "none"))
        partner = next((n for n, one in sensors.items() if one == other and n > column and n not in taken), None)
        if partner is None:
            groups.append((headings[column], [column]))
        else:
            taken.add(partner)
            groups.append((sensor, [column, partner] if sensor.extreme == "min" else [partner, column]))
    return groups


def _celsius(values: Floats, unit: str) -> Floats:
    celsius = values
    if unit != "C":
        # Rounded, so that a reading on the band's very edge is inside it.
        celsius = np.round((values.clip(-1e6, 1e6) - 32) / 1.8 if unit == "F" else values.clip(0, 1e6) - 273.15, 6)
    true = (celsius > _TRUE_C[0]) & (celsius < _TRUE_C[1]) & ~np.isin(values, _FULL_SCALE)
    return np.where(true, celsius, np.nan)
