"""Gives the charges that go into a search, and those that come out, their layouts."""

from collections.abc import Sequence

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.laying_out import heaviest_on_the_floor
from htcp_engine.rules.layout import layout_fault
from htcp_engine.rules.load import with_layout
from htcp_engine.rules.report import Report
from htcp_engine.text.message import Message, message


def use_compiled_packer(evaluator: Evaluator, given: Sequence[Charge]) -> None:
    """The `given` charges may come from a search that tried hard, and have lost their layouts, so try harder still."""
    from htcp_engine.search import packer  # it imports numba

    evaluator.packer = packer.THOROUGH
    for charge in given:
        if charge.furnace in evaluator.furnaces:
            evaluator.load_of(charge)  # which it remembers
    evaluator.packer = packer.QUICK


def laid_out(evaluator: Evaluator, charges: Sequence[Charge]) -> tuple[Charge, ...]:
    return tuple(with_layout(c, evaluator.load_of(c)) if c.furnace in evaluator.furnaces else c for c in charges)


def mended_layouts(evaluator: Evaluator, keep: Sequence[Charge]) -> list[Message]:
    """About the kept charges whose own layout can't be kept."""
    said = []
    for charge in keep:
        load = evaluator.load_of(charge)
        if charge.layout and load.layout and load.is_whole and load.layout != charge.layout:
            said.append(
                message(
                    "plan.new_layout",
                    "The charge in {furnace} on {loaded:when} has a new layout. {fault}",
                    furnace=charge.furnace,
                    loaded=charge.loaded,
                    fault=layout_fault(load.furnace, load.contents, charge.layout, evaluator.settings.units),
                )
            )
    return said


def with_layouts(evaluator: Evaluator, report: Report, keep: Sequence[Charge]) -> Report:
    """The drafts' tiers are also put in order of weight, which no search minds."""
    charges = tuple(
        replace(charge, layout=heaviest_on_the_floor(load.boxes))
        if load.layout and not (charge.fixed or charge.laid_by_hand or charge in keep)
        else with_layout(charge, load)
        for charge, load in zip(report.charges, report.loads, strict=True)
    )
    return report if charges == report.charges else evaluator.evaluate(charges)
