"""What a file's status column says of each order: cancelled, on hold, or to be planned."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from htcp_engine.files.orders.body import Body
from htcp_engine.files.orders.head import Head
from htcp_engine.files.orders.sheet import Sheet, shown
from htcp_engine.files.orders.words import key, listed, mentions, spelled, tokens
from htcp_engine.model.choices import Choices, Status

_BESIDE_A_STATUS = ("status", "state", "order", "orders", "jobs", "auftrag", "aufträge", "状态")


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
        if _is_only_a_status(label):
            yield from ((index, label) for index in members)


def _is_only_a_status(label: str) -> bool:
    """Orders are grouped by customer too, and "Frozen Foods" is no hold."""
    words = key(" ".join(word for word in tokens(label) if word not in _BESIDE_A_STATUS))
    return any(words in listed(name) for name in ("cancelled", "held", "finished"))


def remarks(sheet: Sheet, fields: Sequence[str], body: Body) -> Iterator[tuple[int, str]]:
    """Notes such as "ON HOLD - NCR 442". Free text counts only once the planner has said so."""
    for label, members in body.groups:
        if status_meant(label) != "open" and not _is_only_a_status(label):
            yield from ((index, label) for index in members)
    for column in (column for column, name in enumerate(fields) if name == "note"):
        for index in body.orders:
            text = sheet.cell(index, column)
            if (
                isinstance(text, str)
                and column not in sheet.struck.get(index, ())
                and _sounds_like_a_status(text[:200])
            ):
                yield index, text


@lru_cache(maxsize=1024)
def _sounds_like_a_status(text: str) -> bool:
    """In a remark, a bare "hold" may be the time at temperature."""
    words = " ".join(tokens(text))
    if key(text) == "hold" or "on hold" in words:
        return True
    words = re.sub(r"\b(hold|held)\b", "", words)
    return mentions(words, "cancelled") or mentions(words, "held")


def statuses(sheet: Sheet, head: Head, fields: Sequence[str], body: Body, choices: Choices) -> dict[int, Status]:
    """For the rows that are not simply open. Cancelled outweighs a hold."""
    found: dict[int, Status] = {}
    explained = [(index, text) for index, text in remarks(sheet, fields, body) if key(text) in choices.statuses]
    for index, text in (*status_words(sheet, head, fields, body), *explained):
        status = choices.statuses.get(key(text)) or status_meant(text) or "open"
        if status != "open" and index not in body.misplaced and found.get(index, "held") == "held":
            found[index] = status
    return found
