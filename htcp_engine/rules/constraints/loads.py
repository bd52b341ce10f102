"""Rules about what a charge holds, whenever it runs."""

import math
from collections.abc import Iterator
from typing import Any

from htcp_engine.model.settings import Settings
from htcp_engine.model.words import Word
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.constraints.rule import REFUSE, Rule, always, where
from htcp_engine.rules.load import Load, is_central
from htcp_engine.rules.placement import Placement
from htcp_engine.rules.spec import EPS
from htcp_engine.text.message import message

_NOT_STATED = message("mixed.not_stated", "not stated")
_NONE = message("mixed.none", "none")


def _on_hold(load: Load, settings: Settings) -> Iterator[Breach]:
    for spec, _ in load.contents:
        if spec.line.on_hold:
            yield Breach("on_hold", message("on_hold", "{line} is on hold.", line=spec.line.id), spec.line.id)


ON_HOLD = Rule(
    id="on_hold",
    active=where(message("feature.on_hold", "lines on hold"), lambda p: any(line.on_hold for line in p.lines)),
    board=REFUSE,
    spoils=True,
    of_load=_on_hold,
)


def _mixed(load: Load, settings: Settings) -> Iterator[Breach]:
    for spec, _ in load.contents:
        line = spec.line
        if line.cooling != load.cooling:
            said = message(
                "mixed.cooling",
                "{line} needs {own} cooling, not {other}.",
                line=line.id,
                own=Word("cooling", line.cooling),
                other=Word("cooling", load.cooling),
            )
        elif line.treatment != load.treatment:
            said = message(
                "mixed.treatment",
                "{line}'s treatment is {own}; the charge's is {other}.",
                line=line.id,
                own=Word("treatment", line.treatment) if line.treatment else _NOT_STATED,
                other=Word("treatment", load.treatment) if load.treatment else _NONE,
            )
        elif line.family != load.family:
            said = message(
                "mixed.family",
                "{line}'s family is {own}; the charge's is {other}.",
                line=line.id,
                own=Word("family", line.family) if line.family else _NOT_STATED,
                other=Word("family", load.family) if load.family else _NONE,
            )
        else:
            continue
        yield Breach("mixed", said, line.id)


MIXED = Rule(
    id="mixed",
    active=always(message("feature.mixed", "coolings, treatments and families")),
    board=REFUSE,
    spoils=True,
    of_load=_mixed,
)


def _furnace(load: Load, settings: Settings) -> Iterator[Breach]:
    furnace = load.furnace
    if load.contents and not furnace.offers(load.cooling):
        said = message(
            "furnace.cooling",
            "{furnace} has no {cooling} cooling.",
            furnace=furnace.name,
            cooling=Word("cooling", load.cooling),
        )
        yield Breach("furnace", said)
    for spec, _ in load.contents:
        line = spec.line
        if line.furnaces and furnace.name not in line.furnaces:
            said = message(
                "furnace.not_allowed",
                "{line} may use only {allowed:or}, not {furnace}.",
                line=line.id,
                allowed=line.furnaces,
                furnace=furnace.name,
            )
            yield Breach("furnace", said, line.id)


FURNACE = Rule(
    id="furnace",
    active=always(message("feature.furnace", "the furnaces that a line may use")),
    board=REFUSE,
    spoils=True,
    of_load=_furnace,
)


def _temperature(load: Load, settings: Settings) -> Iterator[Breach]:
    units, furnace = settings.units, load.furnace
    if not load.contents:
        return
    if load.low <= load.high + EPS:
        if not load.low - EPS <= load.set_point_c <= load.high + EPS:
            said = message(
                "temperature.set_point",
                "The set point, {set_point:temperature}, is outside {band:band}.",
                set_point=load.set_point_c,
                band=(load.low, load.high),
                units=units,
            )
            yield Breach("temperature", said)
        return
    hot = max((spec for spec, _ in load.contents), key=lambda spec: spec.band(furnace)[0])
    cool = min((spec for spec, _ in load.contents), key=lambda spec: spec.band(furnace)[1])
    facts: dict[str, Any] = {
        "hot": hot.line.id,
        "cool": cool.line.id,
        "furnace": furnace.name,
        "low": load.low,
        "high": load.high,
    }
    line = hot.line
    if hot.band(furnace)[0] < load.low:
        line = cool.line
        said = message(
            "temperature.furnace_too_hot",
            "{cool} takes at most {high:temperature}; {furnace} runs no cooler than {low:temperature}.",
            units=units,
            **facts,
        )
    elif cool.band(furnace)[1] > load.high:
        said = message(
            "temperature.furnace_too_cool",
            "{hot} needs at least {low:temperature}; {furnace} reaches only {high:temperature}.",
            units=units,
            **facts,
        )
    elif hot is cool:
        said = message(
            "temperature.narrow",
            "{hot}'s range, {band:band}, is too narrow for {furnace}'s ±{uniformity:degrees}.",
            band=(hot.low, hot.high),
            uniformity=furnace.uniformity_c,
            units=units,
            **facts,
        )
    else:
        said = message(
            "temperature.apart",
            "{hot} needs at least {low:temperature}; {cool} takes at most {high:temperature}.",
            units=units,
            **facts,
        )
    yield Breach("temperature", said, line.id)


TEMPERATURE = Rule(
    id="temperature",
    active=always(message("feature.temperature", "temperature ranges")),
    board=REFUSE,
    spoils=True,
    of_load=_temperature,
)


def _central(placed: Placement) -> Iterator[Breach]:
    load, charge = placed.load, placed.charge
    if charge and not charge.typed and load.contents and load.is_whole:
        in_range = all(breach.kind != "temperature" for breach in load.breaches)
        if in_range and not is_central(load):
            said = message(
                "central",
                "The set point, {set_point:temperature}, is not the temperature of one of its lines.",
                set_point=load.set_point_c,
                units=placed.problem.settings.units,
            )
            yield Breach("central", said)


CENTRAL = Rule(
    id="central",
    active=always(message("feature.central", "the central casting")),
    board=REFUSE,
    spoils=False,
    of_placement=_central,
)


def _overload(load: Load, settings: Settings) -> Iterator[Breach]:
    units, furnace = settings.units, load.furnace
    if load.contents and load.grams > load.room_grams:
        limit = message("overload.capacity", "{furnace}'s capacity", furnace=furnace.name)
        if furnace.cooling_max_kg.get(load.cooling, math.inf) < furnace.capacity_kg:
            limit = message(
                "overload.tank",
                "{furnace}'s capacity for {cooling} cooling",
                furnace=furnace.name,
                cooling=Word("cooling", load.cooling),
            )
        facts: dict[str, Any] = {"load": load.kg, "over": (load.grams - load.room_grams) / 1000, "limit": limit}
        if furnace.tare_kg:
            said = message(
                "overload.weight_with_tare",
                "{load:weight} with {tare:weight} of baskets is {over:weight} over {limit}.",
                tare=furnace.tare_kg,
                units=units,
                **facts,
            )
        else:
            said = message("overload.weight", "{load:weight} is {over:weight} over {limit}.", units=units, **facts)
        yield Breach("overload", said)
    if furnace.volume_m3 is not None and load.volume_m3 > furnace.volume_m3 + EPS:
        said = message(
            "overload.volume",
            "The load takes {taken:volume}; {furnace} has room for {room:volume}.",
            taken=round(load.volume_m3, 9),
            furnace=furnace.name,
            room=furnace.volume_m3,
            units=units,
        )
        yield Breach("overload", said)


OVERLOAD = Rule(
    id="overload",
    active=always(message("feature.overload", "the furnaces' capacities")),
    board=REFUSE,
    spoils=True,
    by_amount=True,
    of_load=_overload,
)


def _fit(load: Load, settings: Settings) -> Iterator[Breach]:
    furnace, units = load.furnace, settings.units
    if load.layout or not (furnace.hearth_mm and load.contents):
        return
    facts: dict[str, Any] = {"furnace": furnace.name, "zone": furnace.hearth_mm, "units": units}
    too_large = [spec for spec, _ in load.contents if not spec.box.fits(furnace)]
    for spec in too_large:
        facts |= {"line": spec.line.id, "size": spec.box.sides}
        if any(spec.box.fits(other) for other in settings.furnaces):
            said = message(
                "fit.box", "{line}, {size:size}, does not fit the hearth of {furnace}, {zone:size}.", **facts
            )
        else:
            said = message(
                "fit.nowhere",
                "{line}, {size:size}, fits no furnace: it does not fit the hearth of {furnace}, {zone:size}.",
                **facts,
            )
        yield Breach("fit", said, spec.line.id)
    if not too_large:
        said = message(
            "fit",
            "The load does not fit the hearth of {furnace}, {zone:size}: no layout was found for its pieces, "
            "which cover {share:,} % of the floor area.",
            share=round(100 * load.floor_fill),
            **facts,
        )
        yield Breach("fit", said)


FIT = Rule(
    id="fit",
    active=where(message("feature.fit", "a hearth"), lambda p: any(f.hearth_mm for f in p.settings.furnaces)),
    board=REFUSE,
    spoils=True,
    by_amount=True,
    of_load=_fit,
)


def _light(load: Load, settings: Settings) -> Iterator[Breach]:
    furnace = load.furnace
    if not load.contents or load.grams >= load.least_grams or load.covered:
        return
    if settings.planning.light_charges == "when_due" and any(spec.due_by_horizon for spec, _ in load.contents):
        return
    if load.room_grams < load.least_grams:
        said = message(
            "light.tank",
            "{furnace} takes {room:weight} for {cooling} cooling: less than its minimum load, {least:weight}.",
            furnace=furnace.name,
            room=load.room_kg,
            cooling=Word("cooling", load.cooling),
            least=furnace.min_load_kg,
            units=settings.units,
        )
    else:
        said = message(
            "light",
            "{load:weight} is {short:weight} under {furnace}'s minimum load.",
            load=load.kg,
            short=furnace.min_load_kg - load.kg,
            furnace=furnace.name,
            units=settings.units,
        )
    yield Breach("light", said)


LIGHT = Rule(
    id="light",
    active=where(message("feature.light", "a minimum load"), lambda p: any(f.min_load_kg for f in p.settings.furnaces)),
    board=message("flag.light", "light"),
    spoils=False,
    of_load=_light,
)


def _hold(load: Load, settings: Settings) -> Iterator[Breach]:
    for spec, _ in load.contents:
        if spec.hold_max + EPS < load.hold_h:
            said = message(
                "hold",
                "{line} may be held for {most:hours} at most; the hold is {hold:hours}.",
                line=spec.line.id,
                most=spec.hold_max,
                hold=load.hold_h,
            )
            yield Breach("hold", said, spec.line.id)


HOLD = Rule(
    id="hold",
    active=where(message("feature.hold", "a longest hold"), lambda p: any(x.hold_max_h is not None for x in p.lines)),
    board=REFUSE,
    spoils=True,
    of_load=_hold,
)
