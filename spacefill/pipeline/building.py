"""Run the shipped Snakefile on a config, from anywhere."""

import contextlib
import getpass
import os
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

from filelock import Timeout

from spacefill._utils.atomic import replacing
from spacefill._utils.paths import SNAKEFILE, WORKFLOW
from spacefill._utils.progress import diverted_to, say
from spacefill.errors import build_extra
from spacefill.pipeline.config import Config
from spacefill.pipeline.layout import Layout
from spacefill.pipeline.tasks import check
from spacefill.store.catalog import Catalog
from spacefill.store.locking import locked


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


def _check_system(*, slurm: bool) -> None:
    if os.name != "posix" or not shutil.which("bash"):
        raise ValueError(
            "The workflow needs a POSIX system with bash, such as Linux, or WSL on Windows. "
            "A dry run, and all other commands, work without one."
        )
    if slurm and not shutil.which("sbatch"):
        raise ValueError(
            "A build on a cluster needs SLURM's sbatch, which is not found. Use a login node."
        )


def _provide_for_the_user(spare_home: Path) -> None:
    """Give Snakemake a user name, a home and a cache. In a container, there may be none."""
    try:
        getpass.getuser()
    except (KeyError, OSError):
        os.environ["LOGNAME"] = str(os.getuid())
    home = os.path.expanduser("~")
    if home == "~":
        os.environ["HOME"] = str(spare_home)
    elif not os.access(home, os.W_OK):
        os.environ.setdefault("XDG_CACHE_HOME", str(spare_home / ".cache"))


def build(
    config: Config,
    cores: int | None,
    snakemake_arguments: Sequence[str] = (),
    *,
    slurm: bool = False,
) -> None:
    """Run the workflow, on one core by default, or with `slurm` on as many as each rule asks for.

    It takes a lock that ends with its process, since Snakemake's own outlives a killed run.
    """
    _check_system(slurm=slurm)
    layout = Layout(config.out.absolute())
    _provide_for_the_user(layout.state / "home")
    with build_extra("The workflow"):
        from snakemake.cli import main as snakemake

    check(config)  # what is wrong with the input is found before any file is made
    if layout.catalog.exists():
        Catalog(layout.catalog)
    layout.state.mkdir(parents=True, exist_ok=True)
    inside = config.model_copy(
        update={"out": Path(), "catalog": config.catalog and config.catalog.absolute()}
    )
    settings = layout.state / "config.json"
    arguments = [
        *("--snakefile", str(SNAKEFILE), "--directory", str(layout.out)),
        *("--configfile", str(settings), "--quiet", "rules", "host"),
        *("--rerun-triggers", "mtime", "input"),  # a new version's rules redo no finished job
        *("--nolock", "--rerun-incomplete", "--keep-going"),
    ]
    if cores is not None or not slurm:
        arguments += ["--cores", str(cores or 1)]
    if slurm:
        arguments += ["--profile", str(WORKFLOW / "profiles" / "slurm")]
    arguments += snakemake_arguments
    try:
        with locked(layout.lock("build"), seconds=0), contextlib.chdir(Path.cwd()):
            with replacing(settings) as scratch:
                scratch.write_text(inside.model_dump_json(exclude_defaults=True), encoding="utf-8")
            if snakemake_arguments:
                snakemake(arguments)
            else:
                _logged(snakemake, layout.log("snakemake"), arguments)
    except Timeout:
        raise ValueError(f"Another build is running in {layout.out}.") from None
