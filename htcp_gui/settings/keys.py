"""The settings' keys in a planner's words. Their kinds, limits and defaults come from the model."""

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


FURNACE = (
    Key("name", "Name", "As it is on the board and the load sheets. Orders and charges follow a new name."),
    Key("capacity_kg", "Capacity", "The most that it takes, baskets and spacers included.", "weight"),
    Key("tare_kg", "Tare", "Baskets and spacers. They take capacity and are no load.", "weight"),
    Key("min_load_kg", "Minimum load", "The least weight of castings that is worth a charge.", "weight"),
    Key("volume_m3", "Volume", "Its room, for lines that state a piece volume.", "volume", empty="No limit"),
    Key(
        "temperature_min_c",
        "Lowest temperature",
        "The lowest set point that it holds.",
        "temperature",
        empty="No limit",
    ),
    Key(
        "temperature_max_c",
        "Highest temperature",
        "The highest set point that it holds.",
        "temperature",
        empty="No limit",
    ),
    Key(
        "uniformity_c",
        "Uniformity (±)",
        "From its survey. The set point stays this far inside a line's limits.",
        "degrees",
    ),
    Key("heating_c_per_h", "Heating rate", "How fast it heats a load from cold.", "rate", empty="Takes no time"),
    Key(
        "cooling_c_per_h",
        "Cooling rate",
        "For furnace cooling only, down to 300 °C (572 °F).",
        "rate",
        empty="Takes no time",
    ),
    Key("handling_h", "Handling", "Loading and unloading, for each charge.", "hours"),
    Key(
        "power_kw",
        "Power",
        tr_noop("Its average draw while it runs, or while it heats if the next is given."),
        unit="kW",
    ),
    Key(
        "hold_power_kw",
        tr_noop("Power to hold"),
        tr_noop("Its draw at temperature. Furnace cooling and handling then draw nothing."),
        unit="kW",
        empty=tr_noop("The same"),
    ),
    Key("last_family", "Last family", "What it ran last, for the first changeover.", empty="None"),
)
HEAT = (
    Key(
        "idle_cooling_c_per_h",
        "Cools when empty",
        "Read it off a recorder chart. A charge waits until it is cool enough.",
        "rate",
        empty="Cold at once",
    ),
    Key(
        "heat_kept",
        "Heat kept",
        "From 0 to 1: the share left once a cold load is in. It needs the rate above. If in doubt, 0.",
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
    Key("name", "Name", "Water tank, Crane… It gets a lane of its own in the timetable."),
    Key(
        "busy_h",
        "Busy for",
        "From one charge coming out to the next: the quench and the bath's cooling down, or the lift.",
        "hours",
    ),
)
TARIFF = (
    Key("name", "Name", tr_noop("Electricity, Gas…")),
    Key(
        "price",
        tr_noop("Price of a kWh"),
        tr_noop("Such as 0.18, with fees and taxes. It counts whenever no period or dated price does."),
    ),
)
PAYS = Key("tariff", tr_noop("Tariff"), tr_noop("What its energy costs. The prices are under Tariffs."))
PERIOD = (Key("from", "From"), Key("to", "To"), Key("price", tr_noop("Price of a kWh")))
SURCHARGE = (
    Key(
        "surcharge",
        tr_noop("Surcharge"),
        tr_noop("For each kWh, on top of a dated price: grid fees, levies and your supplier's margin."),
    ),
)
CURRENCY = Key("currency", tr_noop("Currency"), tr_noop("It is written after each sum. Nothing is converted."))
SHIFT = (Key("from", "From"), Key("to", "To"))
DOWNTIME = (Key("from", "From"), Key("to", "Until", empty="No known end"))
CHANGEOVER = (
    Key("from", "From family", empty="(no family)"),
    Key("to", "To family", empty="(no family)"),
    Key("hours", "Time", measure="hours"),
    Key("cost", "Cost", unit="points"),
)
RECIPE = (
    Key("name", "Grade", "A line with this grade or recipe name, and no temperature, takes these steps."),
    Key(
        "treatment_code",
        "Treatment code",
        "As your orders have it: N, SR, Q+T. Needed where a grade has several recipes.",
        empty="Any that spells the steps",
    ),
    Key("other_names", "Other names", "What else your orders call this grade, with ; between: A216 WCB; 1.0619"),
)
PLANNING = (
    Key(
        "max_spread_c",
        "Temperature spread",
        "How far apart the lines of a charge may be, where they state no limits.",
        "degrees",
    ),
    Key(
        "horizon_days",
        "Plan ahead for",
        "Every charge is loaded within this time. With no limit, lateness does not count.",
        unit="days",
        empty="No limit",
    ),
    Key(
        "light_charges",
        "Light charges",
        "Whether a charge may be under the minimum load, to get out a line that is due within the plan.",
        choices={"never": "Never", "when_due": "When a line is due"},
    ),
    Key("min_hold_h", "Shortest hold", "For a line that states no hold of its own.", "hours"),
    Key(
        "hold_h_per_25mm", "Hold by section", "For each 25 mm (about an inch), where that makes a longer hold.", "hours"
    ),
    Key(
        "hold_step_min",
        "Round holds up to",
        "With 15, a hold of 3 h 5 min runs for 3 h 15 min, unless a line may not be held so long.",
        unit="min",
        empty="Not rounded",
    ),
    Key(
        "set_point_step_c",
        "Round set points to",
        "A set point at the edge of what its lines allow moves inwards: with 5 °C, from 922 to 925 °C.",
        "degrees",
        empty="Not rounded",
    ),
    Key(
        "light_spare_days",
        "Light charges wait, with",
        "In a furnace with time to spare, a light charge waits for more castings. It keeps these days in hand.",
        unit="days in hand",
        empty="They run at once",
    ),
    Key(
        "temper_gap_max_h",
        "Temper within",
        "After a hardening or a quench, where the temper states no maximum gap of its own.",
        "hours",
        empty="No limit",
    ),
    Key(
        "testing_days",
        "Testing takes",
        "From the last furnace to delivery. Planning aims so much sooner. A recipe or an order may state its own.",
        unit="working days",
        empty="No time",
    ),
    Key(
        "bulk_kg_per_m3",
        "Weight in a box",
        "For furnaces with a hearth. A casting with no dimensions is taken as a cube of this density. Lower is safer.",
        "density",
    ),
    Key(
        "time_zone",
        "Time zone",
        "So that a charge gets its full hold on the night that the clocks change. Type a city, such as Berlin.",
        empty="The clocks never change",
    ),
    Key("start", "Plan starts", "A fixed moment to plan from. For daily work, leave it empty.", empty="Now"),
    Key("charges", "Number of charges", "Exactly so many, or as many as can be made.", empty="As the cost decides"),
)
COST = (
    Key(
        "unused_per_tonne",
        "Empty room",
        "For each tonne (2,205 lb) of capacity left unused. Higher gives fuller charges.",
        unit="points",
    ),
    Key(
        "underload_per_tonne",
        "A small charge",
        "For each tonne under half full, or under the minimum load. Higher shares loads more evenly.",
        unit="points",
    ),
    Key(
        "mismatch",
        "Off temperature",
        "For each line, times the square of the °C between it and the set point.",
        unit="points",
    ),
    Key(
        "waiting",
        "Left waiting",
        "For each line in no charge: in full if due tomorrow, less if later, more if overdue.",
        unit="points",
    ),
    Key(
        "backlog_per_tonne",
        "Weight left waiting",
        "For each tonne in no charge, however far off it is due. Higher works further ahead.",
        unit="points",
    ),
    Key(
        "left_due",
        "Due, and left out",
        "For each line that is due within the plan and has pieces waiting.",
        unit="points",
    ),
    Key("late_line", "A late line", "Once for each line that is late, however little.", unit="points"),
    Key("late_per_day", "Each day late", "For each day that a line is late.", unit="points"),
    Key("late_per_tonne", "A late tonne", "Once for each tonne that becomes late, so big orders count.", unit="points"),
    Key("late_per_tonne_day", "Each day, by weight", "For each day that a tonne is late.", unit="points"),
    Key(
        "overdue_growth",
        "Long overdue",
        "How fast a further day gains in points as an order gets older. Higher takes the oldest first.",
    ),
    Key("per_kwh", "Energy", "For each kWh. Higher gives fewer and shorter runs.", unit="points"),
    Key(
        "per_money",
        tr_noop("Energy bill"),
        tr_noop("For each unit of money, on top of Energy. The tick under Tariffs sets both, so a kWh counts once."),
        unit="points",
    ),
    Key(
        "split",
        "A split line",
        "For each extra place that a line's pieces are in. Higher keeps lines whole.",
        unit="points",
    ),
    Key(
        "test_lot",
        "Test bars",
        "For each further charge that a heat is spread over, as each needs its own bars. Above 0, such as 0.3, plans "
        "keep a heat together, and the load sheets list the heats whose bars go in. It stays whatever the aim.",
        unit="points",
    ),
)
SHOP = (
    Key("name", "Shop name", "Printed on the load sheets."),
    Key(
        "units",
        "Units",
        "For the table, the board, the sheets and the exports. Values are converted, and stay what they are.",
        choices={"metric": "kg, °C and mm", "imperial": "lb, °F and inches"},
    ),
    Key("logo", tr_noop("Logo"), tr_noop("Printed on the heat-treatment record. It is kept in the project.")),
    Key("paper", "Paper", "For load sheets and reports.", choices={"A4": "A4", "Letter": "Letter"}),
    Key(
        "language",
        tr_noop("Language of the sheets"),
        tr_noop("For load sheets, run lists and heat-treatment records, on every PC."),
    ),
    Key("sheets_folder", "Folder for released sheets", "Releasing a charge puts its PDF here.", empty="None"),
)
IGA = (
    Key("population", "Population", "Chromosomes in each generation."),
    Key("generations", "Generations", "For each candidate set. The article gives no figure."),
    Key("crossover_rate", "Crossover rate", "The chance that two parents are crossed, from 0 to 1."),
    Key("mutation_rate", "Mutation rate", "The chance that a stretch of a child is reversed, from 0 to 1."),
    Key("annealing_start", "Annealing start", "The first temperature of the rule that lets in a worse child."),
    Key("annealing_rate", "Annealing rate (λ)", "That temperature is multiplied by this in each generation."),
    Key(
        "reset_after",
        "Reset after",
        "With no new best for so long, the weaker chromosomes are drawn anew.",
        unit="generations",
    ),
    Key("w_variance", "w1", "The weight of temperature variance in the fitness."),
    Key("w_unused", "w2", "The weight of unused capacity."),
    Key("w_urgency", "w3", "The weight of the urgency term."),
    Key("window_step_c", "Window step", "How far the temperature window moves between candidate sets.", "degrees"),
    Key("sets_per_group", "Sets kept (R)", "The best candidate sets that are searched in each group."),
    Key(
        "fitness",
        "Fitness",
        "The article's tables and its printed formula do not agree.",
        choices={"tables": "As in its tables", "printed": "As printed"},
    ),
)
