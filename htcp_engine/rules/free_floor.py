"""What is free on a hearth, for filling it line by line. No box that is in it ever moves, so an answer is quick."""

from functools import cached_property

from htcp_engine.model.charge import Layout
from htcp_engine.model.settings import Furnace
from htcp_engine.rules import packing
from htcp_engine.rules.box import boxes_of, zone_of
from htcp_engine.rules.formulas import EPS
from htcp_engine.rules.laying_out import block_of, item_of, lay_out, spots_of
from htcp_engine.rules.layout import Contents, placed_boxes
from htcp_engine.rules.packing import BLOCK_SIZE, FREE_SIZE, HELD, Packing
from htcp_engine.rules.spec import Spec

_Block = tuple[Spec, list[float]]
_WAYS = (1, 0), (2, 0), (4, 0), (4, 1)  # attempt and chance, see `packing.choose`. An empty hearth tries them all


class FreeFloor:
    """Immutable. `layout` is where `contents` lie; without one, there is no room for more."""

    def __init__(self, furnace: Furnace, contents: Contents = (), layout: Layout = ()) -> None:
        self._furnace, self._pieces, self._first = furnace, dict(contents), layout
        self._blocks: tuple[_Block, ...] = ()  # added since

    @property
    def layout(self) -> Layout:
        """To give to `Instance.load`, which tops up the baskets."""
        added = (spot for spec, block in self._blocks for spot in spots_of(self._furnace, [spec], block))
        return (*self._first, *added)

    def holds(self, spec: Spec, most: int) -> int:
        """How many of so many more pieces."""
        return self._with(spec, most)._pieces.get(spec, 0) - self._pieces.get(spec, 0)

    def less(self, spec: Spec, pieces: int) -> "FreeFloor":
        """With so many more pieces in it or, if negative, fewer."""
        wanted = self._pieces | {spec: self._pieces.get(spec, 0) + pieces}
        if pieces > 0 and (fuller := self._with(spec, pieces))._pieces == wanted:
            return fuller
        contents = tuple((one, n) for one, n in wanted.items() if n > 0)
        return FreeFloor(self._furnace, contents, lay_out(self._furnace, contents, self.layout) or ())

    @cached_property
    def _work(self) -> Packing:
        """With one item and one block, and no more free rectangles than there are."""
        zone, tiers = zone_of(self._furnace), self._furnace.tiers
        work = Packing([], [], [0.0] * (tiers * FREE_SIZE), (), (), (), [0.0] * tiers, [0.0] * tiers)
        packing.clear(zone, work)
        if self._pieces and not self._first:
            work.free.clear()
        for box in placed_boxes(self._furnace, tuple(self._pieces.items()), self._first):
            work.items[:], work.blocks[:] = item_of(self._furnace, box.spec, 0), block_of(self._furnace, box, 0)
            _occupy(work)
        return work

    def _with(self, spec: Spec, most: int) -> "FreeFloor":
        """With as many of the pieces as there is room for."""
        best = self._placed(spec, most, *_WAYS[0])
        for way in _WAYS[1:] if not self._pieces and best._pieces[spec] < most else ():
            best = max(best, self._placed(spec, most, *way), key=lambda floor: floor._pieces[spec])
        return best

    def _placed(self, spec: Spec, most: int, attempt: int, chance: int) -> "FreeFloor":
        old, had, zone = self._work, self._pieces.get(spec, 0), zone_of(self._furnace)
        left = max(0, had + most - boxes_of(spec.line, had) * spec.line.per_basket)  # beyond its last basket
        item, block, blocks = item_of(self._furnace, spec, left), [0.0] * BLOCK_SIZE, self._blocks
        work = Packing(item, block, old.free[:], (), (), (), old.tier_height[:], old.tier_grams[:])
        while left and packing.choose(zone, work, 0, float(left), len(work.free) // FREE_SIZE, 0, attempt, chance):
            _occupy(work)
            left, blocks = left - int(block[HELD]), (*blocks, (spec, block[:]))
        fuller = FreeFloor(self._furnace, (*self._pieces.items(), (spec, had + most - left)), self._first)
        fuller._blocks, fuller._work = blocks, work
        return fuller


def _occupy(work: Packing) -> None:
    rectangles = len(work.free) // FREE_SIZE
    work.free.extend([0.0] * (4 * len(work.free)))
    del work.free[packing.occupy(work, 0, rectangles, EPS) * FREE_SIZE :]
