"""Stage 1: the candidate sets of each group of lines, and their genes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import Furnace, grams
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.formulas import EPS, is_feasible
from htcp_engine.rules.load import common_range
from htcp_engine.rules.packing import COVERED
from htcp_engine.rules.room import Room
from htcp_engine.rules.spec import Spec
from htcp_engine.search.genetic.fitness import Genes, LoadLimits
from htcp_engine.search.packer import floor_share, hearth_share

Ints = NDArray[np.int64]

_PACKED = 0.85  # the share of a hearth that boxes can be expected to fill
_LOTS = 4  # a line that fills the furnace is cut into so many
# A set of more lines than this keeps the most urgent: this many, or enough for a few charges if that is more.
_MOST_LINES = 100
_CHARGES_OF_CHOICE = 3


class LineStock:
    """The lines, as one array for each attribute. `free` holds the pieces that can be planned now."""

    def __init__(self, evaluator: Evaluator) -> None:
        # The most urgent first, so that any selection of lines is in that order too.
        self.specs = specs = sorted(evaluator.specs.values(), key=lambda spec: -spec.urgency)
        self.index = {spec.line.id: index for index, spec in enumerate(specs)}
        self.free = np.array([spec.line.quantity for spec in specs], np.int64)
        self.grams = np.array([spec.grams for spec in specs], np.int64)
        self.volume = np.array([spec.line.volume_m3 for spec in specs], np.float64)
        self.temperature = np.array([spec.line.temperature_c for spec in specs], np.float64)
        self.factor = np.array([spec.line.mismatch_weight for spec in specs], np.float64)
        self.days = np.array([spec.urgency for spec in specs], np.float64) ** -2
        self.hold = np.array([spec.hold for spec in specs], np.float64)
        self.hold_max = np.array([spec.hold_max for spec in specs], np.float64)
        self.whole = np.array([_stays_whole(evaluator, spec) for spec in specs], np.bool_)
        when_due = evaluator.settings.planning.light_charges == "when_due"
        self.excuses = np.array([when_due and spec.due_by_horizon for spec in specs], np.bool_)

    def pieces(self, charge: dict[int, int]) -> tuple[Pieces, ...]:
        """Of a charge that names its lines by their position here."""
        return tuple(Pieces(self.specs[line].line.id, pieces) for line, pieces in charge.items())


@dataclass(frozen=True)
class CandidateSet:
    centre_c: float
    lines: Ints  # positions in the stock
    score: float


class FurnaceGroup:
    """The lines of one cooling, treatment and family that one furnace can take."""

    def __init__(self, evaluator: Evaluator, stock: LineStock, furnace: Furnace, lines: list[int]) -> None:
        self.furnace, self.stock = furnace, stock
        self.kind = stock.specs[lines[0]].line.kind
        self.limits = LoadLimits(
            furnace.room_grams(self.kind[0]), grams(furnace.min_load_kg), furnace.volume_m3 or math.inf
        )
        self._volume, self._cover = stock.volume, np.zeros(len(stock.specs))
        self._most_on_hearth: Ints | None = None
        if furnace.hearth_mm:
            self._measure_hearth(lines)
        self._step = evaluator.settings.iga.window_step_c
        self._low, self._high = np.array([common_range(furnace, ((stock.specs[n], 1),)) for n in lines], np.float64).T
        self.lines = np.array(lines, np.int64)
        fits = self._most_pieces(self.lines) >= np.where(stock.whole[self.lines], stock.free[self.lines], 1)
        self.usable = fits & (self._low <= self._high + EPS)  # the planner clears it for lines with no time slot

    def _measure_hearth(self, lines: list[int]) -> None:
        """The fitness knows a hearth by area: a piece's volume becomes its share of hearth or volume, the larger."""
        specs, furnace = [self.stock.specs[line] for line in lines], self.furnace
        empty = Room.of(furnace, self.kind[0])
        self._most_on_hearth = np.zeros(len(self._cover), np.int64)
        self._most_on_hearth[lines] = [empty.holds(spec, spec.line.quantity) for spec in specs]
        self._cover[lines] = [floor_share(spec, furnace) / COVERED for spec in specs]
        self._volume = self.stock.volume / self.limits.volume
        self._volume[lines] = self._volume[lines].clip([hearth_share(spec, furnace) / _PACKED for spec in specs])
        self.limits = self.limits._replace(volume=1.0, has_hearth=True)

    def ranked_sets(self) -> Iterator[CandidateSet]:
        """Best score first. Windows with the same members count once."""
        stock = self.stock
        present = self.usable & (stock.free[self.lines] > 0)
        lines, low, high = self.lines[present], self._low[present] - EPS, self._high[present] + EPS
        if not len(lines):
            return
        centres = self._centres(stock.temperature[lines], low, high)
        first, beyond = np.searchsorted(centres, low), np.searchsorted(centres, high, "right")
        own, size = stock.grams[lines] * stock.free[lines] / 1000 / stock.days[lines], len(centres) + 1
        scores = np.cumsum(np.bincount(first, own, size) - np.bincount(beyond, own, size))
        changes = np.unique(np.concatenate((first, beyond)))[:-1]
        seen = {b""}
        for window in changes[np.argsort(-scores[changes].round(6), kind="stable")]:
            members = lines[(first <= window) & (window < beyond)]
            if (key := members.tobytes()) not in seen:
                seen.add(key)
                yield CandidateSet(float(centres[window]), members, float(scores[window]))

    def shortlist(self, lines: Ints) -> Ints:
        if len(lines) <= _MOST_LINES:
            return lines
        room = self.limits.room
        weights = np.cumsum(np.minimum(self.stock.grams[lines] * self.stock.free[lines], room))
        return lines[: max(_MOST_LINES, int(np.searchsorted(weights, _CHARGES_OF_CHOICE * room)))]

    def can_fill(self, lines: Ints) -> bool:
        stock = self.stock
        if stock.grams[lines] @ stock.free[lines] >= self.limits.least or stock.excuses[lines].any():
            return True
        return bool(self._cover[lines] @ stock.free[lines] >= 1)

    def genes(self, lines: Ints) -> Genes:
        """A gene is a line, or a lot of a large one. The lots of a line hold as much of it as one charge can."""
        stock = self.stock
        pieces = np.minimum(stock.free[lines], self._most_pieces(lines))
        share = pieces * np.maximum(stock.grams[lines] / self.limits.room, self._volume[lines] / self.limits.volume)
        lots = np.where(stock.whole[lines], 1, np.minimum(pieces, np.ceil(share * _LOTS - EPS).clip(1))).astype(
            np.int64
        )
        member = np.repeat(np.arange(len(lines)), lots)
        nth = np.arange(len(member)) - (np.cumsum(lots) - lots)[member]
        line, size = lines[member], (pieces[member] + nth) // lots[member]
        return Genes(
            line=line,
            member=member,
            pieces=size,
            grams=stock.grams[line] * size,
            volume=self._volume[line] * size,
            cover=self._cover[line] * size,
            temperature=stock.temperature[line],
            factor=stock.factor[line],
            days=stock.days[line],
            hold=stock.hold[line],
            hold_max=stock.hold_max[line],
            excuses=stock.excuses[line],
        )

    def _most_pieces(self, lines: Ints) -> Ints:
        if self._most_on_hearth is not None:
            return self._most_on_hearth[lines]
        by_volume = (self.limits.volume + EPS) / np.maximum(self.stock.volume[lines], 1e-30)
        return np.minimum(self.limits.room // self.stock.grams[lines], by_volume).astype(np.int64)

    def _centres(
        self, soaks: NDArray[np.float64], low: NDArray[np.float64], high: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """From the lowest temperature to the highest. A line whose range falls between two gets one of its own."""
        steps = np.arange(soaks.min(), soaks.max() + EPS, self._step)
        missed = np.searchsorted(steps, low) == np.searchsorted(steps, high, "right")
        return np.union1d(steps, soaks.clip(low + EPS, high - EPS)[missed]) if missed.any() else steps


def groups(evaluator: Evaluator, stock: LineStock) -> list[FurnaceGroup]:
    kinds: dict[tuple[str, str, str], list[int]] = {}
    for index, spec in enumerate(stock.specs):
        in_time = spec.ready is None or spec.ready < evaluator.horizon
        if in_time and not spec.line.on_hold and is_feasible(spec.programme):
            kinds.setdefault(spec.line.kind, []).append(index)
    found = []
    for kind, lines in sorted(kinds.items()):
        for furnace in evaluator.settings.furnaces:
            allowed = [n for n in lines if furnace.name in (stock.specs[n].line.furnaces or (furnace.name,))]
            if allowed and furnace.offers(kind[0]):
                found.append(FurnaceGroup(evaluator, stock, furnace, allowed))
    return found


def _stays_whole(evaluator: Evaluator, spec: Spec) -> bool:
    """Whether it has `keep_together`, or a step that must follow it has."""
    while not spec.line.keep_together:
        follower = evaluator.followers.get(spec.line.id)
        if follower is None or follower.gap_max is None:
            return False
        spec = follower
    return True
