"""What the shop did in a period, summed from the history. pandas is slow to import: import this only when needed."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, fields
from datetime import date, timedelta
from typing import Literal

import pandas

from htcp_engine.model.record import Outcome, Record
from htcp_engine.text.translation import tr

Step = Literal["day", "week", "month"]


@dataclass(frozen=True)
class Summary:
    """A share is None where there is nothing to take it of."""

    charges: float = 0
    aborted: float = 0
    loaded_kg: float = 0
    room_kg: float = 0
    kg: float = 0  # treated, once for each step. What an aborted charge gave back does not count
    kwh: float = 0
    powered_kg: float = 0  # treated in furnaces whose power is known
    money: float = 0  # for energy, at the prices that the charges ran at
    priced_kg: float = 0  # treated in those charges that have a price
    priced: float = 0  # how many they are
    saved: float = 0  # by their timing
    pieces: float = 0
    retreat: float = 0
    scrapped: float = 0
    finished: float = 0  # pieces with a due date that passed their last step
    finished_on_time: float = 0

    @property
    def fill(self) -> float | None:
        return self.loaded_kg / self.room_kg if self.room_kg else None

    @property
    def kwh_per_kg(self) -> float | None:
        return self.kwh / self.powered_kg if self.powered_kg else None

    @property
    def money_per_kg(self) -> float | None:
        return self.money / self.priced_kg if self.priced_kg else None

    @property
    def on_time(self) -> float | None:
        return self.finished_on_time / self.finished if self.finished else None

    @property
    def retreat_share(self) -> float | None:
        return self.retreat / self.pieces if self.pieces else None


@dataclass(frozen=True)
class Period:
    total: Summary
    by_furnace: dict[str, Summary]
    step: Step
    by_step: dict[date, Summary]  # by its first day, with the idle ones too


_SUMS = [field.name for field in fields(Summary)]
_FREQUENCIES: dict[Step, str] = {"day": "D", "week": "W", "month": "M"}


def usual_periods(history: tuple[Record, ...], today: date) -> dict[str, tuple[date, date]]:
    """Each with its first and last day. The one to begin with comes first: it has results, if there are any."""
    monday, month = today - timedelta(today.weekday()), today.replace(day=1)
    days = [record.charge.end.date() for record in history] or [today]
    recent, whole = (today - timedelta(27), today), (min(days), max(days))
    periods = {
        tr("Last 4 weeks"): recent,
        tr("This week"): (monday, monday + timedelta(6)),
        tr("Last week"): (monday - timedelta(7), monday - timedelta(1)),
        tr("This month"): (month, (month + timedelta(31)).replace(day=1) - timedelta(1)),
        tr("Last month"): ((month - timedelta(1)).replace(day=1), month - timedelta(1)),
        tr("This year"): (date(today.year, 1, 1), date(today.year, 12, 31)),
        tr("All results"): whole,
    }
    return periods if recent[0] <= whole[1] <= today else {tr("All results"): whole} | periods


def period_of(history: tuple[Record, ...], first: date, last: date, furnace: str | None = None) -> Period:
    """Of the charges that came out from the first day to the last, both included. `history` is the whole of it."""
    step: Step = "day" if last - first <= timedelta(31) else "week" if last - first <= timedelta(200) else "month"
    chosen = [
        (record, finished)
        for record, finished in with_finished_pieces(history)
        if first <= record.charge.end.date() <= last and furnace in (None, record.charge.furnace)
    ]
    records = [record for record, _ in chosen]
    sums = pandas.DataFrame([vars(_summary(*one)) for one in chosen], columns=_SUMS, dtype=float)
    furnaces = pandas.Index([record.charge.furnace for record in records])
    steps = pandas.DatetimeIndex([record.charge.end for record in records]).to_period(_FREQUENCIES[step])
    every_step = pandas.period_range(first, last, freq=_FREQUENCIES[step])
    by_furnace = sums.groupby(furnaces).sum()
    by_step = sums.groupby(steps).sum().reindex(every_step, fill_value=0)
    return Period(
        Summary(*sums.sum().tolist()),
        dict(zip(by_furnace.index, _summaries(by_furnace), strict=True)),
        step,
        dict(zip(every_step.start_time.date, _summaries(by_step), strict=True)),
    )


def _summaries(sums: pandas.DataFrame) -> list[Summary]:
    return [Summary(*row) for row in sums.to_numpy().tolist()]


def with_finished_pieces(history: tuple[Record, ...]) -> Iterator[tuple[Record, list[tuple[Outcome, int]]]]:
    """A casting is finished once. An added step finishes only those that were on their way to it when they passed."""
    added = {outcome.id for record in history for outcome in record.outcomes if outcome.added}
    on_their_way: Counter[str] = Counter()
    for record in sorted(history, key=lambda record: record.charge.end):
        finished = []
        for outcome in record.outcomes:
            if outcome.added:
                pieces = 0 if outcome.next_step else min(outcome.passed, on_their_way[outcome.order])
                on_their_way[outcome.order] = max(0, on_their_way[outcome.order] - pieces - outcome.scrapped)
                finished.append((outcome, pieces))
            elif outcome.next_step in added:
                on_their_way[outcome.order] += outcome.going_on
            elif not outcome.next_step:
                finished.append((outcome, outcome.passed))
        yield record, finished


def _summary(record: Record, finished: list[tuple[Outcome, int]]) -> Summary:
    outcomes, end = record.outcomes, record.charge.end
    last_steps = [(pieces, outcome.due) for outcome, pieces in finished if outcome.due]
    kg = sum(outcome.settled * outcome.weight_kg for outcome in outcomes)
    return Summary(
        charges=1,
        aborted=record.aborted,
        loaded_kg=record.kg,
        room_kg=record.room_kg,
        kg=kg,
        kwh=record.kwh,
        powered_kg=kg if record.power_kw else 0,
        money=record.money or 0,
        priced_kg=0 if record.money is None else kg,
        saved=record.energy.saved if record.energy else 0,
        priced=record.money is not None,
        pieces=sum(outcome.settled for outcome in outcomes),
        retreat=sum(outcome.retreat for outcome in outcomes),
        scrapped=sum(outcome.scrapped for outcome in outcomes),
        finished=sum(passed for passed, _ in last_steps),
        finished_on_time=sum(passed for passed, due in last_steps if end <= due),
    )
