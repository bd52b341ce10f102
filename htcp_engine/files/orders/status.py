"""What a file's status column says of each order: cancelled, on hold, or to be planned."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from htcp_engine.files.orders.body import Body
from htcp_engine.files.orders.choices import Choices, Status
from htcp_engine.files.orders.head import Head
from htcp_engine.files.orders.sheet import Sheet, shown
from htcp_engine.files.orders.words import key, mentions, spelled


@lru_cache(maxsize=1024)
def status_meant(text: str) -> Status | None:
    """None where the words leave a doubt: "Closed" may be said of the moulding, and "Hold lifted" is no hold."""
    text = text[:200]
    cancelled, held = mentions(text, "cancelled"), mentions(text, "held")
    if (cancelled or held) and ("?" in text or mentions(text, "qualifiers") or (cancelled and held)):
        return None
    return "cancelled" if cancelled else "held" if held else None if mentions(text, "finished") else "open"


def status_words(sheet: Sheet, head: Head, fields: Sequence[str], body: Body) -> Iterator[tuple[int, str]]:
    """Each order's row with each status that it has: in a column, as a tick under "Cancelled", or by its group."""
    for column in (column for column, name in enumerate(fields) if name == "status"):
        heading = head.headings[column].text
        ticked = status_meant(heading) != "open"
        for index in body.orders:
            text = shown(sheet.cell(index, column))
            if ticked and text and text.casefold() not in spelled("no") | spelled("nothing"):
                yield index, heading
            elif text and not ticked:
                yield index, text
    for label, members in body.groups:
        if status_meant(label) != "open":
            yield from ((index, label) for index in members)


def statuses(sheet: Sheet, head: Head, fields: Sequence[str], body: Body, choices: Choices) -> dict[int, Status]:
    """For the rows that are not simply open. Cancelled outweighs a hold."""
    found: dict[int, Status] = {}
    for index, text in status_words(sheet, head, fields, body):
        status = choices.statuses.get(key(text)) or status_meant(text) or "open"
        if status != "open" and index not in body.misplaced and found.get(index, "held") == "held":
            found[index] = status
    return found
