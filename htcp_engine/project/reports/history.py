"""Looking things up in the history."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from htcp_engine.model.record import BarResult, Outcome, Record
from htcp_engine.project.state.cache import cache_by_identity
from htcp_engine.rules.routes import HOUR, Arrival, Visit, pair_up
from htcp_engine.rules.spec import EPS, MINUTE
from htcp_engine.text.message import Message, message

_SHORT_BY = 15 * MINUTE  # times are read off a wall clock


class HistoryEntry(NamedTuple):
    """One line in one finished charge."""

    record: Record
    outcome: Outcome


def search_history(history: tuple[Record, ...], text: str) -> list[HistoryEntry]:
    """The latest first. Each word must be in its order, line, heat number, part, grade, customer, furnace or chart,
    or be its charge number. "charge 12" finds that charge alone.
    """
    words = text.casefold().split()
    if len(words) == 2 and words[0] == "charge":
        return [entry for entry in _entries(history) if str(entry.record.charge.number) == words[1]]
    if not words:
        return list(_entries(history))
    found = list(zip(_texts(history), _entries(history), strict=True))
    for word in words:
        found = [(text, entry) for text, entry in found if word in text or word == str(entry.record.charge.number)]
    return [entry for _, entry in found]


def entries_of(history: tuple[Record, ...], order: str) -> list[HistoryEntry]:
    """Every step and re-treatment of an order, the earliest first."""
    return _by_order(history).get(order, [])


def gaps_before(history: tuple[Record, ...], entry: HistoryEntry) -> list[float]:
    """The hours that its pieces waited since the step before, first in, first out."""
    if not entry.outcome.after:
        return []
    return list(_gaps([*_by_line(history).get(entry.outcome.after, ()), *_by_line(history)[entry.outcome.id]], entry))


def deviations(history: tuple[Record, ...], entry: HistoryEntry) -> Iterator[Message]:
    """Where the recorded facts break a rule."""
    record, before, most = entry.record, entry.outcome.after, entry.outcome.gap_max_h
    ran, needed = record.charge.end - record.charge.start, record.minutes * MINUTE
    if record.aborted:
        yield message("record.aborted", "The charge was aborted.")
    elif ran < needed - _SHORT_BY:
        yield message("record.short", "It ran for {ran:span}; its programme takes {due:span}.", ran=ran, due=needed)
    gaps = gaps_before(history, entry)
    if (early := -min(gaps, default=0)) > _SHORT_BY / HOUR:
        yield message(
            "record.early",
            "By these times it started {early:hours} before {before} came out.",
            early=early,
            before=before,
        )
    if most is not None and (gap := max(gaps, default=0)) > most + EPS:
        yield message(
            "record.gap",
            "It started {gap:hours} after {before}; the most allowed is {most:hours}.",
            gap=gap,
            before=before,
            most=most,
        )


@cache_by_identity
def bars_by_heat(history: tuple[Record, ...]) -> dict[str, list[tuple[int | None, BarResult]]]:
    """Each with the number of its charge."""
    found: dict[str, list[tuple[int | None, BarResult]]] = {}
    for record in history:
        for bar in record.bars:
            found.setdefault(bar.heat_no, []).append((record.charge.number, bar))
    return found


def _gaps(entries: Sequence[HistoryEntry], entry: HistoryEntry) -> Iterator[float]:
    queue, visits = [], []
    for record, outcome in entries:
        charge = record.charge
        if outcome.id == entry.outcome.after and outcome.going_on:
            queue.append(Arrival(charge.end, outcome.going_on))
        elif outcome.id == entry.outcome.id and outcome.settled:
            visits.append(Visit(charge.loaded, charge.start, charge.end, outcome.settled, charge.number or 0))
    for arrival, visit, _ in pair_up(queue[::-1], visits):
        if arrival and visit and visit.charge == entry.record.charge.number:
            yield (visit.start - arrival.end) / HOUR


@cache_by_identity
def _entries(history: tuple[Record, ...]) -> list[HistoryEntry]:
    records = sorted(history, key=lambda record: (record.charge.end, record.charge.number or 0), reverse=True)
    return [HistoryEntry(record, outcome) for record in records for outcome in record.outcomes if outcome.loaded]


@cache_by_identity
def _by_order(history: tuple[Record, ...]) -> dict[str, list[HistoryEntry]]:
    found: dict[str, list[HistoryEntry]] = {}
    for entry in reversed(_entries(history)):
        found.setdefault(entry.outcome.order, []).append(entry)
    return found


@cache_by_identity
def _by_line(history: tuple[Record, ...]) -> dict[str, list[HistoryEntry]]:
    found: dict[str, list[HistoryEntry]] = {}
    for entry in _entries(history):
        found.setdefault(entry.outcome.id, []).append(entry)
    return found


@cache_by_identity
def _texts(history: tuple[Record, ...]) -> list[str]:
    return [
        " ".join(
            (o.order, o.id, o.heat_no, o.part, o.grade, o.customer, o.customer_order, r.charge.furnace, r.chart)
        ).casefold()
        for r, o in _entries(history)
    ]
