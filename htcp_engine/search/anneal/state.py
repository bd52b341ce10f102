"""The records that the compiled search works on.

Times are whole minutes from the plan's start. Records refer to each other by index, and NONE ends a list. A slot is
an index in `Search.charges`. A stamp is the number of a move: comparing it with the current one saves clearing flags.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from htcp_engine.rules.formulas import PROGRAMME_SIZE
from htcp_engine.search.jit.random import Random
from htcp_engine.search.jit.records import Records

NONE = -1
NEVER = 2**40  # minutes
DAY = 24 * 60
WEEK = 7 * DAY
BEFORE_MOVE, BEFORE_POLISH = 1, 2  # the rows of `Search.checkpoints` that an undo returns to

Indices = NDArray[np.int64]
StoredProgramme = Annotated[NDArray[np.float64], PROGRAMME_SIZE]  # read it with `loads.programme_of`


class Constants:
    """The settings that hold for every furnace."""

    horizon: int
    charges: int  # how many are asked for, or NONE
    unused_per_gram: float
    underload_per_gram: float
    mismatch: float
    set_point_step: float
    split: float
    change: float  # when replanning, the price of changing a draft of the original plan; else 0
    originals_until: int  # slots below this keep their identity when replanning, so are not reused
    has_routes: bool
    has_heat: bool  # a furnace stays hot between charges, or there is shared equipment
    longest_busy: int  # of any shared equipment; 0 where there is none
    test_lot: float
    has_hearths: bool
    has_timers: bool  # the price of some furnace's energy changes over time
    last_timer: int  # the latest start that is chosen for a price
    timer_share: float  # of the moves
    least_saving: float  # for which a programme starts later
    may_earn: bool  # a price is negative, so a plan that costs nothing may not be the best


class FurnaceRow:
    tag: int  # a random number, to hash a load by
    min_grams: int
    volume: float
    low: float
    high: float
    uniformity: float
    per_minute: float  # the cost of its energy; only an estimate if it is `metered`
    metered: bool  # it has a tariff or a power for holding, so its energy is priced with a charge's times
    tariff: int  # its row of `Search.price_weeks`
    power: float
    hold_power: float
    has_hold_power: bool
    has_timer: bool  # its price changes, so a programme may wait for cheap hours
    idle_cooling: float  # °C an hour; 0 where it is cold at once
    heating: float
    heat_kept: float  # 0 too where it saves no time
    has_shifts: bool
    downtimes_from: int  # its range of `Search.downtimes`
    downtimes_until: int


class DowntimeRow:
    begin: int
    end: int


class UseRow:
    """A finished charge at shared equipment."""

    end: int
    use: int


class EndingRow:
    """A charge's entry in the hash table of ends."""

    bucket: int
    next: int


class KindRow:
    """Lines that may share a charge. They stand together in `Search.lines`, by temperature and then by due date."""

    lines_from: int
    lines_until: int
    family: int
    furnace_cooled: bool  # so it needs nobody to unload it, and may end off shift
    waiting_until: int  # its lines with pieces waiting stand in `Search.waiting_lines` from `lines_from` to here


class ChangeoverRow:
    minutes: int
    cost: float


class LineRow:
    index: int
    tag: int  # as a furnace's
    kind: int
    quantity: int
    grams: int  # this, the volume and the costs are for one piece, except `left_due`
    volume: float
    share: float  # 1 / quantity
    mismatch_share: float  # that, times its mismatch factor
    temperature: float
    low: float
    high: float
    low_stated: bool  # the line states this limit, so the furnace's uniformity narrows it
    high_stated: bool
    only_holds: bool  # as most lines do, which allows short cuts
    together: bool  # all its pieces go into one charge
    excuses_light: bool  # it is due, so a charge with it may be under the minimum load
    programme: StoredProgramme
    load_max: float  # the hottest that the furnace may be as it goes in
    lot: int  # its test lot, or 0
    ready: int
    due: float
    late_once: float
    late_per_minute: float
    waiting_cost: float
    left_due: float
    prize: float  # the waiting cost that planning a piece saves, with the later steps of its route
    routed: bool  # it has a step before it or after it
    step: int  # how many steps of its route come before it
    before: int  # the line of the step before, or NONE
    follower: int
    has_before: bool  # also where the step before is finished
    lead: int  # an estimate of the minutes from the end of the step before to its own
    gap_min: int
    gap_max: int
    through_from: int  # its range of `Search.through`
    through_until: int
    through_pieces: int
    originals_from: int  # its range of `Search.originals`
    originals_until: int
    first_part: int
    waiting_place: int  # its index in `Search.waiting_lines`, or NONE
    usable: bool  # some furnace can take it
    places: int  # the number of charges that hold some of it
    pending: int  # stamp: it is in `Search.pending`
    ejected: int  # stamp
    unchecked: int  # stamp: it is in `Search.unchecked`


class PartRow:
    """Pieces of one line in one charge."""

    line: int
    charge: int
    pieces: int
    next: int  # in the charge
    previous: int
    next_of_line: int


class Batch:
    """Pieces at one end of a step of a route: coming out of the step before, or going into this one."""

    charge: int  # NONE: already through
    pieces: int
    time: int  # when they come out, or are loaded
    start: int


class ChargeRow:
    """Each furnace's charges form a doubly linked ring. Its head, pinned and empty, has the furnace's index."""

    index: int
    kind: int  # NONE: the slot holds no draft
    family: int
    furnace: int
    next: int
    previous: int
    stamp: int  # when it was last saved to the journal
    repacked: int  # stamp: its pieces changed
    pinned: bool
    excused: bool  # pinned, and its changeover does not fit even with no draft before it
    edited: bool  # its price and times are out of date
    stale: bool  # pieces have left, so its range and programme may be too strict
    queued: bool  # it is in `Search.queue`
    retimed: bool  # it is in `Search.retimed`
    routed: bool  # it holds a step of a route
    excuses_light: bool
    only_holds: bool  # all its lines
    bad_load: bool  # it breaks a rule on what a charge holds
    bad_time: bool  # a draft is past the horizon, or a pinned charge has lost its changeover
    short: bool  # pinned, and its programme has the wrong length in the first plan already
    needs_draft: bool  # pinned, and the pinned charge before it would leave the furnace too hot or too cold
    left_unsure: bool  # see `rules.heat.Heat`
    room: int  # grams
    grams: int
    volume: float
    hearth: float  # the sum of its pieces' `Search.hearth_shares`
    hearth_packed: float  # the same, when it was last laid out
    low: float
    high: float
    programme: StoredProgramme
    set_point: float
    typed: float  # the planner's set point, or NaN
    minutes: int  # the length of its programme from cold
    sooner: int  # by how much the furnace's heat shortens that
    most_saved: float  # these two are of its `HeadStart`
    rounding: float
    hottest: float  # that the furnace may be as it is loaded
    left_c: float  # the furnace's temperature after it
    left_since: int  # if it is pinned; a draft leaves that at its end
    use: int  # the shared equipment that it needs, as an index of `Search.busy`; 0 is none
    wanted_end: int  # the first end at which it found that equipment busy, or 0
    ready: int  # when the last of its lines is ready
    not_before: int  # the planner's earliest time to load it
    load_from: int  # the earliest loading that the steps before allow
    end_from: int  # the earliest end that keeps the maximum gap to the steps after
    timer: int  # the earliest start that was chosen for the sake of prices
    timed: bool  # the furnace is free before that
    loaded: int
    end: int
    free_at: int  # when the furnace is free again
    late_from: float  # for an end above this and up to the next, lateness costs `late_base` + `late_rate` × end
    late_until: float
    late_base: float
    late_rate: float
    load_cost: float
    time_cost: float
    original_furnace: int  # in the original plan, when replanning; else NONE
    original_loaded: int
    laid_furnace: int  # of the draft that this slot began with, and its range of `Search.laid`
    laid_from: int
    laid_until: int


class RunningTotals:
    """Kept up to date by every edit. An undo copies them back from a checkpoint."""

    cost: float
    cost_error: float  # compensated summation: weights may differ by fifteen orders of magnitude
    charges: int
    violations: int  # the number of `bad_load` and `bad_time` flags that are set
    slots: int  # that have ever been used
    free_slot: int  # the head of the list of slots to reuse
    saved: int  # the lengths of the journal's two lists
    transfers: int


class MoveContext:
    """What lasts for one move: the lengths of its work lists, and the options drawn for it."""

    stamp: int
    free_part: int
    parts: int  # that have ever been used
    edited: int  # the lengths of the lists of the same names
    pending: int
    unchecked: int
    queued: int
    retimed: int
    focus: int
    candidates: int
    same_kind: int
    arrivals: int
    loadings: int
    allowed: float  # the acceptance threshold: by how much the move may raise the cost
    local: bool  # lines are split only over charges that the move has repacked
    ejections: int  # how many more times a line may eject others to get in
    may_open: bool  # whether a line may be given a new charge
    may_pull: bool  # whether a step may go where the step before would have to be delayed
    route_delay: int  # by how much a line may delay a charge that holds steps of routes
    slack: int  # a later step is reinserted if its pieces arrive so many minutes outside its gaps
    closed_to: int  # a charge that may not be made longer or later again
    packs: bool  # whether the packer is asked about each insertion, and not only at the end
    hearth_fill: float  # if not, any hearth is taken to hold this share
    hearth_growth: float  # or so many times what it held before
    open_share: float  # the share of a new charge's fixed cost that its first line must pay for


class Incumbent:
    """The best plan that this search has had. Its drafts and parts are in `Search.best_charges` and `best_parts`."""

    cost: float
    cost_error: float
    missing: int  # charges, of the number asked for
    running_cost: float  # of its drafts, without what waits
    timed_cost: float  # of their energy, in the furnaces whose price changes
    charges: int
    parts: int


class Insertion:
    """A line that is about to be inserted. Those of higher rank go first."""

    line: int
    rank: float
    withdrawn: bool  # it was taken out again, to be inserted after the others


class Demand(NamedTuple):
    """So many pieces of a line need a charge that is loaded no sooner, and starts no later, than their route allows."""

    pieces: int
    load_from: int
    start_by: int


class Search(NamedTuple):
    """One plan under search, with its problem. Each thread has its own."""

    # The problem, up to `lines`. Replicas share these arrays, so no move may write to them.
    constants: Constants
    furnaces: Records[FurnaceRow]
    downtimes: Records[DowntimeRow]
    shift_weeks: Indices  # by week of the plan: the column of the next two at which it begins
    until_shift: NDArray[np.int16]  # minutes, by furnace and minute. Read them through `shifts.py`
    since_shift: NDArray[np.int16]
    price_weeks: Indices  # by tariff and week of the plan: where it begins in the next two. Read them through `bill.py`
    price_sums: NDArray[np.float64]  # the cost of a kW from the week's beginning to each minute
    until_next_price: NDArray[np.int16]
    changeovers: NDArray[np.void]  # by the family before and the family after
    room: Indices  # grams, by kind and furnace
    even_load: Indices  # likewise: the grams below which a charge pays for its underload
    furnace_programmes: NDArray[np.float64]  # by kind and furnace
    line_programmes: NDArray[np.float64]  # the same as in `lines`, as one table
    fits: NDArray[np.bool_]  # by line and furnace: whether it can go in at all
    uses: Indices  # `ChargeRow.use`, by kind and furnace
    busy: Indices  # by two uses: the least minutes between their ends
    finished: Records[UseRow]
    through: Records[Batch]  # pieces whose step before is already finished
    originals: Records[PartRow]  # the parts of the original plan, when replanning
    zones: NDArray[np.float64]  # by furnace, each a `packing.Zone`
    boxes: NDArray[np.float64]  # by line and furnace, each an item of `packing`
    hearth_shares: NDArray[np.float64]  # by line and furnace: an estimate for one piece
    laid: Records[PartRow]  # the parts that the search began with, on a hearth
    answers: Indices  # the packer's, by the hash of a load. The one exception: all replicas write to it
    lines: Records[LineRow]
    kinds: Records[KindRow]
    waiting: Indices  # pieces, by line
    waiting_lines: Indices  # by kind
    parts: Records[PartRow]
    first_part: Indices  # by charge
    charges: Records[ChargeRow]
    first_ending: Indices  # a hash table of the charges by their ends, where there is shared equipment
    endings: Records[EndingRow]  # by charge
    lot_charges: Indices  # by test lot: how many charges hold some of it
    totals: RunningTotals
    checkpoints: Records[RunningTotals]  # row 0 is `totals`
    saved: Records[ChargeRow]  # the journal: charges as they were
    transfers: Records[PartRow]  # the journal: pieces put in or, if negative, taken out
    context: MoveContext
    contexts: Records[MoveContext]  # row 0 is `context`
    edited: Indices  # charges
    pending: Indices  # lines that are queued for insertion
    unchecked: Indices  # lines whose link to the step before may be broken
    queue: Indices  # charges whose routes may call for other times
    retimed: Indices  # charges that have moved in time since their routes were checked
    focus: Indices  # the charges that are being polished
    same_kind: Indices  # the drafts of one kind
    candidates: Indices  # those of them that may have room
    members: Indices  # the lines of one charge
    picked: Indices  # the few charges or parts that an edit is about
    pack_items: NDArray[np.float64]  # these four are the packer's buffers
    pack_blocks: NDArray[np.float64]
    pack_free: NDArray[np.float64]
    pack_scratch: NDArray[np.float64]
    insertions: Records[Insertion]
    arrivals: Records[Batch]
    loadings: Records[Batch]
    best: Incumbent
    best_charges: Records[ChargeRow]
    best_parts: Records[PartRow]
    random: Random
