"""The best plan of a tiny problem, by trying everything with the evaluator and the schedule alone."""

from itertools import permutations, product

from htcp_engine.model.charge import Pieces
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.routes import is_too_late, is_too_soon, pair_up
from htcp_engine.rules.schedule import Schedule, charge_at, first_slot, in_running_order

MOST_DELAYS = 12  # rounds; steps that still push each other then do so without end


def best_report(problem, keep=()):
    """Where times do not matter. With a fixed number of charges, the cheapest plan of those that come nearest to it."""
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


def best_timed_report(problem):
    """Of every choice of loads in every order, each as early as the rules allow. A fixed number of charges comes first.

    None if what is already through the step before can't be served within the rules.
    """
    evaluator, asked = Evaluator(problem), problem.settings.planning.charges
    left = tuple(x.quantity for x in problem.lines)
    options = [(counts, load) for counts, _, load in _sound_loads(evaluator, left) if any(counts)]
    reports = (
        _earliest(evaluator, [load for lane in lanes for load in lane])
        for loads in _choices(options, left, sum(left) if asked is None else asked)
        if _has_whole_routes(evaluator, loads)
        for lanes in product(*(permutations(x for x in loads if x.furnace.name == name) for name in evaluator.furnaces))
    )
    sound = (report for report in reports if report and not report.breaches)
    return min(sound, key=lambda report: (-len(report.charges) if asked else 0, report.cost), default=None)


def _choices(options, left, most):
    yield ()
    for place, (counts, load) in enumerate(options if most else ()):
        after = tuple(a - b for a, b in zip(left, counts, strict=True))
        if min(after) >= 0:
            yield from ((load, *rest) for rest in _choices(options[place:], after, most - 1))


def _has_whole_routes(evaluator, loads):
    """Only to save time: the evaluator has the last word."""

    def planned(name):
        return sum(part.quantity for load in loads for part in load.pieces if part.id == name)

    for before, spec in evaluator.followers.items():
        arriving = planned(before) + sum(pieces for _, pieces in evaluator.problem.through.get(spec.line.id, ()))
        if planned(spec.line.id) > arriving or (spec.gap_max is not None and planned(spec.line.id) < arriving):
            return False
    return True


def _earliest(evaluator, loads):
    """A step is put off until its pieces have arrived, and the step before until this one can follow it in time."""
    start = evaluator.problem.start
    loaded_from, end_from = [start] * len(loads), [start] * len(loads)
    for _ in range(MOST_DELAYS):
        schedule, charges = Schedule(evaluator), []
        for load, loaded, end in zip(loads, loaded_from, end_from, strict=True):
            timer = end - schedule.run_time(load, end)
            times, _ = schedule.first_fit(load, len(schedule.lanes[load.furnace.name]), loaded, timer)
            if times is None or times.loaded >= evaluator.horizon:
                return None
            charges.append(schedule.append(charge_at(load, times)).charge)
        report, before = evaluator.evaluate(charges), (*loaded_from, *end_from)
        for spec in evaluator.followers.values():
            passage = evaluator.passage(spec, report.visits)
            for arrival, visit, _ in pair_up(passage.queue, passage.visits):
                if arrival and visit and is_too_soon(spec, arrival, visit):
                    loaded_from[visit.charge] = max(loaded_from[visit.charge], arrival.end + spec.gap_min)
                elif arrival and visit and arrival.charge is not None and is_too_late(spec, arrival, visit):
                    end_from[arrival.charge] = max(end_from[arrival.charge], visit.start - spec.gap_max)
        if before == (*loaded_from, *end_from):
            return report
    return None
