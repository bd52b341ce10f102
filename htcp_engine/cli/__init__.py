"""The command `htcp`. docs/commands.md describes it."""

import contextlib
import gc
import sys
import traceback
from collections.abc import Sequence
from typing import NoReturn

import click

from htcp_engine.cli.commands import htcp
from htcp_engine.cli.terminal import INTERRUPTED, WRONG_INPUT, prepare_streams, tell
from htcp_engine.errors import InputError
from htcp_engine.places import user_folder

UNEXPECTED = 1
_OBJECTS_BETWEEN_COLLECTIONS = 200_000  # at Python's 700, a large book spends a third of its time being collected


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Whatever goes wrong ends in a message and a status, never in a traceback."""
    prepare_streams()
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, *thresholds[1:])
    try:
        # Windows has no shell to expand patterns, and click's stand-in would take [1] in a file's name for one.
        status = htcp.main(arguments, "htcp", standalone_mode=False, windows_expand_args=False)
    except click.ClickException as error:
        error.show()
        status = WRONG_INPUT
    except InputError as error:
        tell(str(error))
        status = WRONG_INPUT
    except (click.Abort, KeyboardInterrupt):
        tell("Stopped.")
        status = INTERRUPTED
    except Exception as error:
        tell(f"HTCP met an unexpected error ({type(error).__name__}: {error}).{_logged()}")
        status = UNEXPECTED
    gc.set_threshold(*thresholds)
    sys.exit(status or 0)


def _logged() -> str:
    path = user_folder("log") / "command-error.log"
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(traceback.format_exc(), encoding="utf-8", errors="backslashreplace")
        return f" The details are in {path}."
    return ""
