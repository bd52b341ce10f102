"""The arithmetic of one charge: its range of temperatures, its set point, the mismatch, and its programme.

The evaluator calls these functions as they are, and the searches compile them into their kernels. So they take only
numbers, tuples of numbers and arrays, and keep to the Python that numba can compile (see docs/numba.md).
"""

import math
from collections.abc import Iterable
from functools import reduce
from typing import Any, NamedTuple

EPS = 1e-6
AMBIENT_C = 20
UNLOAD_C = 300  # furnace cooling is controlled down to here


def whole_minutes(hours: float) -> int:
    return math.ceil(hours * 60 - EPS)


def band(low: float, high: float, low_stated: bool, high_stated: bool, uniformity: float) -> tuple[float, float]:
    """The set points that suit a line in a furnace. A limit that the line states moves inward by the uniformity."""
    return low + low_stated * uniformity, high - high_stated * uniformity


def overlap(low: float, high: float, other_low: float, other_high: float) -> tuple[float, float]:
    """The range that two have in common, which may be empty."""
    return max(low, other_low), min(high, other_high)


def is_empty(low: float, high: float) -> bool:
    return low > high + EPS


def clamp(temperature: float, low: float, high: float) -> float:
    return min(max(temperature, low), high)


def offered_set_point(temperature: float, low: float, high: float, step: float) -> float:
    """Each line offers one set point to its charge: its own temperature, clamped to the common range.

    At an edge of the range, it moves inwards to a multiple of the `step`, if there is a step and the range has one.
    """
    point = clamp(temperature, low, high)
    if step and point <= low + EPS:
        inward = math.ceil((point - EPS) / step) * step
    elif step and point >= high - EPS:
        inward = math.floor((point + EPS) / step) * step
    else:
        return point
    return clamp(inward, low, high) if low - EPS <= inward <= high + EPS else point


def round_hold(hold_h: float, step_min: int) -> float:
    """Rounded up to the step."""
    return math.ceil(whole_minutes(hold_h) / step_min) * step_min / 60


def mismatch(share: float, temperature: float, set_point: float) -> float:
    """Of so large a share of a line, before the cost's weight."""
    return share * (temperature - set_point) ** 2


def mismatch_from_moments(shares: float, first: float, second: float, shift: float) -> float:
    """Of a whole charge, from the sums of share, share × offset and share × offset² over its lines.

    The offsets, and the set point's `shift`, count from any one temperature.
    """
    return max(0.0, second - shift * (2 * first - shift * shares))


def is_better_set_point(point: float, other: float, mean: float, shares: float) -> bool:
    """The one with less mismatch is the one nearer the lines' `mean` temperature. Of two as good, the cooler wins.

    The mean is weighted by the lines' shares, whose sum is `shares`. Any point is better than an infinite one.
    """
    saving = mismatch(shares, mean, other) - mismatch(shares, mean, point)
    return saving > EPS / 2 or (saving > -EPS / 2 and point < other)


class Programme(NamedTuple):
    """What a line, a furnace or a whole charge asks of the temperature programme. The defaults ask nothing.

    The searches carry it whole and leave its meaning to the functions below. Every field must hold a float.
    """

    hold_h: float = 0.0
    hold_max_h: float = math.inf
    round_hold_h: float = 0.0  # the hold as a round figure, where the shop has a step for holds: see `hold_hours`
    handling_h: float = 0.0
    heating_c_per_h: float = math.inf
    cooling_c_per_h: float = math.inf  # infinite too where the charge is not cooled in the furnace
    preheat_c: float = 0.0  # the hottest hold on the way up, or 0
    preheat_h: float = 0.0
    cooler_preheats_h: float = 0.0  # all the others together


PROGRAMME_SIZE = len(Programme._fields)
HOLD_FIELDS = 3  # so many of the first are about the hold


def programme_at(row: Any, at: int) -> Programme:
    """The one whose numbers stand in an array from `at` on."""
    return Programme(
        row[at], row[at + 1], row[at + 2], row[at + 3], row[at + 4], row[at + 5], row[at + 6], row[at + 7], row[at + 8]
    )


def stricter(one: Programme, other: Programme) -> Programme:
    """The shortest programme that does what both ask.

    For more than two, use `strictest`. Folding this over them in any order is only sure to give a lower bound.
    """
    hottest = max(one.preheat_c, other.preheat_c)
    (one_at, one_below), (other_at, other_below) = _preheat_hours(one, hottest), _preheat_hours(other, hottest)
    return Programme(
        max(one.hold_h, other.hold_h),
        min(one.hold_max_h, other.hold_max_h),
        max(one.round_hold_h, other.round_hold_h),
        max(one.handling_h, other.handling_h),
        min(one.heating_c_per_h, other.heating_c_per_h),
        min(one.cooling_c_per_h, other.cooling_c_per_h),
        hottest,
        max(one_at, other_at),
        max(one_below, other_below),
    )


def _preheat_hours(programme: Programme, hottest: float) -> tuple[float, float]:
    """At that temperature, and below it."""
    if programme.preheat_c == hottest:
        return programme.preheat_h, programme.cooler_preheats_h
    return 0.0, programme.cooler_preheats_h + programme.preheat_h


def strictest(programmes: Iterable[Programme]) -> Programme:
    """Of a charge, from those of its furnace and its lines. Kernels use `strictest_of_rows`."""
    # Coolest preheat first: each then adds to those before it, or shares its hold with the last.
    return reduce(stricter, sorted(programmes, key=lambda programme: programme.preheat_c), Programme())


def strictest_of_rows(furnace: Programme, table: Any, at: int, rows: Any, count: int) -> Programme:
    """Of a charge whose lines are the first `count` of `rows`. In `table`, their programmes begin at column `at`."""
    programme, preheat = furnace, 0.0
    while preheat < math.inf:  # a pass for each preheat, coolest first, since a kernel has no room to sort in
        following = math.inf
        for place in range(count):
            line = programme_at(table[rows[place]], at)
            if line.preheat_c == preheat:
                programme = stricter(programme, line)
            elif line.preheat_c > preheat:
                following = min(following, line.preheat_c)
        preheat = following
    return programme


def is_feasible(programme: Programme) -> bool:
    """Whether no line is held for longer than it may be."""
    return programme.hold_h <= programme.hold_max_h + EPS


def are_compatible(one: Programme, other: Programme) -> bool:
    """Whether neither holds for longer than the other allows."""
    return one.hold_h <= other.hold_max_h + EPS and other.hold_h <= one.hold_max_h + EPS


def hold_hours(programme: Programme) -> float:
    """How long a charge is held: the round figure, unless that is longer than a line may be held."""
    rounded = programme.round_hold_h
    return rounded if 0 < rounded <= programme.hold_max_h + EPS else programme.hold_h


def heating_hours(programme: Programme, set_point: float) -> float:
    return (set_point - AMBIENT_C) / programme.heating_c_per_h


def cooling_hours(programme: Programme, set_point: float) -> float:
    return max(0.0, set_point - UNLOAD_C) / programme.cooling_c_per_h


def programme_hours(programme: Programme, set_point: float) -> float:
    """From start to end. A round hold apart, it never falls with a stricter programme or a higher set point."""
    hours = programme.handling_h + hold_hours(programme) + heating_hours(programme, set_point)
    return hours + cooling_hours(programme, set_point) + programme.cooler_preheats_h + programme.preheat_h


def programme_minutes(programme: Programme, set_point: float) -> int:
    return whole_minutes(programme_hours(programme, set_point))


def powered_minutes(programme: Programme, set_point: float, minutes: float) -> tuple[float, float, float]:
    """In a run of so many minutes: when heating begins, when the hold begins, and when it ends."""
    hold_ends = max(0.0, minutes - 60 * cooling_hours(programme, set_point))
    hold_begins = max(0.0, hold_ends - 60 * hold_hours(programme))
    return min(60 * programme.handling_h, hold_begins), hold_begins, hold_ends


def left_at(set_point: float, furnace_cooled: bool) -> float:
    """The furnace's temperature as a charge ends."""
    return min(set_point, UNLOAD_C) if furnace_cooled else set_point


def idle_temperature(left_c: float, c_per_h: float, minutes: float) -> float:
    """Of a furnace, so long after a charge has ended."""
    return max(AMBIENT_C, left_c - c_per_h * max(0, minutes) / 60)


def cooling_minutes(left_c: float, c_per_h: float, limit: float) -> int:
    """For an empty furnace to cool to a limit."""
    return whole_minutes(max(0.0, left_c - max(limit, AMBIENT_C)) / c_per_h)


class HeadStart(NamedTuple):
    """What a hot furnace saves of a programme, in minutes."""

    per_degree: float
    most: float  # beyond this, the lines' limits set the pace
    rounding: float  # what rounding up has added to the programme from cold


def head_start(set_point: float, c_per_h: float, heat_kept: float, slowest_line: float, rounding: float) -> HeadStart:
    most = 60 * max(0.0, (set_point - AMBIENT_C) * (1 / c_per_h - 1 / slowest_line))
    return HeadStart(60 * heat_kept / c_per_h, most, rounding)


def minutes_saved(head: HeadStart, furnace_c: float) -> int:
    """By a programme that starts with the furnace so hot."""
    return math.floor(min(head.per_degree * (furnace_c - AMBIENT_C), head.most) + head.rounding + EPS)


def minutes_saved_on_timer(head: HeadStart, left_c: float, c_per_h: float, cold_start: int) -> int:
    """By a programme with a given end, which starts as late as it can. The furnace cools while it waits.

    From cold it would have to start `cold_start` minutes after the charge before has ended.
    """
    low, high = 0, minutes_saved(head, idle_temperature(left_c, c_per_h, cold_start))
    while low < high:
        middle = (low + high + 1) // 2
        if minutes_saved(head, idle_temperature(left_c, c_per_h, cold_start + middle)) >= middle:
            low = middle
        else:
            high = middle - 1
    return low


def with_hold(programme: Programme, hold_h: float) -> Programme:
    """The same, held for at least so long."""
    return Programme(max(programme.hold_h, hold_h), *programme[1:])


def may_lengthen(line: Programme, charge: Programme) -> bool:
    """Whether a charge's programme may take longer with this line in it."""
    both = stricter(charge, line)
    return both.hold_h != charge.hold_h or both[HOLD_FIELDS:] != charge[HOLD_FIELDS:]


def sets_a_limit(line: Programme, charge: Programme, furnace: Programme) -> bool:
    """Whether, the hold apart, a charge keeps to one of this line's figures where the furnace alone would not."""
    found = False
    for field in range(HOLD_FIELDS, PROGRAMME_SIZE):
        found |= line[field] == charge[field] != furnace[field]
    return found


def only_holds(programme: Programme) -> bool:
    """Whether nothing but its hold adds to the length of a charge. Not for kernels, which know no defaults."""
    return programme == Programme(*programme[:HOLD_FIELDS])
