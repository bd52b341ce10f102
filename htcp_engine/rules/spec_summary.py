"""What is asked of all the lines after every edit. It is gathered block by block, so an edit costs one block."""

from collections.abc import Mapping
from typing import NamedTuple

from htcp_engine.model.blocks import by_blocks
from htcp_engine.model.line import Line
from htcp_engine.rules.spec import Spec


class Summary(NamedTuple):
    specs: tuple[Spec, ...]
    lines: list[Line]
    quantities: dict[str, int]
    places: dict[str, int]  # in the block
    followers: dict[str, Spec]  # by the step before
    on_hold: list[str]
    left_behind: list[str]


def summaries(specs: Mapping[str, Spec]) -> list[Summary]:
    return _summaries(tuple(specs.values()))


def followers_of(specs: Mapping[str, Spec]) -> dict[str, Spec]:
    followers: dict[str, Spec] = {}
    for summary in summaries(specs):
        followers |= summary.followers
    return followers


@by_blocks
def _summaries(specs: tuple[Spec, ...]) -> Summary:
    return Summary(
        specs,
        [spec.line for spec in specs],
        {spec.line.id: spec.line.quantity for spec in specs},
        {spec.line.id: place for place, spec in enumerate(specs)},
        {spec.line.after: spec for spec in specs if spec.line.after},
        [spec.line.id for spec in specs if spec.line.on_hold],
        [spec.line.id for spec in specs if spec.left_behind],
    )
