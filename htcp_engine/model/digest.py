"""A short hash of any text. Saved projects, file names and PDFs hold these, so it must never change."""

from hashlib import blake2b


def short_digest(text: str) -> str:
    """16 hex digits. Unlike an id or a path from a file, they are safe in a file's name."""
    return blake2b(text.encode("utf-8", "backslashreplace"), digest_size=8).hexdigest()
