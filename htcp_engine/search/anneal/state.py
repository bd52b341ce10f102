"""The records that the compiled search works on.

Times are whole minutes from the plan's start. Records refer to each other by index, and NONE ends a list.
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
MOVE_MARK, POLISH_MARK = 1, 2  # in `Search.tallies`: before the move in hand, and before the one being polished

Indices = NDArray[np.int64]
StoredProgramme = Annotated[NDArray[np.float64], PROGRAMME_SIZE]  # read it with `loads.programme_of`


class Shop:
    """The settings that hold for every furnace."""

    horizon: int
    charges: int  # how many are asked for, or NONE
    unused_per_gram: float
    mismatch: float
    split: float
    change: float  # the price of changing a draft, when planning again
    homes_until: int  # the slots below this are furnaces and the first plan's charges, and are never handed out again
    has_routes: bool


class Furnace:
    min_grams: int
    volume: float
    low: float
    high: float
    uniformity: float
    per_minute: float  # the cost of its energy
    has_shifts: bool
    stops_from: int  # its range of `Search.stops`
    stops_until: int


class Stop:
    begin: int
    end: int


class Kind:
    """Lines that may share a charge. They stand together in `Search.lines`, by temperature and then by due date."""

    lines_from: int
    lines_until: int
    family: int
    slow: bool  # furnace cooling
    waiting_until: int  # its lines that could be planned and have pieces waiting: a range of `Search.waiting_lines`


class Changeover:
    minutes: int
    cost: float


class Line:
    index: int
    kind: int
    quantity: int
    grams: int  # this, the volume and the costs are for one piece, except `left_due`
    volume: float
    share: float
    temperature: float
    low: float
    high: float
    low_stated: bool
    high_stated: bool
    together: bool
    excuses_light: bool
    programme: StoredProgramme
    ready: int
    due: float
    late_once: float
    late_per_minute: float
    waiting_cost: float
    left_due: float
    worth: float  # what planning a piece saves, with the later steps of its route
    routed: bool
    step: int  # how many steps of its route come before it
    before: int
    follower: int
    has_before: bool  # also where the step before is finished
    lead: int  # a guess at the minutes from the end of the step before to its own
    gap_min: int
    gap_max: int
    through_from: int  # its range of `Search.through`
    through_until: int
    through_pieces: int
    homes_from: int  # its range of `Search.homes`
    homes_until: int
    first_part: int
    seat: int  # where it is in `Search.waiting_lines`, or NONE
    usable: bool  # some furnace can take it
    places: int
    pending: int  # the move in which it was listed for a place
    turned_out: int  # the move in which it was last ejected
    unchecked: int  # the move in which it was listed for a check of its route


class Part:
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


class Charge:
    """Each furnace's charges form a ring. The slot with the furnace's own index is its head: pinned and empty."""

    index: int
    kind: int  # NONE: the slot holds no draft
    family: int
    furnace: int
    next: int
    previous: int
    stamp: int  # the move in which it was last saved to the journal
    dealt: int  # the move in which its pieces last changed
    pinned: bool
    excused: bool  # pinned, and it has no room for its changeover as it is
    edited: bool  # its price and times are out of date
    stale: bool  # pieces have left it since its limits were worked out
    queued: bool  # for a look at its routes
    retimed: bool  # since its routes were last looked at
    routed: bool
    excuses_light: bool
    bad_load: bool
    bad_time: bool
    room: int
    grams: int
    volume: float
    low: float
    high: float
    programme: StoredProgramme
    set_point: float
    typed: float  # the planner's set point, or NaN
    minutes: int
    ready: int
    not_before: int  # the planner's
    load_from: int  # what the steps before allow
    end_from: int  # what the steps after allow
    loaded: int
    end: int
    frees: int  # when the furnace is free again
    late_from: float  # for an end above this and up to the next, lateness costs `late_base` + `late_rate` × end
    late_until: float
    late_base: float
    late_rate: float
    load_cost: float
    time_cost: float
    home_furnace: int  # where and when the first plan has it, when planning again; else NONE
    home_loaded: int


class Tally:
    """The totals that an undo puts back."""

    cost: float
    cost_error: float  # what rounding took from `cost`: weights may differ by fifteen orders of magnitude
    charges: int
    faults: int  # bad loads and bad times
    slots: int  # that have ever been used
    free_slot: int
    saved: int  # the lengths of the journal's two lists
    shifts: int


class Desk:
    """The move in hand."""

    stamp: int
    free_part: int
    parts: int  # that have ever been used
    edited: int  # the lengths of the lists of the same names
    pending: int
    unchecked: int
    queued: int
    retimed: int
    focus: int
    options: int
    kin: int
    arrivals: int
    visits: int
    allowed: float  # by how much the move may raise the cost
    local: bool  # whether lines stay in the charges that the move has changed, unless they fit whole in another
    bumps: int  # how many more times a line may take the place of others that can wait
    may_open: bool  # whether a line may be given a new charge
    may_pull: bool  # whether a step may go where the step before would have to be delayed
    route_delay: int  # by how much a line may delay a charge that holds steps of routes
    slack: int  # a later step is placed anew if its pieces arrive so many minutes outside its gaps
    closed_to: int  # a charge that may not be made longer or later again
    open_share: float  # how much of the cost of a new charge the first line in it must be worth


class Record:
    """The best plan that this search has had. Its drafts and parts are in `Search.best_charges` and `best_parts`."""

    cost: float
    cost_error: float
    missing: int  # charges, of the number asked for
    running_cost: float  # of its drafts, without what waits
    charges: int
    parts: int


class Choice:
    """A line that is about to be placed."""

    line: int
    rank: float
    withdrawn: bool  # it chooses again after the others


class Want(NamedTuple):
    """So many pieces look for a charge that is loaded no sooner, and starts no later, than their route allows."""

    pieces: int
    load_from: int
    start_by: int


class Search(NamedTuple):
    """One plan under search, with its problem. Each thread has its own."""

    shop: Shop
    furnaces: Records[Furnace]
    stops: Records[Stop]
    until_shift: NDArray[np.int16]  # minutes, by furnace and minute of the plan's week
    since_shift: NDArray[np.int16]
    kinds: Records[Kind]
    changeovers: NDArray[np.void]  # by the family before and the family after
    room: Indices  # grams, by kind and furnace
    furnace_programmes: NDArray[np.float64]  # by kind and furnace
    fits: NDArray[np.bool_]  # by line and furnace
    through: Records[Batch]
    homes: Records[Part]  # the first plan, when planning again
    lines: Records[Line]
    waiting: Indices  # pieces, by line
    waiting_lines: Indices  # by kind
    parts: Records[Part]
    first_part: Indices  # by charge
    charges: Records[Charge]
    tally: Tally
    tallies: Records[Tally]  # the first is `tally`; the others are marks to undo to
    saved: Records[Charge]  # the journal: charges as they were
    shifts: Records[Part]  # the journal: pieces put in or, if negative, taken out
    desk: Desk
    desks: Records[Desk]  # holds `desk`
    edited: Indices  # charges
    pending: Indices  # lines that want a place
    unchecked: Indices  # lines whose link to the step before may be broken
    queue: Indices  # charges whose routes may call for other times
    retimed: Indices  # charges
    focus: Indices  # the charges that are being polished
    kin: Indices  # the drafts of one kind
    options: Indices  # those of them that may have room
    picked: Indices  # the few charges or parts that an edit is about
    choices: Records[Choice]
    arrivals: Records[Batch]
    visits: Records[Batch]
    best: Record
    best_charges: Records[Charge]
    best_parts: Records[Part]
    random: Random
