"""With HTCP_BENCH_QUICK set, every benchmark runs on tiny inputs: enough to see that it works, not to measure."""

import os

VARIABLE = "HTCP_BENCH_QUICK"


def size(full, quick):
    return quick if os.environ.get(VARIABLE) else full
