"""The shop: its furnaces, rules, cost weights and recipes. Field names are the keys of the TOML file."""

from datetime import date, datetime, time
from typing import Annotated, Literal, get_args

from msgspec import Meta, field
from msgspec.structs import force_setattr, replace

from htcp_engine.model.clock import as_stated, clock_type, zone_names
from htcp_engine.model.columns import MOST_HOURS, MOST_TESTING_DAYS, Cell
from htcp_engine.model.value import Value, each_of
from htcp_engine.text.units import IMPERIAL, METRIC, Units

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
COOLINGS = ("air", "furnace", "oil", "water")

Name = Annotated[str, Meta(min_length=1)]
Weight = Annotated[float, Meta(ge=0, le=1e15)]
Amount = Annotated[float, Meta(ge=0, le=1e9)]
Positive = Annotated[float, Meta(gt=0, le=1e9)]
Rate = Annotated[float, Meta(ge=0.1, le=1e9)]
Hours = Annotated[float, Meta(ge=0, le=MOST_HOURS)]
Degrees = Annotated[float, Meta(ge=0, le=10_000)]
Share = Annotated[float, Meta(ge=0, le=1)]
Count = Annotated[int, Meta(ge=1, le=1_000_000)]
Side = Annotated[float, Meta(ge=1, le=100_000)]
Price = Annotated[float, Meta(ge=-1e9, le=1e9)]  # of a kWh
Moment = datetime  # on the wall clock. Only in the repeated hour does a file give it an offset from UTC
Clock = Annotated[time, Meta(tz=False)]
Assumable = Literal[
    "capacity_kg",
    "tare_kg",
    "min_load_kg",
    "temperature_max_c",
    "uniformity_c",
    "heating_c_per_h",
    "cooling_c_per_h",
    "handling_h",
    "power_kw",
    "idle_cooling_c_per_h",
    "clearance_mm",
    "tiers",
    "cooling",
    "cooling_max_kg",
    "shifts",
]


class Planning(Value, frozen=True):
    max_spread_c: Degrees
    start: Moment | None = None
    charges: Annotated[int, Meta(ge=0, le=1_000_000)] | None = None
    horizon_days: Annotated[float, Meta(gt=0, le=36_500)] | None = None
    light_charges: Literal["never", "when_due"] = "never"
    min_hold_h: Hours = 2
    hold_h_per_25mm: Annotated[float, Meta(ge=0, le=100)] = 1
    light_spare_days: Annotated[int, Meta(ge=0, le=30)] | None = None
    temper_gap_max_h: Annotated[float, Meta(gt=0, le=MOST_HOURS)] | None = None
    bulk_kg_per_m3: Annotated[float, Meta(ge=1, le=25_000)] = 1500
    time_zone: Name | None = None  # None: the clocks never change
    hold_step_min: Annotated[int, Meta(ge=0, le=1440)] | None = None
    set_point_step_c: Annotated[float, Meta(ge=0, le=1000)] | None = None
    testing_days: Annotated[int, Meta(ge=0, le=MOST_TESTING_DAYS)] | None = None


class Cost(Value, frozen=True):
    unused_per_tonne: Weight = 2
    mismatch: Weight = 0.0002
    waiting: Weight = 3
    late_per_day: Weight = 0
    late_line: Weight = 0
    left_due: Weight = 0
    per_kwh: Weight = 0
    split: Weight = 0
    backlog_per_tonne: Weight = 0
    late_per_tonne: Weight = 0
    late_per_tonne_day: Weight = 0
    overdue_growth: Annotated[float, Meta(ge=0, le=1000)] = 0
    underload_per_tonne: Weight = 0
    test_lot: Weight = 0
    per_money: Weight = 0


class Shift(Value, frozen=True):
    """An `end` at or before `begin` is on the next day."""

    days: Annotated[tuple[Weekday, ...], Meta(min_length=1)]
    begin: Clock = field(name="from")
    end: Clock = field(name="to")


class Downtime(Value, frozen=True):
    """With no `end`, the furnace is down until further notice."""

    begin: Moment = field(name="from")
    end: Moment | None = field(name="to", default=None)


class InUse(Downtime, frozen=True):
    """Only in a problem, never in a shop's own settings: the furnace was taken by charges that are now history."""


class Period(Shift, frozen=True):
    """Hours of the week that have a price of their own."""

    price: Price


class DatedPrice(Value, frozen=True):
    begin: Moment = field(name="from")
    end: Moment = field(name="to")
    price: Price


class Tariff(Value, frozen=True):
    """A dated price wins over the periods, and the first period that fits wins over `price`."""

    name: Name
    price: Price
    periods: tuple[Period, ...] = ()
    prices: tuple[DatedPrice, ...] = ()
    surcharge: Price = 0  # on each dated price: the grid's fees and taxes, which a market's price lacks


class Furnace(Value, frozen=True):
    name: Name
    capacity_kg: Positive
    min_load_kg: Amount = 0
    tare_kg: Amount = 0
    volume_m3: Positive | None = None
    temperature_min_c: Degrees | None = None
    temperature_max_c: Degrees | None = None
    uniformity_c: Degrees = 0
    cooling: Annotated[tuple[Name, ...], Meta(min_length=1)] | None = None  # None: any
    cooling_max_kg: dict[str, Positive] = {}
    heating_c_per_h: Rate | None = None
    cooling_c_per_h: Rate | None = None
    handling_h: Hours = 0
    power_kw: Amount = 0
    last_family: str = ""
    shifts: Annotated[tuple[Shift, ...], Meta(min_length=1)] | None = None  # None: always manned
    downtime: tuple[Downtime, ...] = ()
    hearth_mm: tuple[Side, Side, Side] | None = None  # the working zone: length from the door, width, height
    clearance_mm: Annotated[float, Meta(ge=0, le=10_000)] = 0
    tiers: Annotated[int, Meta(ge=1, le=50)] = 1
    tier_max_kg: Positive | None = None  # on each tier above the floor
    idle_cooling_c_per_h: Rate | None = None  # None: it is cold as soon as a charge is out
    heat_kept: Share = 0
    survey_date: date | None = None
    survey_valid_months: Annotated[int, Meta(ge=1, le=120)] | None = None
    hold_power_kw: Amount | None = None  # None: it draws `power_kw` from start to end
    tariff: Name | None = None
    assumed: tuple[Assumable, ...] = ()  # the keys that have typical values, which the shop has yet to confirm

    def offers(self, cooling: str) -> bool:
        return self.cooling is None or cooling in self.cooling

    def room_grams(self, cooling: str) -> int:
        """What the castings of one charge may weigh."""
        return grams(min(self.capacity_kg, self.cooling_max_kg.get(cooling, self.capacity_kg))) - grams(self.tare_kg)


class Equipment(Value, frozen=True):
    """A quench tank, a crane or a crew, which a charge needs as it ends."""

    name: Name
    furnaces: Annotated[tuple[Name, ...], Meta(min_length=1)]
    busy_h: Annotated[float, Meta(gt=0, le=MOST_HOURS)]
    cooling: Annotated[tuple[Name, ...], Meta(min_length=1)] | None = None  # None: every cooling
    assumed: tuple[Literal["busy_h"], ...] = ()

    def serves(self, furnace: str, cooling: str) -> bool:
        return furnace in self.furnaces and (self.cooling is None or cooling in self.cooling)


class Changeover(Value, frozen=True):
    before: str = field(name="from")
    after: str = field(name="to")
    hours: Hours = 0
    cost: Weight = 0


class Recipe(Value, frozen=True):
    name: Name
    steps: Annotated[tuple[dict[str, Cell], ...], Meta(min_length=1)]
    example: bool = False  # shipped with the template, and not yet checked against the shop's procedures
    treatment_code: str = ""  # tells the recipes of one grade apart: N, SR, Q+T
    other_names: tuple[Name, ...] = ()  # what else the grade is called: "A216 WCB", "1.0619"
    usual: bool = False  # of its grade's recipes, the one for a row with no treatment code
    any_grade: bool = False  # its treatment code serves every grade that has no recipe of its own for that code


class Iga(Value, frozen=True):
    """The article's parameters, with its values."""

    population: Annotated[int, Meta(ge=2, le=10_000)] = 40
    generations: Count = 500
    crossover_rate: Share = 0.8
    mutation_rate: Share = 0.05
    annealing_start: Weight = 2000
    annealing_rate: Share = 0.95
    reset_after: Count = 20
    w_variance: Weight = 0.002
    w_unused: Weight = 2
    w_urgency: Weight = 8
    window_step_c: Annotated[float, Meta(ge=0.1, le=10_000)] = 10
    sets_per_group: Count = 5
    fitness: Literal["tables", "printed"] = "tables"


class Shop(Value, frozen=True):
    """How things are shown and printed. None of it changes a plan."""

    name: str = ""
    units: Literal["metric", "imperial"] = "metric"
    paper: Literal["A4", "Letter"] = "A4"
    sheets_folder: str = ""  # where releasing a charge puts its PDF
    logo: Annotated[str, Meta(max_length=1_000_000)] = ""  # for the heat-treatment record: a PNG in Base64
    currency: Annotated[str, Meta(max_length=12)] = ""
    language: Annotated[str, Meta(max_length=35)] = ""  # of what is printed: a locale such as de. Empty: English


class Settings(Value, frozen=True):
    planning: Planning
    furnaces: Annotated[tuple[Furnace, ...], Meta(min_length=1)] = field(name="furnace")
    cost: Cost = Cost()
    changeovers: tuple[Changeover, ...] = field(name="changeover", default=())
    recipes: tuple[Recipe, ...] = field(name="recipe", default=())
    iga: Iga = Iga()
    shop: Shop = Shop()
    equipment: tuple[Equipment, ...] = ()
    tariffs: tuple[Tariff, ...] = field(name="tariff", default=())

    def __post_init__(self) -> None:
        """Its times are put on the shop's clock. What is wrong with them is left for the checks to name."""
        zone = self.planning.time_zone if self.planning.time_zone in zone_names() else None
        if (start := self.planning.start) and (read := as_stated(start, zone)) is not start:
            force_setattr(self, "planning", replace(self.planning, start=read))
        force_setattr(self, "furnaces", each_of(self.furnaces, lambda furnace: _on_clock(furnace, zone)))
        force_setattr(self, "tariffs", each_of(self.tariffs, lambda tariff: _prices_on_clock(tariff, zone)))

    def tariff_of(self, furnace: Furnace) -> Tariff | None:
        return next((tariff for tariff in self.tariffs if tariff.name == furnace.tariff), None)

    @property
    def has_tariff(self) -> bool:
        return any(furnace.tariff for furnace in self.furnaces)

    @property
    def units(self) -> Units:
        return IMPERIAL if self.shop.units == "imperial" else METRIC

    @property
    def coolings(self) -> tuple[str, ...]:
        """The four usual ones, and any medium that a furnace names."""
        added = (name for f in self.furnaces for name in (*(f.cooling or ()), *f.cooling_max_kg))
        return tuple(dict.fromkeys((*COOLINGS, *added)))

    @property
    def has_hearth(self) -> bool:
        return any(furnace.hearth_mm for furnace in self.furnaces)


def _on_clock(furnace: Furnace, zone: str | None) -> Furnace:
    def read(stop: Downtime) -> Downtime:
        begin, end = as_stated(stop.begin, zone), stop.end and as_stated(stop.end, zone)
        return stop if begin is stop.begin and end is stop.end else replace(stop, begin=begin, end=end)

    downtime = each_of(furnace.downtime, read)
    return furnace if downtime is furnace.downtime else replace(furnace, downtime=downtime)


def _prices_on_clock(tariff: Tariff, zone: str | None) -> Tariff:
    usual = clock_type(zone)

    def read(dated: DatedPrice) -> DatedPrice:
        if type(dated.begin) is type(dated.end) is usual:  # there may be a year of quarter-hours
            return dated
        begin, end = as_stated(dated.begin, zone), as_stated(dated.end, zone)
        return dated if begin is dated.begin and end is dated.end else replace(dated, begin=begin, end=end)

    prices = each_of(tariff.prices, read)
    return tariff if prices is tariff.prices else replace(tariff, prices=prices)


def grams(kg: float) -> int:
    return round(kg * 1000)
