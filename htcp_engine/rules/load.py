"""One furnace load, apart from when it runs: its figures and its programme."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine.model.charge import Charge, Layout, Pieces
from htcp_engine.model.settings import Furnace, Settings, grams
from htcp_engine.rules.box import boxes_of, floor_area
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.formulas import (
    AMBIENT_C,
    EPS,
    Programme,
    cooling_hours,
    hold_hours,
    is_better_set_point,
    mismatch,
    offered_set_point,
    overlap,
    powered_minutes,
    programme_minutes,
    strictest,
)
from htcp_engine.rules.free_floor import FreeFloor
from htcp_engine.rules.laying_out import stays
from htcp_engine.rules.layout import Contents as Contents
from htcp_engine.rules.layout import PlacedBox, by_tier, placed_boxes, stack_height
from htcp_engine.rules.packing import COVERED
from htcp_engine.rules.programme import Segment, furnace_programme, heating_segments
from htcp_engine.rules.room import Room
from htcp_engine.rules.spec import Spec


class Draw(NamedTuple):
    """A steady power, between so many minutes after the programme's start."""

    begin: float
    end: float
    kw: float

    @property
    def kwh(self) -> float:
        return self.kw * (self.end - self.begin) / 60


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
    step_c: float  # of round set points, or 0
    central: str
    programme: Programme
    minutes: int  # from start to end
    ready: datetime | None
    layout: Layout = ()  # a true one. Empty with no hearth, or where none was found
    breaches: tuple[Breach, ...] = ()
    _floor: FreeFloor | None = None

    @property
    def hold_h(self) -> float:
        return hold_hours(self.programme)

    @property
    def heating_c_per_h(self) -> float:
        """Infinite where nothing limits it."""
        return self.programme.heating_c_per_h

    @property
    def heating(self) -> list[Segment]:
        return heating_segments([self.programme, *(spec.programme for spec, _ in self.contents)], self.set_point_c)

    @property
    def heating_h(self) -> float:
        return sum(segment.hours for segment in self.heating)

    @property
    def cooling_h(self) -> float:
        return cooling_hours(self.programme, self.set_point_c)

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
    def boxes(self) -> list[PlacedBox]:
        return placed_boxes(self.furnace, self.contents, self.layout)

    @property
    def area(self) -> float:
        """Of its boxes, on whatever tier, in mm² with the clearance."""
        return sum(boxes_of(spec.line, n) * spec.box.area(self.furnace) for spec, n in self.contents)

    @property
    def covered(self) -> bool:
        """Rule 5: whether it takes so much of the hearth that it is never too light."""
        return bool(self.furnace.hearth_mm) and self.area >= COVERED * floor_area(self.furnace) - EPS

    @property
    def floor_fill(self) -> float:
        """The share of the floor that is used, tiers counted as far as there is height for them. 0 with no hearth."""
        furnace, boxes = self.furnace, self.boxes
        if not furnace.hearth_mm:
            return 0.0
        tiers = furnace.tiers
        if boxes:
            lowest = min(box.sides[2] for box in boxes) + furnace.clearance_mm
            more = int((furnace.hearth_mm[2] - stack_height(furnace, boxes) + EPS) // lowest)
            tiers = min(tiers, len(by_tier(boxes)) + more)
        return self.area / (floor_area(furnace) * tiers)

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
        if self.furnace.hearth_mm and not self._floor:
            self._floor = FreeFloor(self.furnace, self.contents, self.layout)
        return Room(self.room_grams - self.grams, (self.furnace.volume_m3 or math.inf) - self.volume_m3, self._floor)

    @property
    def least_grams(self) -> int:
        return grams(self.furnace.min_load_kg)

    @property
    def light_below_kg(self) -> float:
        return light_below_kg(self.furnace, self.cooling)

    @property
    def light(self) -> bool:
        """Whether a planner would call it so, though a line that is due may excuse it."""
        return self.grams < grams(self.light_below_kg) and not self.covered

    @property
    def kwh(self) -> float:
        """From cold."""
        return self.kwh_in(self.minutes)

    def kwh_in(self, minutes: float) -> float:
        if self.furnace.hold_power_kw is None:
            return self.furnace.power_kw * minutes / 60
        return sum([draw.kwh for draw in self.draws(minutes)])

    def draws(self, minutes: float) -> tuple[Draw, ...]:
        """Of a run that takes so long. What it takes more or less than from cold is heating."""
        furnace = self.furnace
        if furnace.hold_power_kw is None:
            return (Draw(0, minutes, furnace.power_kw),)
        heating, hold, cooling = powered_minutes(self.programme, self.set_point_c, minutes)
        return Draw(heating, hold, furnace.power_kw), Draw(hold, cooling, furnace.hold_power_kw)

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


def with_layout(charge: Charge, load: Load) -> Charge:
    """The charge with its load's layout. While that has none, or a row has a fault, the old one waits for the mend."""
    if load.layout == charge.layout or (load.furnace.hearth_mm and not (load.layout and load.is_whole)):
        return charge
    by_hand = charge.laid_by_hand and bool(load.layout) and stays(charge.layout, load.layout)
    return replace(charge, layout=load.layout, laid_by_hand=by_hand)


def light_below_kg(furnace: Furnace, cooling: str) -> float:
    """The minimum load. Where the tank takes less than that, it is the same share of what the tank takes."""
    if (room := furnace.room_grams(cooling)) >= grams(furnace.min_load_kg):
        return furnace.min_load_kg
    return furnace.min_load_kg * room / furnace.room_grams("")


def _soaks(contents: Contents) -> list[tuple[float, float]]:
    """Each line's share of itself, times its mismatch factor, and its temperature."""
    return [(n / spec.line.quantity * spec.line.mismatch_weight, spec.line.temperature_c) for spec, n in contents]


def squared_miss(contents: Contents, set_point: float) -> float:
    return sum(mismatch(share, soak, set_point) for share, soak in _soaks(contents))


def common_range(furnace: Furnace, contents: Contents) -> tuple[float, float]:
    low = -math.inf if furnace.temperature_min_c is None else furnace.temperature_min_c
    high = math.inf if furnace.temperature_max_c is None else furnace.temperature_max_c
    for spec, _ in contents:
        low, high = overlap(low, high, *spec.band(furnace))
    return low, high


def best_set_point(contents: Contents, low: float, high: float, step_c: float) -> float:
    """Of those that the lines offer within the common range, the one with the least mismatch."""
    soaks = _soaks(contents)
    shares = sum(share for share, _ in soaks)
    if not shares:
        return AMBIENT_C
    best, mean = math.inf, sum(share * soak for share, soak in soaks) / shares
    for point in {offered_set_point(soak, low, high, step_c) for _, soak in soaks}:
        if is_better_set_point(point, best, mean, shares):
            best = point
    return best


def make_load(
    furnace: Furnace, listed: tuple[Pieces, ...], contents: Contents, set_point: float | None, step_c: float
) -> Load:
    """Not yet checked: get one from `Instance.load`."""
    specs = [spec for spec, _ in contents]
    low, high = common_range(furnace, contents)
    point = set_point if set_point is not None else best_set_point(contents, low, high, step_c)

    def distance(spec: Spec) -> tuple[float, float]:
        soak = spec.line.temperature_c
        return abs(offered_set_point(soak, low, high, step_c) - point), abs(soak - point)

    central = min(specs, key=distance, default=None)
    cooling, treatment, family = specs[0].line.kind if specs else ("", "", "")
    programme = strictest([furnace_programme(furnace, cooling), *(spec.programme for spec in specs)])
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
        step_c=step_c,
        central=central.line.id if central else "",
        programme=programme,
        minutes=programme_minutes(programme, point),
        ready=max((spec.ready for spec in specs if spec.ready), default=None),
    )


def is_central(load: Load) -> bool:
    """Rule 4: whether the set point is that of one of its lines. In a kept charge, it need not be a round figure."""
    soaks, steps = [spec.line.temperature_c for spec, _ in load.contents], {load.step_c, 0}
    centres = (offered_set_point(soak, load.low, load.high, step) for soak in soaks for step in steps)
    return any(abs(centre - load.set_point_c) < EPS for centre in centres)
