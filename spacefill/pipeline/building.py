"""Run the shipped Snakefile on a config, from anywhere."""

import contextlib
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout

from spacefill.atomic import replacing
from spacefill.errors import build_extra
from spacefill.paths import SNAKEFILE
from spacefill.pipeline.config import Config
from spacefill.pipeline.layout import Layout
from spacefill.pipeline.tasks import check
from spacefill.progress import diverted_to, say
from spacefill.store.catalog import Catalog


def _logged(snakemake: Callable[[list[str]], None], log: Path, arguments: list[str]) -> None:
    log.parent.mkdir(exist_ok=True)
    with open(log, "a", buffering=1, encoding="utf-8") as file:
        try:
            with diverted_to(file):
                snakemake(arguments)
        except SystemExit as stop:
            if stop.code:
                say(f"Snakemake's own account is in {log}")
            raise


def build(
    config: Config, cores: int, snakemake_arguments: Sequence[str] = (), *, chatty: bool = False
) -> None:
    """Snakemake's own lock outlives a killed run. This one ends with its process."""
    with build_extra("The workflow"):
        from snakemake.cli import main as snakemake

    layout = Layout(config.out.absolute())
    check(config)  # what is wrong with the input is found before any file is made
    if layout.catalog.exists():
        Catalog(layout.catalog)
    layout.state.mkdir(parents=True, exist_ok=True)
    inside = config.model_copy(
        update={"out": Path(), "catalog": config.catalog and config.catalog.absolute()}
    )
    settings = layout.state / "config.json"
    try:
        with FileLock(layout.state / "build.lock", timeout=0), contextlib.chdir(Path.cwd()):
            with replacing(settings) as scratch:
                scratch.write_text(inside.model_dump_json(exclude_defaults=True))
            run = snakemake if chatty else partial(_logged, snakemake, layout.log("snakemake"))
            run(
                [
                    *("--snakefile", str(SNAKEFILE), "--directory", str(layout.out)),
                    *(
                        "--configfile",
                        str(settings),
                        "--cores",
                        str(cores),
                        "--quiet",
                        "rules",
                        "host",
                    ),
                    *("--nolock", "--rerun-incomplete", "--keep-going"),
                    *snakemake_arguments,
                ]
            )
    except Timeout:
        raise ValueError(f"Another build is running in {layout.out}.") from None
