"""The child process that compiles the search. It ends with the window, even with one that is killed.

Its arguments name the kernels to compile first.
"""

import os
import sys
import time
from contextlib import suppress
from threading import Thread

from htcp_engine.search.warm import KERNELS, warm_up

_PULSE_SECONDS = 0.5


def _end_with_parent() -> None:
    """Writing fails once nobody reads. Waiting to read instead can block the loading of DLLs on Windows."""
    with suppress(OSError):
        while True:
            os.write(1, b" ")
            time.sleep(_PULSE_SECONDS)
    os._exit(1)


if __name__ == "__main__":
    Thread(target=_end_with_parent, daemon=True).start()
    warm_up([kernels for kernels in KERNELS if kernels in sys.argv[1:]])
