"""What the benchmarks share."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    began = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - began


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


# A process starts with its parent's peak memory, so a small one in between does the measuring.
_METER = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000)
"""


def run_python(*arguments: str, **options: Any) -> Usage:
    """What a new Python process, with its children, takes."""
    command = [sys.executable, "-c", _METER, sys.executable, *arguments]
    return Usage(*map(float, subprocess.check_output(command, **options).split()))


def reference_seconds() -> float:
    """T: the time of a process that imports scipy.stats. Ratios to it carry to other machines."""
    unit = statistics.median(run_python("-c", "import scipy.stats").seconds for _ in range(5))
    print(f"T is {unit:.2f} s.")
    return unit


class Targets:
    """Prints each figure beside its target, and fails at the end if any was missed."""

    def __init__(self) -> None:
        self.missed = 0

    def check(self, what: str, figure: str, met: bool) -> None:
        self.missed += not met
        print(f"{'met   ' if met else 'MISSED'} {what}: {figure}", flush=True)

    def finish(self) -> None:
        sys.exit(f"{self.missed} missed" if self.missed else 0)
