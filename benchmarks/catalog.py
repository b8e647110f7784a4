"""The speed of lookup, planning, the workflow's overhead, and publishing."""

import json
import statistics
import tempfile
from pathlib import Path

import spacefill
from benchmarks.measuring import Targets, run_python, timed
from spacefill.pipeline import results
from spacefill.pipeline.layout import Layout


def lookup(targets: Targets) -> None:
    table = spacefill.Catalog().table()
    asked = table.sample(1000, replace=True, random_state=0).itertuples()
    times = [
        timed(spacefill.lookup, row.n, row.p, row.method, levels=row.levels)[1] for row in asked
    ]
    median, slow = statistics.median(times), statistics.quantiles(times, n=100)[-1]
    figure = f"median {1000 * median:.2f} ms, 99th percentile {1000 * slow:.2f} ms"
    targets.check(f"warm lookup among {len(table):,} answers", figure, median < 0.002)
    ours, scipy = (
        min(run_python("-c", code).seconds for _ in range(5))
        for code in ("import spacefill; spacefill.lookup(20, 5)", "import scipy.stats.qmc")
    )
    targets.check(
        "cold lookup over importing scipy.stats.qmc",
        f"{ours:.2f} s / {scipy:.2f} s = {ours / scipy:.2f}",
        ours <= 0.6 * scipy,
    )


def build_arguments(folder: Path, grid: dict[str, object]) -> list[str]:
    config = folder / "config.json"
    config.write_text(json.dumps({"grids": [grid], "publish": False}))
    return ["-m", "spacefill", "build", "--config", str(config), "--out", str(folder / "out")]


def workflow(targets: Targets, folder: Path) -> None:
    wide = {
        "methods": ["maximin", "uniform"],
        "n": {"from": 11, "to": 260},
        "p": {"from": 2, "to": 21},
        "seeds": 10,
    }
    usage = run_python(*build_arguments(folder, wide), "--", "--dry-run")
    targets.check(
        "planning 100,000 tasks",
        f"{usage.seconds:.1f} s, {usage.megabytes:.0f} MB",
        usage.seconds < 30 and usage.megabytes < 1000,
    )

    grid = {
        "methods": ["maximin", "maxpro", "uniform"],
        "n": {"from": 30, "to": 200, "step": 10},
        "p": [6, 9, 12],
    }
    for method in grid["methods"]:
        spacefill.generate(200, 6, method)  # so that no job compiles
    usage = run_python(*build_arguments(folder, grid), "--cores", "2")
    origins = results.read(Layout(folder / "out").result_files()).origins
    share = 1 - sum(origin["cpu_seconds"] for origin in origins) / usage.cpu_seconds
    targets.check(
        f"CPU time outside the search, in {len(origins)} tasks at effort 1",
        f"{share:.1%} of {usage.cpu_seconds:.0f} s",
        share < 0.15,
    )


def publishing(targets: Targets, site: Path) -> None:
    seconds = run_python("-m", "spacefill", "publish", "--out", str(site)).seconds
    files = sum(path.is_file() for path in site.rglob("*"))
    targets.check(
        "publishing the shipped catalog",
        f"{seconds:.0f} s, {files:,} files",
        seconds < 60 and files < 3000,
    )
    size = sum(path.stat().st_size for path in (site / "index.html", *site.glob("static/*")))
    for kind in ("sizes", "designs"):
        size += max(path.stat().st_size for path in site.glob(f"data/{kind}-*"))
    targets.check(
        "the first page, with the largest index and shard",
        f"{size / 1000:.0f} kB",
        size < 500_000,
    )


def main() -> None:
    targets = Targets()
    lookup(targets)
    with tempfile.TemporaryDirectory() as folder:
        publishing(targets, Path(folder, "site"))
        workflow(targets, Path(folder))
    targets.finish()


if __name__ == "__main__":
    main()
