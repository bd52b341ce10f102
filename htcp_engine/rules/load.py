"""One furnace load, apart from when it runs: its figures, its programme, and rules 2 to 7."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from htcp_engine.model.settings import Furnace, Settings, grams
from htcp_engine.model.units import duration
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.spec import EPS, Spec, whole_minutes

AMBIENT_C = 20
UNLOAD_C = 300  # furnace cooling is controlled down to here

Contents = tuple[tuple[Spec, int], ...]


@dataclass(slots=True, eq=False)
class Load:
    furnace: Furnace
    contents: Contents
    cooling: str
    treatment: str
    family: str
    grams: int
    room_grams: int
    volume_m3: float
    low: float  # the common range of set points; empty where low > high
    high: float
    set_point_c: float
    central: str
    hold_h: float
    heating_c_per_h: float  # infinite where nothing limits it
    heating_h: float
    cooling_h: float
    minutes: int  # from start to end
    ready: datetime | None
    breaches: tuple[Breach, ...] = ()

    @property
    def kg(self) -> float:
        return self.grams / 1000

    @property
    def room_kg(self) -> float:
        return self.room_grams / 1000

    @property
    def fill(self) -> float:
        return self.grams / self.room_grams

    @property
    def light(self) -> bool:
        """Below the minimum load, whether or not a line that is due excuses it."""
        return self.grams < grams(self.furnace.min_load_kg)

    @property
    def kwh(self) -> float:
        return self.furnace.power_kw * self.minutes / 60

    @property
    def variance(self) -> float:
        """Of the lines' temperatures. Here and in the urgency term a line counts once."""
        soaks = [spec.line.temperature_c for spec, _ in self.contents] or [0]
        mean = sum(soaks) / len(soaks)
        return sum((soak - mean) ** 2 for soak in soaks) / len(soaks)

    @property
    def urgency_term(self) -> float:
        return math.sqrt(sum(spec.urgency**-2 for spec, _ in self.contents)) / max(1, len(self.contents))

    def fitness(self, settings: Settings) -> float:
        """The article's measure of one charge, as its tables have it."""
        iga = settings.iga
        penalty = iga.w_variance * self.variance + iga.w_unused * (1 - self.fill) + iga.w_urgency * self.urgency_term
        return 1 / max(penalty, EPS)


def squared_miss(contents: Contents, set_point: float) -> float:
    return sum(n / spec.line.quantity * (spec.line.temperature_c - set_point) ** 2 for spec, n in contents)


def common_range(furnace: Furnace, contents: Contents) -> tuple[float, float]:
    low = -math.inf if furnace.temperature_min_c is None else furnace.temperature_min_c
    high = math.inf if furnace.temperature_max_c is None else furnace.temperature_max_c
    for spec, _ in contents:
        own_low, own_high = spec.band(furnace)
        low, high = max(low, own_low), min(high, own_high)
    return low, high


def set_points(furnace: Furnace, contents: Contents) -> list[float]:
    """Those that rule 4 allows, least mismatch first; of two as good, the cooler."""
    low, high = common_range(furnace, contents)
    centres = {min(max(spec.line.temperature_c, low), high) for spec, _ in contents}
    return sorted(centres, key=lambda centre: (round(squared_miss(contents, centre), 6), centre))


def make_load(furnace: Furnace, contents: Contents, set_point: float | None, settings: Settings) -> Load:
    specs = [spec for spec, _ in contents]
    low, high = common_range(furnace, contents)
    point = set_point if set_point is not None else next(iter(set_points(furnace, contents)), AMBIENT_C)

    def distance(spec: Spec) -> tuple[float, float]:
        soak = spec.line.temperature_c
        return abs(min(max(soak, low), high) - point), abs(soak - point)

    central = min(specs, key=distance, default=None)
    cooling, treatment, family = specs[0].line.kind if specs else ("", "", "")
    hold = max((spec.hold for spec in specs), default=0)
    rate = min((furnace.heating_c_per_h or math.inf, *(spec.heating_max for spec in specs)))
    heating_h = (point - AMBIENT_C) / rate
    cooling_h = max(0, point - UNLOAD_C) / (furnace.cooling_c_per_h or math.inf) if cooling == "furnace" else 0
    load = Load(
        furnace=furnace,
        contents=contents,
        cooling=cooling,
        treatment=treatment,
        family=family,
        grams=sum(spec.grams * n for spec, n in contents),
        room_grams=furnace.room_grams(cooling),
        volume_m3=sum(spec.line.volume_m3 * n for spec, n in contents),
        low=low,
        high=high,
        set_point_c=point,
        central=central.line.id if central else "",
        hold_h=hold,
        heating_c_per_h=rate,
        heating_h=heating_h,
        cooling_h=cooling_h,
        minutes=whole_minutes(furnace.handling_h + hold + heating_h + cooling_h),
        ready=max((spec.ready for spec in specs if spec.ready), default=None),
    )
    if specs:
        checks = (_mixture, _suits_furnace, _temperature, _weight, _hold)
        load.breaches = tuple(breach for check in checks for breach in check(load, settings))
    return load


def is_central(load: Load) -> bool:
    """Rule 4: whether the set point is that of one of its lines."""
    centres = (min(max(spec.line.temperature_c, load.low), load.high) for spec, _ in load.contents)
    return any(abs(centre - load.set_point_c) < EPS for centre in centres)


def _mixture(load: Load, settings: Settings) -> Iterator[Breach]:
    for spec, _ in load.contents:
        line = spec.line
        if line.on_hold:
            yield Breach("on_hold", f"{line.id} is on hold.", line.id)
        if line.cooling != load.cooling:
            yield Breach("mixed", f"{line.id} needs {line.cooling} cooling, not {load.cooling}.", line.id)
        elif line.treatment != load.treatment:
            own, other = line.treatment or "not stated", load.treatment or "none"
            yield Breach("mixed", f"{line.id}'s treatment is {own}; the charge's is {other}.", line.id)
        elif line.family != load.family:
            own, other = line.family or "not stated", load.family or "none"
            yield Breach("mixed", f"{line.id}'s family is {own}; the charge's is {other}.", line.id)


def _suits_furnace(load: Load, settings: Settings) -> Iterator[Breach]:
    furnace = load.furnace
    if not furnace.offers(load.cooling):
        yield Breach("furnace", f"{furnace.name} has no {load.cooling} cooling.")
    for spec, _ in load.contents:
        if spec.line.furnaces and furnace.name not in spec.line.furnaces:
            allowed = " or ".join(spec.line.furnaces)
            yield Breach("furnace", f"{spec.line.id} may use only {allowed}, not {furnace.name}.", spec.line.id)


def _temperature(load: Load, settings: Settings) -> Iterator[Breach]:
    units, furnace = settings.units, load.furnace
    if load.low <= load.high + EPS:
        if not load.low - EPS <= load.set_point_c <= load.high + EPS:
            band = units.band(load.low, load.high)
            yield Breach("temperature", f"The set point, {units.temperature(load.set_point_c)}, is outside {band}.")
        return
    hot = max((spec for spec, _ in load.contents), key=lambda spec: spec.band(furnace)[0])
    cool = min((spec for spec, _ in load.contents), key=lambda spec: spec.band(furnace)[1])
    low, high = units.temperature(load.low), units.temperature(load.high)
    if hot.band(furnace)[0] < load.low:
        text, line = f"{cool.line.id} takes at most {high}; {furnace.name} runs no cooler than {low}.", cool.line
    elif cool.band(furnace)[1] > load.high:
        text, line = f"{hot.line.id} needs at least {low}; {furnace.name} reaches only {high}.", hot.line
    elif hot is cool:
        band, spread = units.band(hot.low, hot.high), units.text("degrees", furnace.uniformity_c)
        text, line = f"{hot.line.id}'s range, {band}, is too narrow for {furnace.name}'s ±{spread}.", hot.line
    else:
        text, line = f"{hot.line.id} needs at least {low}; {cool.line.id} takes at most {high}.", hot.line
    yield Breach("temperature", text, line.id)


def _weight(load: Load, settings: Settings) -> Iterator[Breach]:
    units, furnace = settings.units, load.furnace
    if load.grams > load.room_grams:
        by_tank = furnace.cooling_max_kg.get(load.cooling, math.inf) < furnace.capacity_kg
        limit = f"{furnace.name}'s capacity" + (f" for {load.cooling} cooling" if by_tank else "")
        tare = f" with {units.weight(furnace.tare_kg)} of baskets" if furnace.tare_kg else ""
        over = units.weight((load.grams - load.room_grams) / 1000)
        yield Breach("overload", f"{units.weight(load.kg)}{tare} is {over} over {limit}.")
    if furnace.volume_m3 is not None and load.volume_m3 > furnace.volume_m3 + EPS:
        taken, room = units.text("volume", load.volume_m3, 3), units.text("volume", furnace.volume_m3, 3)
        yield Breach("overload", f"The load takes {taken}; {furnace.name} has room for {room}.")
    excused = settings.planning.light_charges == "when_due" and any(spec.due_by_horizon for spec, _ in load.contents)
    if load.light and not excused:
        short = units.weight(furnace.min_load_kg - load.kg)
        yield Breach("light", f"{units.weight(load.kg)} is {short} under {furnace.name}'s minimum load.")


def _hold(load: Load, settings: Settings) -> Iterator[Breach]:
    for spec, _ in load.contents:
        if spec.hold_max + EPS < load.hold_h:
            most, hold = duration(spec.hold_max), duration(load.hold_h)
            yield Breach("hold", f"{spec.line.id} may be held for {most} at most; the hold is {hold}.", spec.line.id)
