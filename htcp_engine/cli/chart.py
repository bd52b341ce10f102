"""What `htcp chart` finds in a recorder's files, as JSON and as text."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from htcp_engine.files.recorder.reading import contents_of, read_log
from htcp_engine.model.recorder_log import RecorderLog
from htcp_engine.project.reports.chart_findings import gap_notes
from htcp_engine.rules.soak import extremes, gaps, soak
from htcp_engine.text.units import METRIC, duration, listed


def chart_as_json(files: Sequence[Path], low: float, high: float, names: str, zone: str | None) -> dict[str, Any]:
    whole = read_log(contents_of(files), zone)
    log = whole.with_channels(_names(whole, names))
    soaked, reached = soak(log, low, high), extremes(log)
    messages = [*log.notes, *gap_notes(gaps(log), lambda seconds: _moment(log, seconds))]
    if not names and (unmeasured := [channel.name for channel in whole.channels if not channel.measured]):
        messages.append(f"Set points and limits are left out: {listed(unmeasured)}.")
    if not names:
        messages += _without_other_sensors(log, low, high)
    start, end = (_moment(log, seconds) for seconds in soaked) if soaked else (None, None)
    if isinstance(start, str):
        messages.append(f"The file has no dates. By its own times, the soak is from {start} to {end}.")
    return {
        "channels": [channel.name for channel in log.channels],
        "soak_start": _iso(start),
        "soak_end": _iso(end),
        "soak_h": round(soaked.hours, 3) if soaked else 0,
        "peak_c": round(reached[1], 1) if reached else None,
        "messages": messages,
    }


def chart_text(found: dict[str, Any]) -> str:
    soaked = duration(found["soak_h"]) if found["soak_h"] else "none"
    if found["soak_start"]:
        soaked += f", from {found['soak_start']} to {found['soak_end']}".replace("T", " ")
    peak = "none" if found["peak_c"] is None else METRIC.temperature(found["peak_c"])
    table = f"Channels  {listed(found['channels'])}\nSoak      {soaked}\nPeak      {peak}"
    return "\n\n".join(filter(None, (table, "\n".join(found["messages"]))))


def _without_other_sensors(log: RecorderLog, low: float, high: float) -> list[str]:
    """Every temperature counts unless some are chosen, so this says what to choose."""
    inside = [channel.name for channel in log.channels if channel.in_furnace]
    if not inside or not (others := [channel.name for channel in log.channels if not channel.in_furnace]):
        return []
    soaked = soak(log.with_channels(inside), low, high)
    return [
        f"These count, but seem to be no sensors in the furnace: {listed(others)}. "
        f'With --channels "{",".join(inside)}" the soak is {duration(soaked.hours) if soaked else "none"}.'
    ]


def _names(log: RecorderLog, names: str) -> list[str]:
    """A name may have a comma of its own."""
    if any(channel.name == names for channel in log.channels):
        return [names]
    return [name.strip() for name in names.split(",") if name.strip()]


def _moment(log: RecorderLog, seconds: float) -> datetime | str:
    if log.timing == "dated":
        return log.begin + timedelta(seconds=seconds)
    hours, minutes = divmod(int(seconds // 60), 60)
    return f"{hours % 24 if log.timing == 'time_of_day' else hours}:{minutes:02}"


def _iso(moment: datetime | str | None) -> str | None:
    if not isinstance(moment, datetime):
        return None
    return moment.isoformat(timespec="seconds" if moment.second else "minutes")
