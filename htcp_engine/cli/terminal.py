"""The terminal: text that any code page can show, the progress bar, and Ctrl+C."""

import codecs
import contextlib
import io
import json
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event

import click

from htcp_engine.errors import InputError
from htcp_engine.search.run import REPORT_EVERY, Kernels, Progress
from htcp_engine.search.warm import COMPILING, load, uncompiled

WRONG_INPUT, INTERRUPTED = 2, 130

_STEPS = 1000
_NEAREST = {"–": "-", "−": "-", "×": "x", "±": "+/-", "°": "", "³": "3", "·": "-", "…": "...", "’": "'"}
# In an order's text, these would move the cursor or recolour the terminal.
_CONTROLS = dict.fromkeys((*range(10), *range(11, 32), *range(127, 160)), " ")


def prepare_streams() -> None:
    """A character that the code page lacks is written as the nearest one, or as an escape such as \\u94f8."""
    codecs.register_error("nearest", _nearest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="nearest")


def _nearest(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_NEAREST.get(one, ascii(one)[1:-1]) for one in lacking), error.end


def show(text: str) -> None:
    """The command's result, on standard output."""
    try:
        print(text.translate(_CONTROLS), flush=True)
    except OSError as error:
        # Python flushes once more as it ends, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        cause = "the program that reads it has closed" if isinstance(error, BrokenPipeError) else error.strerror
        raise InputError(f"The output could not be written: {cause}.") from None


def show_json(value: object) -> None:
    """In ASCII, so that it reads the same through every code page."""
    show(json.dumps(value, allow_nan=False))


def tell(text: str) -> None:
    """A note or an error, on standard error."""
    with contextlib.suppress(OSError):
        click.echo(text.translate(_CONTROLS), err=True)


def compile_if_needed(wanted: Sequence[Kernels], if_stopped: Callable[[], None] | None = None) -> None:
    """The first run after an install says why it is slow. Ctrl+C ends it, with the plan that `if_stopped` gives."""
    if not uncompiled(wanted):
        return
    with ThreadPoolExecutor(1) as pool:
        try:
            offer = " Ctrl+C gives a first plan, which is ready now." if if_stopped else ""
            tell(f"{COMPILING}, and can take a minute or two.{offer}")
            job = pool.submit(lambda: [load(kernels) for kernels in wanted])
            while not job.done():
                wait([job], REPORT_EVERY)  # on Windows an endless wait is deaf to Ctrl+C
        except KeyboardInterrupt:
            os._exit(_last_words(if_stopped))  # the compiler can't be interrupted; finished kernels are stored whole
    job.result()


def _last_words(give_plan: Callable[[], None] | None) -> int:
    """Returns the exit status."""
    try:
        if give_plan:
            give_plan()
            return 0
    except InputError as error:
        tell(str(error))
        return WRONG_INPUT
    except KeyboardInterrupt:
        pass
    tell("Stopped.")
    return INTERRUPTED


@contextlib.contextmanager
def stop_on_interrupt() -> Iterator[Event]:
    """The first Ctrl+C sets the event. The second ends the command."""
    stop = Event()

    def interrupted(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()

    before = signal.signal(signal.SIGINT, interrupted)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)


@contextlib.contextmanager
def progress_bar(describe: Callable[[Progress], str]) -> Iterator[Callable[[Progress], None] | None]:
    """On standard error, if that is a terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
    stages: list[str] = []  # click takes the type of what it shows beside the bar from here
    with click.progressbar(
        stages, _STEPS, file=sys.stderr, width=20, show_eta=False, item_show_func=lambda text: text, update_min_steps=0
    ) as bar:

        def advance(progress: Progress) -> None:
            bar.update(max(0, round(progress.fraction * _STEPS) - bar.pos), describe(progress))

        yield advance
        bar.update(_STEPS - bar.pos, "Done")
