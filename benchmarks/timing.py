"""Time acfcorr on the Python that runs this file (2.7 or 3), and print milliseconds as JSON.

usage: timing.py IMAGE.npy MASK.npy
"""

from __future__ import print_function

import json
import os
import sys
import timeit

import numpy as np

MYPY = False
if MYPY:
    from collections.abc import Callable  # noqa: F401

DEGREE = 2


def best_time(work, budget=2.0):
    # type: (Callable[[], object], float) -> float
    """The shortest time that `work()` takes, in milliseconds.

    It is run at least twice, and again until the runs have taken `budget` seconds in all.
    """
    times = [timeit.timeit(work, number=1) for _ in range(2)]
    while sum(times) < budget:
        times.append(timeit.timeit(work, number=1))
    return 1000 * min(times)


def peak_memory(work):
    # type: (Callable[[], object]) -> int
    """The most memory that `work()` uses at any moment, in bytes. Needs Python 3."""
    import tracemalloc

    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main():
    # type: () -> None
    here = os.path.dirname(os.path.abspath(__file__))
    sys.path.insert(0, os.path.join(os.path.dirname(here), "lib"))
    from acfcorr import estimate

    z, mask = np.load(sys.argv[1]), np.load(sys.argv[2])
    whole = best_time(lambda: estimate(z, 1, DEGREE))
    print(json.dumps([whole, best_time(lambda: estimate(z, 1, DEGREE, mask=mask))]))


if __name__ == "__main__":
    main()
