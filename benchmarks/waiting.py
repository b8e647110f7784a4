"""The wait for a whole process, in T, which importing scipy.stats takes; and time limits."""

import contextlib
import itertools
import os
import re
import statistics
import tempfile
import warnings

import spacefill
from benchmarks.measuring import Targets, reference_seconds, run_python
from spacefill._utils.clock import clock
from spacefill.methods import registry

SEARCH = "generate 77 31 --seconds 0.05"
SIZES = ((30, 6), (256, 40), (1024, 10), (3000, 300), (100_000, 4))
SECONDS, LONGEST_TRIED = 0.1, 3


def check_processes(targets: Targets) -> None:
    unit = reference_seconds()
    with tempfile.TemporaryDirectory() as kernels, tempfile.TemporaryDirectory() as bytecode:
        # As after an install, which compiles the modules but not the kernels.
        installed = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": bytecode}
        run_python("-m", "spacefill", *SEARCH.split(), env=installed)
        run_python("-m", "spacefill", "get", "9", "2", env=installed)
        installed["NUMBA_CACHE_DIR"] = kernels
        for command, remark, repeats, allowed in (
            ("--help", "", 5, 0.3),
            ("get 50 5", "", 5, 0.6),
            (SEARCH, ", for the first time ever", 1, 5),
            (SEARCH, "", 5, 1.1),
        ):
            runs = (
                run_python("-m", "spacefill", *command.split(), env=installed)
                for _ in range(repeats)
            )
            time = statistics.median(usage.seconds for usage in runs) / unit
            targets.check(f"spacefill {command}{remark}", f"{time:.2f} T", time <= allowed)


def share_of_promise(n: int, p: int, method: str, seconds: float, **options: int) -> float | None:
    """The time that a call takes, as a share of 1.2 times its limit plus 20 ms.

    A refused limit is tried again as the refusal says.
    """
    began = clock()
    try:
        spacefill.generate(n, p, method, seconds=seconds, progress=False, **options)
    except ValueError as error:
        if advice := re.search(r"needs at least ([\d.]+) seconds", str(error)):
            least = float(advice[1])
            return share_of_promise(n, p, method, least) if least <= LONGEST_TRIED else None
        if "the search reached" not in str(error):  # which is an answer too
            return None
    return (clock() - began) / (1.2 * seconds + 0.02)


def check_time_limits(targets: Targets) -> None:
    spacefill.generate(1000, 10, seconds=0.5, restarts=2)  # loads and compiles
    shares = {"40 restarts": share_of_promise(1000, 10, "maximin", 1, restarts=40)}
    for method, (n, p) in itertools.product(registry.METHODS, SIZES):
        with contextlib.suppress(ValueError):  # the first call also imports
            spacefill.generate(16, 4, method, effort=0.01)
        shares[f"{method} at {n:,} x {p}"] = share_of_promise(n, p, method, SECONDS)
    timed = {case: share for case, share in shares.items() if share is not None}
    worst = max(timed, key=timed.get)
    figure = f"at most {timed[worst]:.2f} of the promised time, for {worst}"
    targets.check(f"{len(timed)} calls with a time limit", figure, timed[worst] <= 1)


def main() -> None:
    warnings.simplefilter("ignore")
    targets = Targets()
    check_processes(targets)
    check_time_limits(targets)
    targets.finish()


if __name__ == "__main__":
    main()
