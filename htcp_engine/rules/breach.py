"""A broken rule."""

from datetime import datetime

from msgspec import Struct

from htcp_engine.text.message import Message

NEVER = datetime.max


class Breach(Struct, frozen=True):
    kind: str  # the id of its rule
    message: Message
    line: str = ""
    charge: int | None = None  # its position in the plan
    until: datetime | None = None  # where loading later mends it: the first time that may do, or NEVER
    end_from: datetime | None = None  # where ending later mends it, on the timer: the first end that may do

    @property
    def text(self) -> str:
        return self.message.text
