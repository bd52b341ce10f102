"""Rules about when a charge runs. Where a breach says `until` or `end_from`, the schedule keeps the rule by waiting."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import InUse
from htcp_engine.rules.breach import NEVER, Breach
from htcp_engine.rules.calendar import downtime_within, first_unloading, next_in_shift
from htcp_engine.rules.constraints.rule import REFUSE, Rule, always, where
from htcp_engine.rules.heat import line_limit, loading_limit
from htcp_engine.rules.placement import Placement, programme_time
from htcp_engine.text.message import message


def _programme(placed: Placement) -> Iterator[Breach]:
    has, needs = placed.end - placed.start, programme_time(placed.load, placed.heat, placed.start)
    if has > needs:
        needs = min(has, programme_time(placed.load, None, placed.start))
    if has != needs and placed.load.is_whole:
        said = message(
            "programme.length", "It runs for {has:span}, but its programme takes {needs:span}.", has=has, needs=needs
        )
        yield Breach("programme", said)
    if placed.start < placed.loaded:
        yield Breach("programme", message("programme.early", "Its programme starts before it is loaded."))


PROGRAMME = Rule(
    id="programme",
    active=always(message("feature.programme", "the length of a programme")),
    board=REFUSE,
    spoils=False,
    of_placement=_programme,
)


def _busy(placed: Placement) -> Iterator[Breach]:
    furnace, taken, start = placed.load.furnace, placed.taken_from, placed.problem.start

    def not_free(until: datetime) -> Breach:
        said = message("busy", "{furnace} is not free until {until:when}.", furnace=furnace.name, until=until)
        return Breach("busy", said, until=until)

    if placed.free_from and taken < placed.free_from:
        yield not_free(placed.free_from + placed.changeover)
    elif taken < start and not (placed.charge and placed.charge.on_floor):
        until = start + placed.changeover
        yield Breach("busy", message("busy.start", "It can't be loaded before {until:when}.", until=until), until=until)
    if isinstance(stop := downtime_within(furnace, taken, placed.end), InUse) and stop.end:
        yield not_free(stop.end + placed.changeover)


BUSY = Rule(
    id="busy",
    active=always(message("feature.busy", "one charge at a time in a furnace")),
    board=REFUSE,
    spoils=False,
    of_placement=_busy,
)


def _downtime(placed: Placement) -> Iterator[Breach]:
    furnace = placed.load.furnace
    stop = downtime_within(furnace, placed.taken_from, placed.end)
    if stop and stop.end is None:
        said = message(
            "downtime.open",
            "{furnace} is down from {begin:when} until further notice.",
            furnace=furnace.name,
            begin=stop.begin,
        )
        yield Breach("downtime", said, until=NEVER)
    elif stop and stop.end and not isinstance(stop, InUse):
        said = message(
            "downtime",
            "{furnace} is down from {begin:when} to {end:when}.",
            furnace=furnace.name,
            begin=stop.begin,
            end=stop.end,
        )
        yield Breach("downtime", said, until=stop.end + placed.changeover)


DOWNTIME = Rule(
    id="downtime",
    active=where(message("feature.downtime", "downtime"), lambda p: any(f.downtime for f in p.settings.furnaces)),
    board=REFUSE,
    spoils=False,
    of_placement=_downtime,
)


def _not_ready(placed: Placement) -> Iterator[Breach]:
    if placed.load.ready and placed.load.ready > placed.loaded:
        for spec, _ in placed.load.contents:
            if spec.ready and spec.ready > placed.loaded:
                said = message(
                    "not_ready", "{line} is not ready until {ready:when}.", line=spec.line.id, ready=spec.ready
                )
                yield Breach("not_ready", said, spec.line.id, until=spec.ready)


NOT_READY = Rule(
    id="not_ready",
    active=where(message("feature.not_ready", "lines that are not ready"), lambda p: any(x.ready for x in p.lines)),
    board=REFUSE,
    spoils=False,
    of_placement=_not_ready,
)


def _horizon(placed: Placement) -> Iterator[Breach]:
    if placed.loaded >= placed.horizon:
        yield Breach(
            "horizon", message("horizon", "It is loaded after the plan's end, {end:when}.", end=placed.horizon)
        )


HORIZON = Rule(
    id="horizon",
    active=where(message("feature.horizon", "a horizon"), lambda p: p.settings.planning.horizon_days),
    board=message("flag.horizon", "past the end"),
    spoils=False,
    of_placement=_horizon,
)


def _shift(placed: Placement) -> Iterator[Breach]:
    load = placed.load
    if (manned := next_in_shift(load.furnace, placed.loaded)) != placed.loaded:
        said = message("shift.load", "Nobody is on shift to load it on {moment:when}.", moment=placed.loaded)
        yield Breach("shift", said, until=manned)
    if first_unloading(load.furnace, load.cooling, placed.end) != placed.end:
        said = message("shift.unload", "Nobody is on shift to unload it on {moment:when}.", moment=placed.end)
        yield Breach("shift", said)


def _has_shifts(problem: Problem) -> bool:
    return any(furnace.shifts for furnace in problem.settings.furnaces)


SHIFT = Rule(
    id="shift",
    active=where(message("feature.shift", "shifts"), _has_shifts),
    board=REFUSE,
    spoils=False,
    of_placement=_shift,
)


def _too_hot(placed: Placement) -> Iterator[Breach]:
    load, heat = placed.load, placed.heat
    if not heat or heat.celsius <= (limit := loading_limit(load)):
        return
    if (until := heat.cooled_to(load.furnace, limit)) <= max(placed.loaded, heat.since):
        return
    facts: dict[str, Any] = {"furnace": load.furnace.name, "limit": limit, "until": until}
    facts |= {"celsius": round(heat.at(load.furnace, placed.loaded)), "units": placed.problem.settings.units}
    sensitive = next((spec.line.id for spec, _ in load.contents if line_limit(spec.line) == limit), "")
    if sensitive:
        said = message(
            "too_hot.line",
            "{furnace} is still at {celsius:temperature}, and {line} goes in at no more than {limit:temperature}. "
            "It has cooled by {until:when}.",
            line=sensitive,
            **facts,
        )
    else:
        said = message(
            "too_hot",
            "{furnace} is still at {celsius:temperature}, above the set point of {limit:temperature}. "
            "It has cooled by {until:when}.",
            **facts,
        )
    yield Breach("too_hot", said, until=until)


TOO_HOT = Rule(
    id="too_hot",
    active=where(
        message("feature.too_hot", "furnaces that must cool between charges"),
        lambda problem: any(furnace.idle_cooling_c_per_h for furnace in problem.settings.furnaces),
    ),
    board=REFUSE,
    spoils=True,
    of_placement=_too_hot,
)


def _equipment(placed: Placement) -> Iterator[Breach]:
    if placed.uses:
        clashes = placed.uses.clashes(placed.load.furnace.name, placed.load.cooling, placed.end, placed.charge)
        for equipment, other, free in clashes:
            said = message(
                "equipment",
                "{equipment} is needed for the charge that comes out of {furnace} on {end:when}, "
                "and takes {busy:hours} from one charge to the next.",
                equipment=equipment.name,
                furnace=other.furnace,
                end=other.end,
                busy=equipment.busy_h,
            )
            yield Breach("equipment", said, end_from=free)


EQUIPMENT = Rule(
    id="equipment",
    active=where(message("feature.equipment", "shared tanks and cranes"), lambda problem: problem.settings.equipment),
    board=REFUSE,
    spoils=False,
    of_placement=_equipment,
)
