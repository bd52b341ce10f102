"""One furnace load, apart from when it runs: its figures and its programme."""

import math
from dataclasses import dataclass
from datetime import datetime

from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import Furnace, Settings, grams
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.room import Room
from htcp_engine.rules.spec import EPS, Spec, whole_minutes

AMBIENT_C = 20
UNLOAD_C = 300  # furnace cooling is controlled down to here

Contents = tuple[tuple[Spec, int], ...]


@dataclass(slots=True, eq=False)
class Load:
    furnace: Furnace
    listed: tuple[Pieces, ...]  # what it was asked to hold
    contents: Contents  # those of them that are among the lines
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
    def is_whole(self) -> bool:
        """Whether every line that it lists is known, so that its figures can be trusted."""
        return len(self.contents) == len(self.listed)

    @property
    def pieces(self) -> tuple[Pieces, ...]:
        if self.is_whole:
            return self.listed
        return tuple(Pieces(spec.line.id, n) for spec, n in self.contents)

    @property
    def room(self) -> Room:
        """What is left."""
        return Room(self.room_grams - self.grams, (self.furnace.volume_m3 or math.inf) - self.volume_m3)

    @property
    def least_grams(self) -> int:
        return grams(self.furnace.min_load_kg)

    @property
    def light_below_kg(self) -> float:
        """The minimum load. Where the tank takes less than that, it is the same share of what the tank takes."""
        if self.room_grams >= self.least_grams:
            return self.furnace.min_load_kg
        return self.furnace.min_load_kg * self.room_grams / self.furnace.room_grams("")

    @property
    def light(self) -> bool:
        """Whether a planner would call it so, though a line that is due may excuse it."""
        return self.grams < grams(self.light_below_kg)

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


def make_load(furnace: Furnace, listed: tuple[Pieces, ...], contents: Contents, set_point: float | None) -> Load:
    """Not yet checked: get one from `Instance.load`."""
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
    return Load(
        furnace=furnace,
        listed=listed,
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


def is_central(load: Load) -> bool:
    """Rule 4: whether the set point is that of one of its lines."""
    centres = (min(max(spec.line.temperature_c, load.low), load.high) for spec, _ in load.contents)
    return any(abs(centre - load.set_point_c) < EPS for centre in centres)
