"""Ways to turn lines out of charges, so that they are dealt again."""

from htcp_engine.rules.formulas import are_compatible
from htcp_engine.search.anneal.dice import below, chance, coin
from htcp_engine.search.anneal.guesses import piece_change
from htcp_engine.search.anneal.journal import eject, touch
from htcp_engine.search.anneal.loads import band_in, programme_of, suits, survey
from htcp_engine.search.anneal.options import FEW, SEVERAL, gather, invite
from htcp_engine.search.anneal.picks import charge_like
from htcp_engine.search.anneal.route_times import arrival_of
from htcp_engine.search.anneal.state import NONE, Charge, Line, Search
from htcp_engine.search.jit.compiled import inner

_MOST_ATTRACTED = 32  # lines, and no more than two loads


@inner
def all_or_half(s: Search) -> float:
    return 1.0 if coin(s) else 0.5


@inner
def stir(s: Search, charge: Charge, others: int, share: float) -> None:
    """Eject this share of the lines of a charge and of some like it, and invite waiting lines to compete."""
    _thin_out(s, charge, share)
    for _ in range(others):
        slot = charge_like(s, charge)
        if slot != NONE:
            _thin_out(s, s.charges[slot], share)


@inner
def _thin_out(s: Search, charge: Charge, share: float) -> None:
    touch(s, charge)
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        at = part.next
        if chance(s, share):
            eject(s, s.lines[part.line], charge, part.pieces)
    invite(s, charge, SEVERAL)


@inner
def attract(s: Search, charge: Charge, share: float) -> None:
    """Eject from other charges some lines that would cost less in this one, and a share of those that cost the same."""
    gather(s, charge.kind)
    loads, count = 2.0, s.desk.kin
    first = below(s, count)
    for turn in range(count):
        other = s.charges[s.kin[(first + turn) % count]]
        at, before = NONE if other.index == charge.index else s.first_part[other.index], loads
        while at != NONE and loads > 0:
            part = s.parts[at]
            line, at = s.lines[part.line], part.next
            if line.ready <= charge.loaded and suits(s, line, charge):
                change = piece_change(s, line, other, charge)
                if (change < 0 or (change == 0 and chance(s, share))) and arrival_of(s, line, other) <= charge.end:
                    loads -= part.pieces * line.grams / charge.room + 2 / _MOST_ATTRACTED
                    eject(s, line, other, part.pieces)
        if loads < before:
            invite(s, other, FEW)


@inner
def eject_misfits(s: Search, line: Line, charge: Charge) -> None:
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
    survey(s, charge)


@inner
def eject_unready(s: Search, charge: Charge, moment: int) -> None:
    """Eject the lines that could not be loaded by then."""
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        line, at = s.lines[part.line], part.next
        if arrival_of(s, line, charge) > moment:
            eject(s, line, charge, part.pieces)
    charge.load_from = min(charge.load_from, moment)
