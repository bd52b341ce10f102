"""What keeps a line out of every plan, in words."""

import math
from typing import Any

from htcp_engine.model.words import Word
from htcp_engine.rules.constraints import RULES
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.obstacles import least_pieces, objections
from htcp_engine.rules.spec import EPS, Spec
from htcp_engine.text.message import Message, message, plural


def obstacle(evaluator: Evaluator, spec: Spec, *, as_next_step: bool = False) -> Message | None:
    """`as_next_step` where it is told to someone who asked about the step before."""
    line = spec.line
    if line.on_hold:
        if as_next_step:
            return message("obstacle.step_on_hold", "That step is on hold.")
        return message("obstacle.on_hold", "It is on hold.")
    if spec.hold > spec.hold_max + EPS:
        holds: dict[str, Any] = {"hold": spec.hold, "most": spec.hold_max}
        if as_next_step:
            return message(
                "obstacle.step_hold",
                "That step needs a hold of {hold:hours}, but may be held for {most:hours} at most.",
                **holds,
            )
        return message(
            "obstacle.hold", "It needs a hold of {hold:hours}, but may be held for {most:hours} at most.", **holds
        )
    if found := _no_furnace(evaluator, spec):
        return found
    if line.ready and spec.ready and spec.ready >= evaluator.horizon:
        ready = message("date.this_year", "{moment:when}", moment=line.ready)
        if line.ready.year != evaluator.horizon.year:
            ready = message("date.other_year", "{moment:dated}", moment=spec.ready)
        times: dict[str, Any] = {"ready": ready, "end": evaluator.horizon}
        if as_next_step:
            return message(
                "obstacle.step_ready", "That step is not ready until {ready}; the plan ends on {end:when}.", **times
            )
        return message("obstacle.ready", "It is not ready until {ready}; the plan ends on {end:when}.", **times)
    return None


def _no_furnace(evaluator: Evaluator, spec: Spec) -> Message | None:
    cooling, furnaces = spec.line.cooling, evaluator.furnaces
    found = {name: objections(evaluator, spec, furnace) for name, furnace in furnaces.items()}
    if not all(found.values()):
        return None
    only_size = [name for name, breaches in found.items() if all(RULES[b.kind].by_amount for b in breaches)]
    largest = max(only_size, key=lambda name: furnaces[name].room_grams(cooling), default=None)
    pieces = least_pieces(spec).quantity
    if largest and spec.grams * pieces > (room := furnaces[largest].room_grams(cooling)):
        return plural(
            "obstacle.too_heavy",
            "Too heavy for any furnace that can treat it: one piece weighs {load:weight}, "
            "and {furnace} takes {room:weight}.",
            "Too heavy for any furnace that can treat it: its {count:,} pieces must stay together "
            "and weigh {load:weight}, and {furnace} takes {room:weight}.",
            count=pieces,
            load=spec.grams * pieces / 1000,
            furnace=largest,
            room=room / 1000,
            units=evaluator.settings.units,
        )
    hearths = [(math.prod(zone), zone, name) for name in only_size if (zone := furnaces[name].hearth_mm)]
    if hearths and not any(spec.box.fits(furnaces[name]) for name in only_size):
        return message(
            "obstacle.too_large",
            "It fits no furnace that can treat it: it measures {size:size}, "
            "and the hearth of {furnace} is {zone:size}.",
            size=spec.box.sides,
            furnace=max(hearths)[2],
            zone=max(hearths)[1],
            units=evaluator.settings.units,
        )
    if not any(furnace.offers(cooling) for furnace in furnaces.values()):
        return message("obstacle.cooling", "No furnace offers {cooling} cooling.", cooling=Word("cooling", cooling))
    causes = (breaches[0].message for breaches in found.values())
    return message("obstacle.no_furnace", "No furnace can treat it.").then(*causes)
