"""The first guard against a query that writes: its text must be one SELECT, however a database reads quotes.

What databases read in different ways is refused, and comments are taken out, so that they get what was checked.
"""

import re
from typing import NoReturn

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr

MOST_QUERY_BYTES = 1_000_000
_TOKEN = re.compile(
    r"""(?P<comment>--[^\r\n]*|/\*.*?\*/)
      | (?P<unclear>/\*|(?<!\w)n?q'|\$\w*\$)
      | (?P<quoted>'[^'\r\n]*'|"[^"\r\n]*")
      | (?P<name>\[[^]\r\n]*]|`[^`\r\n]*`)
      | (?P<number>0x[0-9a-f]*|\d+\.?\d*(?:e[+-]?\d*)?)
      | (?P<word>[^\W\d]\w*)
      | (?P<space>\s+)
      | (?P<stray>['"`\[\]\\\0])
      | (?P<sign>.)""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)
_UNCLEAR_IN_NAME = re.compile(r"""['"`;\[\]\\]|--|/\*|(?<![^\W\d])\$\w*\$""")
# SQL Server needs no semicolon between statements, so a word that starts one is refused wherever it stands.
_WRITING = """insert update delete merge upsert into create alter drop truncate grant revoke deny commit rollback begin
    savepoint set declare exec execute call pragma attach detach vacuum reindex backup restore dbcc kill shutdown use
    reconfigure checkpoint writetext updatetext disable enable receive send nextval"""
# No rollback takes back what these do. They are looked for inside quotes too.
_BEYOND_ROLLBACK = re.compile(
    r"""\b(set_config|setval|nextval|lo_export|dblink\w*|pg_(terminate|cancel)_backend|pg_reload_conf|pg_file_\w+
      |pg_stat_reset\w*|pg_\w+_replication_slot|pg_logical_\w+|pg_switch_wal|pg_promote|query_to_xml\w*
      |load_extension|writefile|openrowset|openquery|opendatasource)["`\]]?\s*\(
      | \bnext\s+value\s+for\b""",
    re.VERBOSE | re.IGNORECASE,
)


def checked_query(query: str) -> str:
    """Without comments or a last semicolon."""
    kept: list[str] = []
    writing, begun, ended = _WRITING.split(), False, False
    for token in _TOKEN.finditer(query):
        kind, text = token.lastgroup, token[0]
        if kind in ("comment", "space"):
            kept.append(" " + "\n" * text.count("\n"))
            continue
        if text == ";":
            ended = begun
            continue
        if ended:
            _refuse(token, tr("Only one statement can be run. Take out what follows the semicolon."))
        if _is_unclear(kind, text):
            cause = tr(
                "Databases read {text} in different ways, or it is not closed. Write it another way.", text=text[:40]
            )
            _refuse(token, cause)
        if kind == "word" and text.lower() in writing:
            cause = tr(
                "HTCP only reads, and {word} could change the database. If it is a name, put it in double quotes.",
                word=text.upper(),
            )
            _refuse(token, cause)
        if not begun and text != "(":
            if text.lower() not in ("select", "with"):
                _refuse(token, tr("HTCP only reads: the query must begin with SELECT or WITH."))
            begun = True
        kept.append(text)
    if not begun:
        raise InputError(tr("The query is empty."))
    statement = "".join(kept)
    if found := _BEYOND_ROLLBACK.search(statement):
        _refuse(found, tr("HTCP only reads, and {word} could change the database.", word=found[1] or found[0]))
    return statement.strip()


def _is_unclear(kind: str | None, text: str) -> bool:
    if kind == "quoted":
        return text[-2] == "\\" or "\0" in text  # to MySQL, a quote after a backslash ends nothing
    if kind == "name":
        return bool(_UNCLEAR_IN_NAME.search(text[1:-1]))  # to PostgreSQL, brackets hold an expression
    return kind in ("unclear", "stray")


def _refuse(where: re.Match[str], cause: str) -> NoReturn:
    line = where.string.count("\n", 0, where.start()) + 1
    raise InputError(tr("Line {line} of the query: {cause}", line=str(line), cause=cause))
