"""The settings' keys in a planner's words. Their kinds, limits and defaults come from the model.

The words are English here, and are translated where they are shown.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from htcp_engine.text.translation import tr_noop
from htcp_engine.text.units import Measure


@dataclass(frozen=True)
class Key:
    name: str
    label: str
    help: str = ""
    measure: Measure | None = None
    unit: str = ""  # for one that is the same in every shop
    empty: str = ""  # what it means to leave it empty
    choices: Mapping[str, str] = field(default_factory=dict)
    names: Mapping[str, str] = field(default_factory=dict)  # further choices, which are not translated


_POINTS = tr_noop("points")

FURNACE = (
    Key(
        "name",
        tr_noop("Name"),
        tr_noop("As it is on the board and the load sheets. Orders and charges follow a new name."),
    ),
    Key("capacity_kg", tr_noop("Capacity"), tr_noop("The most that it takes, baskets and spacers included."), "weight"),
    Key("tare_kg", tr_noop("Tare"), tr_noop("Baskets and spacers. They take capacity and are no load."), "weight"),
    Key(
        "min_load_kg",
        tr_noop("Minimum load"),
        tr_noop("The least weight of castings that is worth a charge."),
        "weight",
    ),
    Key(
        "volume_m3",
        tr_noop("Volume"),
        tr_noop("Its room, for lines that state a piece volume."),
        "volume",
        empty=tr_noop("No limit"),
    ),
    Key(
        "temperature_min_c",
        tr_noop("Lowest temperature"),
        tr_noop("The lowest set point that it holds."),
        "temperature",
        empty=tr_noop("No limit"),
    ),
    Key(
        "temperature_max_c",
        tr_noop("Highest temperature"),
        tr_noop("The highest set point that it holds."),
        "temperature",
        empty=tr_noop("No limit"),
    ),
    Key(
        "uniformity_c",
        tr_noop("Uniformity (±)"),
        tr_noop("From its survey. The set point stays this far inside a line's limits."),
        "degrees",
    ),
    Key(
        "heating_c_per_h",
        tr_noop("Heating rate"),
        tr_noop("How fast it heats a load from cold."),
        "rate",
        empty=tr_noop("Takes no time"),
    ),
    Key(
        "cooling_c_per_h",
        tr_noop("Cooling rate"),
        tr_noop("For furnace cooling only, down to 300 °C (572 °F)."),
        "rate",
        empty=tr_noop("Takes no time"),
    ),
    Key("handling_h", tr_noop("Handling"), tr_noop("Loading and unloading, for each charge."), "hours"),
    Key(
        "power_kw",
        tr_noop("Power"),
        tr_noop("Its average draw while it runs. With a power to hold, its draw while it heats."),
        unit="kW",
    ),
    Key(
        "hold_power_kw",
        tr_noop("Power to hold"),
        tr_noop("Its draw at temperature. Furnace cooling and handling then draw nothing."),
        unit="kW",
        empty=tr_noop("The same"),
    ),
    Key(
        "last_family",
        tr_noop("Last family"),
        tr_noop("What it ran last, for the first changeover."),
        empty=tr_noop("None"),
    ),
)
HEAT = (
    Key(
        "idle_cooling_c_per_h",
        tr_noop("Cools when empty"),
        tr_noop("Read it off a recorder chart. A charge waits until it is cool enough."),
        "rate",
        empty=tr_noop("Cold at once"),
    ),
    Key(
        "heat_kept",
        tr_noop("Heat kept"),
        tr_noop("From 0 to 1: the share left once a cold load is in. It needs the rate above. If in doubt, 0."),
    ),
)
SURVEY = (
    Key("survey_date", tr_noop("Surveyed on"), tr_noop("Each charge's record keeps this date, as it was then.")),
    Key(
        "survey_valid_months",
        tr_noop("Months valid"),
        tr_noop("You are warned two weeks before it lapses, and on releasing a charge that ends after."),
    ),
)
EQUIPMENT = (
    Key("name", tr_noop("Name"), tr_noop("Water tank, Crane… It gets a lane of its own in the timetable.")),
    Key(
        "busy_h",
        tr_noop("Busy for"),
        tr_noop("From one charge coming out to the next: the quench and the bath's cooling down, or the lift."),
        "hours",
    ),
)
TARIFF = (
    Key("name", tr_noop("Name"), tr_noop("Electricity, Gas…")),
    Key(
        "price",
        tr_noop("Price of a kWh"),
        tr_noop("Such as 0.18, with fees and taxes. It counts whenever no period or dated price does."),
    ),
)
PAYS = Key("tariff", tr_noop("Tariff"), tr_noop("What its energy costs. The prices are under Tariffs."))
PERIOD = (Key("from", tr_noop("From")), Key("to", tr_noop("To")), Key("price", tr_noop("Price of a kWh")))
SURCHARGE = (
    Key(
        "surcharge",
        tr_noop("Surcharge"),
        tr_noop("For each kWh, on top of a dated price: grid fees, levies and your supplier's margin."),
    ),
)
CURRENCY = Key("currency", tr_noop("Currency"), tr_noop("It is written after each sum. Nothing is converted."))
SHIFT = (Key("from", tr_noop("From")), Key("to", tr_noop("To")))
DOWNTIME = (Key("from", tr_noop("From")), Key("to", tr_noop("Until"), empty=tr_noop("No known end")))
CHANGEOVER = (
    Key("from", tr_noop("From family"), empty=tr_noop("(no family)")),
    Key("to", tr_noop("To family"), empty=tr_noop("(no family)")),
    Key("hours", tr_noop("Time taken"), measure="hours"),
    Key("cost", tr_noop("Cost"), unit=_POINTS),
)
RECIPE = (
    Key(
        "name",
        tr_noop("Grade"),
        tr_noop("A line with this grade or recipe name, and no temperature, takes these steps."),
    ),
    Key(
        "treatment_code",
        tr_noop("Treatment code"),
        tr_noop("As your orders have it: N, SR, Q+T. Needed where a grade has several recipes."),
        empty=tr_noop("Any that spells the steps"),
    ),
    Key(
        "other_names",
        tr_noop("Other names"),
        tr_noop("What else your orders call this grade, with ; between: A216 WCB; 1.0619"),
    ),
)
PLANNING = (
    Key(
        "max_spread_c",
        tr_noop("Temperature spread"),
        tr_noop("How far apart the lines of a charge may be, where they state no limits."),
        "degrees",
    ),
    Key(
        "horizon_days",
        tr_noop("Plan ahead for"),
        tr_noop("Every charge is loaded within this time. With no limit, lateness does not count."),
        unit=tr_noop("days"),
        empty=tr_noop("No limit"),
    ),
    Key(
        "light_charges",
        tr_noop("Light charges"),
        tr_noop("Whether a charge may be under the minimum load, to get out a line that is due within the plan."),
        choices={"never": tr_noop("Never"), "when_due": tr_noop("When a line is due")},
    ),
    Key("min_hold_h", tr_noop("Shortest hold"), tr_noop("For a line that states no hold of its own."), "hours"),
    Key(
        "hold_h_per_25mm",
        tr_noop("Hold by section"),
        tr_noop("For each 25 mm (about an inch), where that makes a longer hold."),
        "hours",
    ),
    Key(
        "hold_step_min",
        tr_noop("Round holds up to"),
        tr_noop("With 15, a hold of 3 h 5 min runs for 3 h 15 min, unless a line may not be held so long."),
        unit="min",
        empty=tr_noop("Not rounded"),
    ),
    Key(
        "set_point_step_c",
        tr_noop("Round set points to"),
        tr_noop("A set point at the edge of what its lines allow moves inwards: with 5 °C, from 922 to 925 °C."),
        "degrees",
        empty=tr_noop("Not rounded"),
    ),
    Key(
        "light_spare_days",
        tr_noop("Light charges wait, with"),
        tr_noop(
            "In a furnace with time to spare, a light charge waits for more castings. It keeps these days in hand."
        ),
        unit=tr_noop("days in hand"),
        empty=tr_noop("They run at once"),
    ),
    Key(
        "temper_gap_max_h",
        tr_noop("Temper within"),
        tr_noop("After a hardening or a quench, where the temper states no maximum gap of its own."),
        "hours",
        empty=tr_noop("No limit"),
    ),
    Key(
        "testing_days",
        tr_noop("Testing takes"),
        tr_noop(
            "From the last furnace to delivery. Planning aims so much sooner. A recipe or an order may state its own."
        ),
        unit=tr_noop("working days"),
        empty=tr_noop("No time"),
    ),
    Key(
        "bulk_kg_per_m3",
        tr_noop("Weight in a box"),
        tr_noop(
            "For furnaces with a hearth. A casting with no dimensions is taken as a cube of this density. "
            "Lower is safer."
        ),
        "density",
    ),
    Key(
        "time_zone",
        tr_noop("Time zone"),
        tr_noop(
            "So that a charge gets its full hold on the night that the clocks change. Type a city, such as Berlin."
        ),
        empty=tr_noop("The clocks never change"),
    ),
    Key(
        "start",
        tr_noop("Plan starts"),
        tr_noop("A fixed moment to plan from. For daily work, leave it empty."),
        empty=tr_noop("Now"),
    ),
    Key(
        "charges",
        tr_noop("Number of charges"),
        tr_noop("Exactly so many, or as many as can be made."),
        empty=tr_noop("As the cost decides"),
    ),
)
COST = (
    Key(
        "unused_per_tonne",
        tr_noop("Empty room"),
        tr_noop("For each tonne (2,205 lb) of capacity left unused. Higher gives fuller charges."),
        unit=_POINTS,
    ),
    Key(
        "underload_per_tonne",
        tr_noop("A small charge"),
        tr_noop("For each tonne under half full, or under the minimum load. Higher shares loads more evenly."),
        unit=_POINTS,
    ),
    Key(
        "mismatch",
        tr_noop("Off temperature"),
        tr_noop("For each line, times the square of the °C between it and the set point."),
        unit=_POINTS,
    ),
    Key(
        "waiting",
        tr_noop("Left waiting"),
        tr_noop("For each line in no charge: in full if due tomorrow, less if later, more if overdue."),
        unit=_POINTS,
    ),
    Key(
        "backlog_per_tonne",
        tr_noop("Weight left waiting"),
        tr_noop("For each tonne in no charge, however far off it is due. Higher works further ahead."),
        unit=_POINTS,
    ),
    Key(
        "left_due",
        tr_noop("Due, and left out"),
        tr_noop("For each line that is due within the plan and has pieces waiting."),
        unit=_POINTS,
    ),
    Key("late_line", tr_noop("A late line"), tr_noop("Once for each line that is late, however little."), unit=_POINTS),
    Key("late_per_day", tr_noop("Each day late"), tr_noop("For each day that a line is late."), unit=_POINTS),
    Key(
        "late_per_tonne",
        tr_noop("A late tonne"),
        tr_noop("Once for each tonne that becomes late, so big orders count."),
        unit=_POINTS,
    ),
    Key(
        "late_per_tonne_day",
        tr_noop("Each day, by weight"),
        tr_noop("For each day that a tonne is late."),
        unit=_POINTS,
    ),
    Key(
        "overdue_growth",
        tr_noop("Long overdue"),
        tr_noop("How fast a further day gains in points as an order gets older. Higher takes the oldest first."),
    ),
    Key("per_kwh", tr_noop("Energy"), tr_noop("For each kWh. Higher gives fewer and shorter runs."), unit=_POINTS),
    Key(
        "per_money",
        tr_noop("Energy bill"),
        tr_noop("For each unit of money, on top of Energy. The tick under Tariffs sets both, so a kWh counts once."),
        unit=_POINTS,
    ),
    Key(
        "split",
        tr_noop("A split line"),
        tr_noop("For each extra place that a line's pieces are in. Higher keeps lines whole."),
        unit=_POINTS,
    ),
    Key(
        "test_lot",
        tr_noop("Test bars"),
        tr_noop(
            "For each further charge that a heat is spread over, as each needs its own bars. Above 0, such as 0.3, "
            "plans keep a heat together, and the load sheets list the heats whose bars go in. "
            "It stays whatever the aim."
        ),
        unit=_POINTS,
    ),
)
SHOP = (
    Key("name", tr_noop("Shop name"), tr_noop("Printed on the load sheets.")),
    Key(
        "units",
        tr_noop("Units"),
        tr_noop("For the table, the board, the sheets and the exports. Values are converted, and stay what they are."),
        choices={"metric": tr_noop("kg, °C and mm"), "imperial": tr_noop("lb, °F and inches")},
    ),
    Key("logo", tr_noop("Logo"), tr_noop("Printed on the heat-treatment record. It is kept in the project.")),
    Key("paper", tr_noop("Paper"), tr_noop("For load sheets and reports."), names={"A4": "A4", "Letter": "Letter"}),
    Key(
        "language",
        tr_noop("Language of the sheets"),
        tr_noop("For load sheets, run lists and heat-treatment records, on every PC."),
    ),
    Key(
        "sheets_folder",
        tr_noop("Folder for released sheets"),
        tr_noop("Releasing a charge puts its PDF here."),
        empty=tr_noop("None"),
    ),
)
IGA = (
    Key("population", tr_noop("Population"), tr_noop("Chromosomes in each generation.")),
    Key("generations", tr_noop("Generations"), tr_noop("For each candidate set. The article gives no figure.")),
    Key("crossover_rate", tr_noop("Crossover rate"), tr_noop("The chance that two parents are crossed, from 0 to 1.")),
    Key(
        "mutation_rate",
        tr_noop("Mutation rate"),
        tr_noop("The chance that a stretch of a child is reversed, from 0 to 1."),
    ),
    Key(
        "annealing_start",
        tr_noop("Annealing start"),
        tr_noop("The first temperature of the rule that lets in a worse child."),
    ),
    Key(
        "annealing_rate",
        tr_noop("Annealing rate (λ)"),
        tr_noop("That temperature is multiplied by this in each generation."),
    ),
    Key(
        "reset_after",
        tr_noop("Reset after"),
        tr_noop("With no new best for so long, the weaker chromosomes are drawn anew."),
        unit=tr_noop("generations"),
    ),
    Key("w_variance", "w1", tr_noop("The weight of temperature variance in the fitness.")),
    Key("w_unused", "w2", tr_noop("The weight of unused capacity.")),
    Key("w_urgency", "w3", tr_noop("The weight of the urgency term.")),
    Key(
        "window_step_c",
        tr_noop("Window step"),
        tr_noop("How far the temperature window moves between candidate sets."),
        "degrees",
    ),
    Key(
        "sets_per_group", tr_noop("Sets kept (R)"), tr_noop("The best candidate sets that are searched in each group.")
    ),
    Key(
        "fitness",
        tr_noop("Fitness"),
        tr_noop("The article's tables and its printed formula do not agree."),
        choices={"tables": tr_noop("As in its tables"), "printed": tr_noop("As printed")},
    ),
)
