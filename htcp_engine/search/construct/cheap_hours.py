"""Moves a plan's drafts into cheap hours. Each keeps its load, its furnace and its turn."""

from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import datetime
from itertools import groupby

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.rules.calendar import loading_for
from htcp_engine.rules.energy import run_money
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.placement import Times
from htcp_engine.rules.prices import cheap_hours_matter
from htcp_engine.rules.report import Report
from htcp_engine.rules.schedule import Schedule, in_running_order
from htcp_engine.rules.settling import last_timer, links, settle
from htcp_engine.search.construct.cheapest_timing import Limits, cheapest_times
from htcp_engine.search.construct.repair import new_breaches

_MOST_SWEEPS = 3  # over the furnaces, where one's times limit another's
_MOST_TRIES = 4
_REAL_GAIN = 0.01  # of the bill
_NOISE = 1e-9


def time_for_cheap_hours(
    evaluator: Evaluator, report: Report, staying: Sequence[Charge], hurry: Callable[[], bool]
) -> Report:
    """A plan that costs no more. Each furnace in turn gets its cheapest timing, with the others' times as they are."""
    settings = evaluator.settings
    names = [furnace.name for furnace in settings.furnaces if cheap_hours_matter(furnace, settings)]
    if not names:
        return report
    timing = _Timing(evaluator, report, staying, names)
    for _ in range(_MOST_SWEEPS if evaluator.followers or settings.equipment else 1):
        before = report
        # Checking the whole plan takes longer than timing a furnace, so that is done for each only if it must be.
        if together := timing.of(report, names, hurry):
            report = together
        else:
            for name in names:
                report = timing.of(report, [name], hurry) or report
        if report.cost >= before.cost - _NOISE * abs(before.cost):
            break
    return report


def time_again(
    evaluator: Evaluator, report: Report, keep: Sequence[Charge], seen: Sequence[Charge], hurry: Callable[[], bool]
) -> Report:
    """The drafts that the planner has `seen` at their times move only for a real gain, as after new prices.

    One that was dropped at a time of the planner's choice stays there.
    """
    calm = time_for_cheap_hours(evaluator, report, (*keep, *seen), hurry)
    chosen = (charge for charge in seen if charge.not_before and not charge.filling)
    free = time_for_cheap_hours(evaluator, calm, (*keep, *chosen), hurry)
    is_real = calm.terms["bill"] - free.terms["bill"] > _REAL_GAIN * abs(calm.terms["bill"])
    return free if is_real else calm


def without_needless_timers(evaluator: Evaluator, report: Report, keep: Sequence[Charge]) -> Report:
    """No draft goes on waiting for cheap hours once its tariff is flat, or the bill no longer counts."""
    flat = {name for name, one in evaluator.furnaces.items() if not cheap_hours_matter(one, evaluator.settings)}
    places = {_place(charge) for charge in keep}
    needless = {id(c) for c in report.charges if c.timer and c.furnace in flat and not _stays(c, places)}
    if not needless:
        return report
    charges = [replace(charge, timer=None) if id(charge) in needless else charge for charge in report.charges]
    unmoved, sooner = evaluator.evaluate(charges), evaluator.evaluate(_settled(evaluator, charges, places))
    return unmoved if new_breaches(sooner, unmoved) or not sooner.late <= unmoved.late else sooner


class _Timing:
    def __init__(
        self, evaluator: Evaluator, report: Report, staying: Sequence[Charge], priced: Collection[str]
    ) -> None:
        self._evaluator, self._last = evaluator, last_timer(evaluator, report.charges)
        # One that breaks a rule is in a place that `solve` chose for the least harm, such as a temper that is overdue.
        troubled = (report.charges[breach.charge] for breach in report.breaches if breach.charge is not None)
        self._places, self._priced = {_place(charge) for charge in (*staying, *troubled)}, priced

    def of(self, report: Report, furnaces: Collection[str], hurry: Callable[[], bool]) -> Report | None:
        """None if it would cost more or break a rule, as it may where several steps of a route share a furnace."""
        charges = list(report.charges)
        schedule = Schedule(self._evaluator, charges)
        for name in furnaces:
            if hurry():
                break
            for positions in list(self._rows(schedule, name)):
                self._retime(schedule, charges, name, positions, hurry)
        if charges == list(report.charges):
            return report
        for _ in range(_MOST_TRIES):
            trial = self._evaluator.evaluate(_settled(self._evaluator, charges, self._places))
            is_cheap = trial.cost <= report.cost + _NOISE * sum(map(abs, report.terms.values()))
            if is_cheap and not new_breaches(trial, report):
                return trial
            # A draft may have slid into equipment that another has given up, and so upset those behind it.
            kept = {_place(charge) for charge in trial.charges}
            slid = (c for c in charges if c.timer != c.start and c.furnace in self._priced and _place(c) not in kept)
            if (first := min(slid, key=lambda charge: charge.loaded, default=None)) is None:
                break
            charges = [replace(first, timer=first.start) if charge is first else charge for charge in charges]
        return None

    def _rows(self, schedule: Schedule, furnace: str) -> Iterator[range]:
        """The positions of the drafts between two charges that stay."""
        lane = schedule.lanes[furnace]
        for stays, row in groupby(range(len(lane)), lambda position: _stays(lane[position].charge, self._places)):
            if not stays:
                first, *others = row
                yield range(first, first + len(others) + 1)

    def _retime(
        self, schedule: Schedule, charges: list[Charge], furnace: str, positions: range, hurry: Callable[[], bool]
    ) -> None:
        old = [schedule.lanes[furnace][position].charge for position in positions]
        turns = {id(charge): turn for turn, charge in enumerate(old)}
        found = cheapest_times(schedule, furnace, positions, self._limits(charges, turns), self._last, hurry)
        if found is None:
            return
        new: list[Charge] = []
        ahead = schedule.lanes[furnace][positions.start - 1].charge if positions.start else None
        for charge, (start, end, waits) in zip(old, found, strict=True):
            new.append(ahead := self._timed(charge, start, end, waits, ahead))
        for charge in old:
            schedule.remove(charge)
        for position, charge in zip(positions, new, strict=True):
            schedule.add(charge, position)
        charges[:] = [new[turns[id(charge)]] if id(charge) in turns else charge for charge in charges]

    def _limits(self, charges: Sequence[Charge], turns: dict[int, int]) -> list[Limits]:
        """What the routes ask of each draft of a row. Of two steps within it, the first keeps its end if it must."""
        limits = [Limits() for _ in turns]
        for spec, arrival, visit in links(self._evaluator, charges):
            source = None if arrival.charge is None else turns.get(id(charges[arrival.charge]))
            taker = turns.get(id(charges[visit.charge]))
            within = source is not None and taker is not None
            if within and not spec.gap_min and spec.gap_max is None:
                continue
            if taker is not None:
                limits[taker].loaded_from.append(arrival.end + spec.gap_min)
                limits[taker].start_by.extend([] if spec.gap_max is None else [arrival.end + spec.gap_max])
            if source is not None:
                limits[source].end_by.append(arrival.end if within else visit.loaded - spec.gap_min)
                if spec.gap_max is not None:
                    limits[source].end_from.append(arrival.end if within else visit.start - spec.gap_max)
        return limits

    def _timed(self, charge: Charge, start: datetime, end: datetime, waits: bool, ahead: Charge | None) -> Charge:
        """One that only follows another into cheap hours gets a timer too, to stay in them if that one goes."""
        evaluator = self._evaluator
        load = evaluator.load_of(charge)
        loaded = loading_for(load.furnace, start, evaluator.horizon)
        timer = start if waits else None
        if not waits and ahead and not any(s.line.after or s.line.id in evaluator.followers for s, _ in load.contents):
            sooner = Times(ahead.start, ahead.start, ahead.start + (end - start))
            now, then = (run_money(load, at, evaluator.settings) or 0 for at in (Times(loaded, start, end), sooner))
            timer = start if then - now > _NOISE * abs(then) else ahead.timer
        if timer != start and (start, end) == (charge.start, charge.end) and not (ahead and ahead.end > charge.loaded):
            loaded = charge.loaded
        timed = replace(charge, loaded=loaded, start=start, end=end, timer=timer)
        return charge if timed == charge else timed


def _settled(evaluator: Evaluator, charges: Sequence[Charge], places: Collection[object]) -> tuple[Charge, ...]:
    """As the board would time them. The charges that stay come back as they are."""
    pins = {id(c): replace(c, state="pinned") for c in charges if _stays(c, places) and not c.fixed}
    originals = {id(pins[id(charge)]): charge for charge in charges if id(charge) in pins}
    settled = settle(evaluator, in_running_order(pins.get(id(charge), charge) for charge in charges))
    return tuple(originals.get(id(charge), charge) for charge in settled)


def _stays(charge: Charge, places: Collection[object]) -> bool:
    return charge.fixed or _place(charge) in places


def _place(charge: Charge) -> tuple[object, ...]:
    return charge.furnace, charge.loaded, charge.start, charge.pieces
