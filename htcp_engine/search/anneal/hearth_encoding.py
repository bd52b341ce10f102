"""The hearths of a problem as the arrays of the compiled search, and the layouts of the plan that it finds."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.box import zone_of
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.laying_out import item_of, lay_out, stays
from htcp_engine.rules.packing import ITEM_SIZE
from htcp_engine.rules.room import Room
from htcp_engine.rules.spec import Spec
from htcp_engine.search.anneal.hearth import ANSWER_BITS
from htcp_engine.search.packer import THOROUGH, buffers, hearth_share


def hearth_arrays(specs: Sequence[Spec], furnaces: Sequence[Furnace]) -> dict[str, Any]:
    """By their names in `Search`. With no hearth, they are next to empty."""
    specs = specs if any(furnace.hearth_mm for furnace in furnaces) else ()
    shape = len(specs), len(furnaces)
    tiers = max(furnace.tiers for furnace in furnaces)
    work = buffers(len(specs), 0, tiers)
    return {
        "zones": np.array([zone_of(furnace) for furnace in furnaces]),
        "boxes": np.array([item_of(f, spec, 0) for spec in specs for f in furnaces]).reshape(*shape, ITEM_SIZE),
        "hearth_shares": np.array([hearth_share(spec, f) for spec in specs for f in furnaces]).reshape(shape),
        "answers": np.zeros(2**ANSWER_BITS if specs else 0, np.int64),
        "pack_items": work.items,
        "pack_blocks": work.blocks,
        "pack_free": work.free,
        "pack_scratch": np.zeros((4, max(len(specs), tiers))),
    }


def tags(count: int, seed: int) -> Any:
    """Random, and the same each time."""
    return np.random.default_rng(seed).integers(-(2**63), 2**63, count)


def fits_hearth(spec: Spec, furnace: Furnace) -> bool:
    """Whether the fewest pieces that may go into a charge do."""
    if not (spec.line.keep_together and furnace.hearth_mm):
        return spec.box.fits(furnace)
    whole = spec.line.quantity
    if Room.of(furnace, spec.line.cooling).takes(spec, whole):
        return True
    return lay_out(furnace, ((spec, whole),), (), THOROUGH) is not None


def laid_out(evaluator: Evaluator, draft: Charge, old: Charge | None) -> Charge:
    """With the layout that the search knows it to have. `old` is the draft that its slot began with."""
    furnace = evaluator.furnaces[draft.furnace]
    if not furnace.hearth_mm:
        return draft
    first = evaluator.load_of(old).layout if old and old.furnace == draft.furnace else ()
    contents = tuple((evaluator.specs[part.id], part.quantity) for part in draft.pieces)
    layout = lay_out(furnace, contents, first, THOROUGH) or ()
    by_hand = bool(old and old.laid_by_hand and old.key == draft.key and first and stays(first, layout))
    return replace(draft, layout=layout, laid_by_hand=by_hand)
