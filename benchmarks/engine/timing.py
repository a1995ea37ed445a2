"""Processor time, which other work on the machine disturbs less than the clock."""

import statistics
import time
from collections.abc import Callable

HIERARCHICAL = ("hierarchical-gauss", "hierarchical-laplace", "hierarchical-skew-student")


def seconds(work: Callable[[int], object], repeats: int = 5) -> float:
    """The median over several seeds, after one run that loads the libraries."""
    times = []
    for seed in range(repeats + 1):
        start = time.process_time()
        work(seed)
        times.append(time.process_time() - start)
    return statistics.median(times[1:])
