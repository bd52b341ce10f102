"""The best plan of a tiny problem whose times do not matter, by trying everything with the evaluator alone."""

from itertools import product

from htcp_engine.model.charge import Pieces
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.schedule import charge_at, first_slot, in_running_order


def best_report(problem, keep=()):
    """With a fixed number of charges, the cheapest plan of those that come nearest to it."""
    evaluator, asked = Evaluator(problem), problem.settings.planning.charges
    kept = [part for charge in keep for part in charge.pieces]
    left = tuple(x.quantity - sum(part.quantity for part in kept if part.id == x.id) for x in problem.lines)
    loads = list(_sound_loads(evaluator, left))
    layers = [{left: (0, ())}]  # for each number of loads: the cheapest way to leave so many pieces of each line
    while layers[-1] and (asked is None or len(layers) + len(keep) <= asked):
        layer = {}
        for (before, (cost, chosen)), (counts, price, load) in product(layers[-1].items(), loads):
            after = tuple(a - b for a, b in zip(before, counts, strict=True))
            if min(after) >= 0 and (after not in layer or cost + price < layer[after][0]):
                layer[after] = cost + price, (*chosen, load)
        layers.append(layer)
    layers = [layer for layer in layers if layer]
    choices = [chosen for layer in (layers if asked is None else layers[-1:]) for _, chosen in layer.values()]
    return min((timed(evaluator, keep, chosen) for chosen in choices), key=lambda report: report.cost)


def _sound_loads(evaluator, left):
    lines = evaluator.problem.lines
    options = [
        (0, x.quantity)[: 1 + (n == x.quantity)] if x.keep_together else range(n + 1)
        for x, n in zip(lines, left, strict=True)
    ]
    for counts, name in product(product(*options), evaluator.furnaces):
        load = evaluator.load(name, tuple(Pieces(x.id, n) for x, n in zip(lines, counts, strict=True) if n))
        if not load.breaches and first_slot(evaluator, (), load):
            yield (
                counts,
                sum(evaluator.load_terms(load).values()) + evaluator.settings.cost.split * len(load.contents),
                load,
            )


def timed(evaluator, keep, loads):
    charges = list(keep)
    for load in loads:
        charges.append(charge_at(load, first_slot(evaluator, charges, load)))
    return evaluator.evaluate(in_running_order(charges))
