"""Kernels check no index, so an overrun would go unseen. This compiles them anew with checks, in another process."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

SEARCH = Path(__file__).parent.parent
CHECKED = ("anneal/test_buffers.py", "anneal/test_running_cost.py", "colgen/test_against_brute_force.py")


@pytest.mark.timeout(1200)
def test_no_kernel_reads_or_writes_outside_an_array():
    command = [sys.executable, "-m", "pytest", "-x", "-q", "-p", "no:cacheprovider", "--timeout=0"]
    command += [str(SEARCH / name) for name in CHECKED]
    done = subprocess.run(command, env=os.environ | {"NUMBA_BOUNDSCHECK": "1"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "skipped" not in done.stdout
