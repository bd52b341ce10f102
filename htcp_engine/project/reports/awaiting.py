"""The charges that are out and awaiting test."""

from htcp_engine.model.record import Record
from htcp_engine.project.execution.inspection import failure
from htcp_engine.project.state.cache import cache_by_identity
from htcp_engine.text.message import Message, plural


@cache_by_identity
def awaiting_test(history: tuple[Record, ...]) -> list[Record]:
    """Those with a test that did not pass come first, and then the oldest."""
    return sorted((one for one in history if one.awaiting), key=lambda one: (not _in_doubt(one), one.charge.end))


def awaiting_notice(history: tuple[Record, ...]) -> Message | None:
    records = awaiting_test(history)
    if doubtful := [record.charge.number for record in records if _in_doubt(record)]:
        return plural(
            "todo.test_failed",
            "Charge {numbers:numbers} has not passed its test. Re-treat, scrap, or name a concession.",
            "Charges {numbers:numbers} have not passed their tests. Re-treat, scrap, or name a concession.",
            len(doubtful),
            numbers=tuple(doubtful),
        )
    if not records:
        return None
    return plural(
        "todo.awaiting_test",
        "Charge {numbers:numbers} is out and awaiting test.",
        "Charges {numbers:numbers} are out and awaiting test.",
        len(records),
        "hint",
        numbers=tuple(record.charge.number for record in records),
    )


def _in_doubt(record: Record) -> bool:
    return any(outcome.awaiting and failure(record, outcome) for outcome in record.outcomes)
