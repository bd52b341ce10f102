"""An ODBC connection string, and keeping its secrets apart from it."""

import re
from collections.abc import Mapping

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr

PASSWORD = "PWD"
_PAIR = re.compile(r"([^=;{}]+)=\s*(?:\{((?:[^}]|\}\})*)\}\s*|(?!\s*\{)([^;]*))(?:;[;\s]*|\Z)")
_SECRET_KEY = re.compile(r"pwd|pass(?!through)|secret|token|credential|(api|access|account|private)[ _]?key", re.I)
_SECRET_INSIDE = re.compile(r"(pwd|password)\s*=|://[^/]*:[^/]*@", re.I)
# With these, a driver runs statements or code of its own on connecting, writes a file, or uses no transaction.
_NOT_FOR_READING = "connsettings a6 initstmt loadext journalmode syncpragma notxn savefile tracefile"


def split_secrets(connection: str) -> tuple[str, dict[str, str]]:
    """The connection with no secret in it, and the secrets by key. No message repeats any of the text."""
    plain, secrets = [], {}
    for key, value, written in _pairs(connection):
        if key.lower() in _NOT_FOR_READING.split():
            raise InputError(tr("HTCP only reads, so the connection can't have the setting {key}.", key=key))
        with_user = key.lower() in ("uid", "user", "user id") and "/" in value  # Oracle's user/password
        if value and (with_user or _SECRET_KEY.search(key) or _SECRET_INSIDE.search(value)):
            secrets[PASSWORD if key.upper() == PASSWORD else key] = value
        elif not _SECRET_KEY.search(key):
            plain.append(written)
    return ";".join(plain), secrets


def with_secrets(plain: str, secrets: Mapping[str, str]) -> str:
    # Not every driver knows braces, so they are left off where they can be.
    quoted = {key: text if text.isalnum() else "{" + text.replace("}", "}}") + "}" for key, text in secrets.items()}
    return ";".join([plain, *(f"{key}={text}" for key, text in quoted.items())])


def setting(connection: str, key: str) -> str:
    return next((value for name, value, _ in _pairs(connection) if name.lower() == key.lower()), "")


def without_secrets(text: str, secrets: Mapping[str, str]) -> str:
    """A driver's message may repeat the connection, or a password that stood inside a longer setting."""
    words = {form for secret in secrets.values() for form in (secret, secret.replace("}", "}}"))}
    words |= {word for secret in secrets.values() for word in re.split(r"[\s=:/@;']+", secret) if len(word) > 3}
    for word in sorted(filter(None, words), key=len, reverse=True):
        text = text.replace(word, "***")
    return text


def _pairs(connection: str) -> list[tuple[str, str, str]]:
    """Each key, its value, and the two as they are written. A name alone is that of a data source."""
    text = connection.strip().lstrip("; ")
    if not text:
        raise InputError(tr("Give the name of an ODBC data source, or a connection string."))
    if not re.search(r"[=;:/@]", text):
        text = f"DSN={text}"
    pairs, position = [], 0
    while position < len(text):
        if "\0" in text or not (found := _PAIR.match(text, position)):
            raise InputError(
                tr(
                    "The connection can't be read. Write it as DSN=name;UID=user, "
                    "with braces round any value that has a semicolon."
                )
            )
        key, braced, bare = found[1].strip(), found[2], found[3]
        if braced is None:
            pairs.append((key, bare.strip(), f"{key}={bare.strip()}"))
        else:
            pairs.append((key, braced.replace("}}", "}"), f"{key}={{{braced}}}"))
        position = found.end()
    return pairs
