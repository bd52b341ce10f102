"""The base of every stored value."""

from msgspec import Struct


class Value(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Immutable, compared by content, and checked by msgspec when read. Change one with `msgspec.structs.replace`."""
