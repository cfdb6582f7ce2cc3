"""The hardware, and how fast it reads memory."""

import os
import platform
import re
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np


def describe() -> str:
    name = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    cores = len(os.sched_getaffinity(0))
    processor = name[1] if name else platform.machine()
    return f"{processor}, {cores} cores, {memory / 2**30:.0f} GiB, {platform.system()}"


@cache
def bandwidth(threads: int) -> float:
    """Bytes a second at which some threads read a gibibyte between them, at the best of five passes."""
    block = np.ones(2**28, dtype=np.int32)
    times = []
    with ThreadPoolExecutor(threads) as pool:
        for _ in range(5):
            start = time.perf_counter()
            list(pool.map(np.max, np.array_split(block, threads)))
            times.append(time.perf_counter() - start)
    return block.nbytes / min(times)
