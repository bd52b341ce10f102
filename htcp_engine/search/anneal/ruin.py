"""The ruin step: ways to eject lines from charges, for `recreate` to insert again."""

from htcp_engine.rules.formulas import are_compatible
from htcp_engine.search.anneal.candidates import FEW, SEVERAL, list_same_kind, queue_waiting
from htcp_engine.search.anneal.draws import below, chance, coin
from htcp_engine.search.anneal.estimates import piece_delta
from htcp_engine.search.anneal.journal import eject, mark_edited
from htcp_engine.search.anneal.loads import band_in, programme_of, recompute_limits, suits
from htcp_engine.search.anneal.route_times import arrival_of
from htcp_engine.search.anneal.selection import charge_like
from htcp_engine.search.anneal.state import NONE, ChargeRow, LineRow, Search
from htcp_engine.search.jit.compiled import inner

_MOST_ATTRACTED = 32  # lines, and no more than two loads


@inner
def all_or_half(s: Search) -> float:
    return 1.0 if coin(s) else 0.5


@inner
def ruin(s: Search, charge: ChargeRow, others: int, share: float) -> None:
    """Related removal: eject this share of the lines of a charge and of `others` like it. Waiting lines compete too."""
    _thin_out(s, charge, share)
    for _ in range(others):
        slot = charge_like(s, charge)
        if slot != NONE:
            _thin_out(s, s.charges[slot], share)


@inner
def _thin_out(s: Search, charge: ChargeRow, share: float) -> None:
    mark_edited(s, charge)
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        at = part.next
        if chance(s, share):
            eject(s, s.lines[part.line], charge, part.pieces)
    queue_waiting(s, charge, SEVERAL)


@inner
def attract(s: Search, charge: ChargeRow, share: float) -> None:
    """Eject from other charges some lines that would cost less in this one, and a share of those that cost the same."""
    list_same_kind(s, charge.kind)
    loads, count = 2.0, s.context.same_kind
    first = below(s, count)
    for turn in range(count):
        other = s.charges[s.same_kind[(first + turn) % count]]
        at, before = NONE if other.index == charge.index else s.first_part[other.index], loads
        while at != NONE and loads > 0:
            part = s.parts[at]
            line, at = s.lines[part.line], part.next
            if line.ready <= charge.loaded and suits(s, line, charge):
                change = piece_delta(s, line, other, charge)
                if (change < 0 or (change == 0 and chance(s, share))) and arrival_of(s, line, other) <= charge.end:
                    loads -= part.pieces * line.grams / charge.room + 2 / _MOST_ATTRACTED
                    eject(s, line, other, part.pieces)
        if loads < before:
            queue_waiting(s, other, FEW)


@inner
def eject_incompatible(s: Search, line: LineRow, charge: ChargeRow) -> None:
    """Eject whatever may not be in this charge with this line."""
    furnace = s.furnaces[charge.furnace]
    low, high = band_in(line, furnace)
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        other, at = s.lines[part.line], part.next
        other_low, other_high = band_in(other, furnace)
        apart = other_low > high or low > other_high or not are_compatible(programme_of(line), programme_of(other))
        if other.index != line.index and (apart or not s.fits[other.index, charge.furnace]):
            eject(s, other, charge, part.pieces)
    recompute_limits(s, charge)


@inner
def eject_unready(s: Search, charge: ChargeRow, moment: int) -> None:
    """Eject the lines that could not be loaded by then."""
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        line, at = s.lines[part.line], part.next
        if arrival_of(s, line, charge) > moment:
            eject(s, line, charge, part.pieces)
    charge.load_from = min(charge.load_from, moment)
