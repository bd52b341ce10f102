"""On a hearth, the packer has the last word on which genes of a chromosome make the charge."""

from collections.abc import Iterable

from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load

_MOST_REFUSALS = 12


def packed_load(evaluator: Evaluator, furnace: Furnace, chosen: tuple[Pieces, ...], rest: Iterable[Pieces]) -> Load:
    """The genes that the fitness counted, by area, as far as they can be laid out; then later ones, in the gaps."""

    def sound(pieces: dict[str, int]) -> Load | None:
        load = evaluator.fresh_load(furnace.name, tuple(Pieces(*part) for part in pieces.items()))
        return load if all(breach.kind == "light" for breach in load.breaches) else None

    held = {part.id: part.quantity for part in chosen}
    if load := sound(held):
        genes = list(rest)
    else:
        load, held, genes = evaluator.fresh_load(furnace.name, ()), {}, [*chosen, *rest]
    refusals = 0
    for gene in genes:
        if evaluator.specs[gene.id].grams * gene.quantity > furnace.room_grams(load.cooling) - load.grams:
            continue
        more = held | {gene.id: held.get(gene.id, 0) + gene.quantity}
        if fuller := sound(more):
            load, held = fuller, more
        elif (refusals := refusals + 1) > _MOST_REFUSALS:
            break
    return load
