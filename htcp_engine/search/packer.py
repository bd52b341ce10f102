"""The packer of `rules.packing`, compiled. An evaluator that is given it tries harder, in less time."""

from collections.abc import Sequence

import numpy as np

from htcp_engine.model.settings import Furnace
from htcp_engine.rules import packing
from htcp_engine.rules.box import floor_area, zone_of
from htcp_engine.rules.laying_out import Packer
from htcp_engine.rules.packing import BLOCK_SIZE, ITEM_SIZE, NO_FIT, Packing, Zone
from htcp_engine.rules.spec import Spec
from htcp_engine.search.jit.compiled import kernel

_TRIES_ROUND_FIXED = 16  # with most of the boxes fixed, there are few orders to try


def buffers(items: int, fixed: int, tiers: int) -> Packing:
    blocks, free = packing.buffer_sizes(items, fixed, tiers)
    figures, order = np.zeros(items * ITEM_SIZE), np.zeros(items, np.int64)
    by_item, by_tier = np.zeros((2, items)), np.zeros((2, tiers))
    return Packing(figures, np.zeros(blocks), np.zeros(free), order, *by_item, *by_tier)


def packer(tries: int) -> Packer:
    """It finds every layout that one with fewer tries finds."""

    def pack(zone: Zone, items: list[float], fixed: list[float]) -> Sequence[float] | None:
        count, staying = len(items) // ITEM_SIZE, len(fixed) // BLOCK_SIZE
        work = buffers(count, staying, int(zone.tiers))
        work.items[:], work.blocks[: len(fixed)] = items, fixed
        found = _pack(zone, work, count, staying, min(tries, _TRIES_ROUND_FIXED) if fixed else tries)
        return None if found == NO_FIT else list(work.blocks[: found * BLOCK_SIZE].tolist())

    return pack


QUICK, THOROUGH = packer(48), packer(3000)


@kernel(allocates=False)
def _pack(zone: Zone, work: Packing, count: int, fixed: int, tries: int) -> int:
    return packing.pack(zone, work, count, fixed, tries)


def warm_up() -> None:
    QUICK(Zone(1.0, 1.0, 1.0, 1.0, 1.0), [1.0] * ITEM_SIZE, [])


def floor_share(spec: Spec, furnace: Furnace) -> float:
    """The share of one tier that a piece takes, if its basket is full. 0 with no hearth."""
    return spec.box.area(furnace) / floor_area(furnace) / spec.line.per_basket


def hearth_share(spec: Spec, furnace: Furnace) -> float:
    """An estimate of the share of all tiers that a piece takes: a tall one takes more than its own tier's."""
    height = spec.box.with_clearance(furnace)[2]
    return floor_share(spec, furnace) * max(1 / furnace.tiers, height / zone_of(furnace).height)
