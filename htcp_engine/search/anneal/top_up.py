"""Repairs a charge that is under the minimum load, with pieces that others of its kind can spare."""

from htcp_engine.search.anneal.candidates import list_same_kind
from htcp_engine.search.anneal.draws import below, chance
from htcp_engine.search.anneal.journal import has_space, take
from htcp_engine.search.anneal.loads import put, room_for, suits
from htcp_engine.search.anneal.state import NONE, ChargeRow, Search
from htcp_engine.search.jit.compiled import inner

_BLINK = 0.1  # the chance of passing a line over, so that the same pieces do not always come
_MOST_DONORS = 8


@inner
def shortfall(s: Search, charge: ChargeRow) -> int:
    """The grams that it lacks of its minimum load or, if negative, has beyond it."""
    return (1 if charge.excuses_light else s.furnaces[charge.furnace].min_grams) - charge.grams


@inner
def top_up(s: Search, charge: ChargeRow) -> bool:
    """Whether it has reached its minimum load. No other charge falls below its own."""
    list_same_kind(s, charge.kind)
    count = s.context.same_kind
    first = below(s, count)
    for turn in range(min(count, _MOST_DONORS)):
        donor = s.charges[s.same_kind[(first + turn) % count]]
        at = NONE if donor.index == charge.index else s.first_part[donor.index]
        while at != NONE and shortfall(s, charge) > 0 and has_space(s):
            line, held, at = s.lines[s.parts[at].line], s.parts[at].pieces, s.parts[at].next
            grams = max(1, line.grams)
            wanted = held if line.together else min(held, (shortfall(s, charge) + grams - 1) // grams)
            wanted = min(wanted, -shortfall(s, donor) // grams)
            if wanted <= 0 or (line.together and wanted < held) or not suits(s, line, charge) or chance(s, _BLINK):
                continue
            pieces = room_for(s, line, charge, wanted)
            if pieces:
                take(s, line, donor, pieces)
                put(s, line, charge, pieces)
    return shortfall(s, charge) <= 0
