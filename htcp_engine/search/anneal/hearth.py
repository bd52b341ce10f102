"""Rule 12 in the annealer: an estimate of the room on a hearth, and behind it the packer, whose answers are remembered.

No layout is stored. The packer always gives the same answer for the same pieces, so `hearth_encoding` asks it again.
"""

import math

from htcp_engine.rules.formulas import EPS
from htcp_engine.rules.packing import (
    COVERED,
    ITEM_SIZE,
    LENGTH,
    NO_FIT,
    PER_BOX,
    PIECES,
    WIDTH,
    Packing,
    Zone,
    boxes_for,
    buffer_sizes,
    pack,
)
from htcp_engine.search.anneal.state import NONE, ChargeRow, LineRow, Search
from htcp_engine.search.jit.compiled import inner

ANSWER_BITS = 19  # `Search.answers` has 2 ** so many places

_EFFORT, _LEAST_TRIES = 72, 4  # the packer's tries: the first is for one line, and more lines get fewer
_SURELY_FITS = 0.3  # of the hearth: so little is not shown to the packer until the move is about to be accepted
_MOST = 1.4  # the estimate is above 1 where tall boxes share a hearth with flat ones


@inner
def share_of(s: Search, line: LineRow, charge: ChargeRow) -> float:
    """Of the charge's hearth, for one piece. An estimate."""
    return float(s.hearth_shares[line.index, charge.furnace]) if s.constants.has_hearths else 0.0


@inner
def hearth_left(s: Search, charge: ChargeRow) -> float:
    """The share that this move may still fill. Unless it asks the packer as it goes, it guesses what will fit."""
    context = s.context
    if context.packs:
        return _MOST - charge.hearth
    return max(context.hearth_fill, charge.hearth_packed * context.hearth_growth) - charge.hearth


@inner
def pieces_by_area(s: Search, line: LineRow, charge: ChargeRow, wanted: int) -> int:
    """How many of so many pieces may be expected to fit."""
    share, left = share_of(s, line, charge), hearth_left(s, charge)
    if not share or wanted * share <= left:
        return wanted
    if s.first_part[charge.index] == NONE:
        return pieces_that_pack(s, line, charge, wanted)
    return 0 if line.together or left < share else int(left / share)


@inner
def pieces_that_pack(s: Search, line: LineRow, charge: ChargeRow, wanted: int) -> int:
    """How many of so many pieces the packer can add: a bisection."""
    share = share_of(s, line, charge)
    if not (wanted and share) or charge.hearth + wanted * share < _SURELY_FITS:
        return wanted
    if is_packed(s, charge, line.index, wanted):
        return wanted
    fit, refused, pieces = 0, wanted, 1  # most often not even one fits
    while fit < pieces < refused and not line.together:
        if is_packed(s, charge, line.index, pieces):
            fit = pieces
        else:
            refused = pieces
        pieces = (fit + refused) // 2
    return fit


@inner
def is_packed(s: Search, charge: ChargeRow, added: int, pieces: int) -> bool:
    """Whether the packer lays out the charge with so many more pieces of the line `added`, which may be NONE."""
    # Zobrist's hashing. The sum wraps round.
    key = s.furnaces[charge.furnace].tag + (0 if added == NONE else s.lines[added].tag * pieces)
    at = s.first_part[charge.index]
    while at != NONE:
        key += s.lines[s.parts[at].line].tag * s.parts[at].pieces
        at = s.parts[at].next
    place = (key >> (63 - ANSWER_BITS)) & (2**ANSWER_BITS - 1)
    answer = s.answers[place]  # one word, with the answer in its last bit, so that threads need no lock
    if answer | 1 != key | 1:
        answer = (key & ~1) | int(_pack(s, charge, added, pieces))
        s.answers[place] = answer
    return bool(answer & 1)


@inner
def _pack(s: Search, charge: ChargeRow, added: int, pieces: int) -> bool:
    count, at = 0, s.first_part[charge.index]
    while at != NONE or pieces:
        line, held = (added, 0) if at == NONE else (s.parts[at].line, s.parts[at].pieces)
        if line == added:
            held, pieces = held + pieces, 0
        for field in range(ITEM_SIZE):
            s.pack_items[count * ITEM_SIZE + field] = s.boxes[line, charge.furnace, field]
        s.pack_items[count * ITEM_SIZE + PIECES] = held
        count, at = count + 1, NONE if at == NONE else s.parts[at].next
    row, scratch = s.zones[charge.furnace], s.pack_scratch
    zone = Zone(row[0], row[1], row[2], row[3], row[4])
    blocks, free = buffer_sizes(count, 0, int(zone.tiers))
    work = Packing(
        s.pack_items,
        s.pack_blocks[:blocks],
        s.pack_free[:free],
        s.members,
        scratch[0],
        scratch[1],
        scratch[2],
        scratch[3],
    )
    return pack(zone, work, count, 0, max(_LEAST_TRIES, _EFFORT // count)) != NO_FIT


@inner
def is_part_of_first_layout(s: Search, charge: ChargeRow) -> bool:
    """Whether it holds no more than its slot's draft did at the start. The packer may not find that layout."""
    at: int = s.first_part[charge.index]
    while at != NONE and charge.furnace == charge.laid_furnace:
        part, laid = s.parts[at], 0
        for place in range(charge.laid_from, charge.laid_until):
            laid += s.laid[place].pieces * (s.laid[place].line == part.line)
        if part.pieces > laid:
            return False
        at = part.next
    return at == NONE


@inner
def is_covered(s: Search, charge: ChargeRow) -> bool:
    """Rule 5: whether it takes so much of the hearth that it is never too light."""
    zone, area, at = s.zones[charge.furnace], 0.0, s.first_part[charge.index]
    while at != NONE and zone[0] < math.inf:
        box = s.boxes[s.parts[at].line, charge.furnace]
        area += boxes_for(float(s.parts[at].pieces), box[PER_BOX]) * box[LENGTH] * box[WIDTH]
        at = s.parts[at].next
    return bool(area >= COVERED * zone[0] * zone[1] - EPS / 2)
