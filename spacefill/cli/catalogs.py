"""Commands on catalogs: list, methods, build, merge, add and verify."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from spacefill._utils.limits import checked_size, method_name, whole
from spacefill._utils.progress import say
from spacefill.algebra.integers import divisors
from spacefill.cli import common
from spacefill.cli.reading import DesignFile, Reader, reads_a_design
from spacefill.methods import registry
from spacefill.pipeline import curating
from spacefill.pipeline.method_facts import METHOD_FACTS
from spacefill.pipeline.summary import summarise
from spacefill.store.catalog import Catalog

if TYPE_CHECKING:
    import pandas as pd

app = common.new_app()

OptionalRuns = Annotated[str | None, Argument(metavar="[N]", help="The number of runs.")]
OptionalFactors = Annotated[str | None, Argument(metavar="[P]", help="The number of factors.")]
Target = Annotated[Path, Option("--into", help="The SQLite catalog to write to; made if need be.")]


def _span(numbers: "pd.Series[int]") -> str:
    return f"{numbers.min()}-{numbers.max()}"


@app.command("list", context_settings=common.NEGATIVE_NUMBERS)
def list_answers(
    n: OptionalRuns = None,
    p: OptionalFactors = None,
    method: Annotated[str | None, Option("--method", "-m", help="Only this method.")] = None,
    catalog: common.CatalogPath = None,
) -> None:
    """List what a catalog holds: each method's range, or the answers for a size or a method."""
    table = Catalog(catalog).table()
    if not (n or method):
        rows = (
            (name, len(sizes), _span(sizes.n), _span(sizes.p))
            for name, sizes in table.groupby("method")
        )
        common.print_table(("method", "sizes", "n", "p"), rows)
        return
    if n:
        table = table[table["n"] == common.integer("n", n)]
    if p:
        table = table[table["p"] == common.integer("p", p)]
    if method:
        table = table[table["method"] == method_name(method, METHOD_FACTS.methods)]
    scores = ["min_l2sq", "min_l1", "maxpro", "cd2", "rho_max"]
    shown = ["n", "p", "levels", "method", "design_id", *scores]
    table = table[shown].astype({"min_l2sq": "Int64", "min_l1": "Int64"}).astype(object)
    common.print_table(shown, table.where(table.notna(), "-").itertuples(index=False))


@app.command(context_settings=common.NEGATIVE_NUMBERS)
def methods(n: OptionalRuns = None, p: OptionalFactors = None) -> None:
    """List the methods, or those that apply to N runs in P factors."""
    if n is None:
        for method in registry.METHODS.values():
            print(f"{method.name} ({'goal' if method.is_goal else 'recipe'}): {method.summary}")
            for name, option in method.options.items():
                print(f"    {name}: {option.help}")
        return
    if p is None:
        raise ValueError("Give both N and P, or neither.")
    runs, factors = checked_size(*common.size(n, p))
    rows = []
    for method in registry.METHODS.values():
        options = method.resolved({})
        levels = [
            str(count)
            for count in divisors(runs)
            if registry.applies(method, runs, factors, count, options)
        ]
        if levels:
            kind = "goal" if method.is_goal else "recipe"
            rows.append((method.name, kind, ",".join(levels), method.summary))
    common.print_table(("method", "kind", "levels", "summary"), rows)


@app.command()
def build(
    context: typer.Context,
    config: Annotated[Path, Option(help="The grids to run; see docs/workflow.md.")],
    snakemake_args: Annotated[
        list[str] | None,
        Argument(help="After --, arguments for Snakemake, which then also speaks."),
    ] = None,
    out: Annotated[
        Path | None, Option(help="The folder for the catalog; by default the config's out.")
    ] = None,
    cores: Annotated[
        int, Option(help="How many cores to use. With --slurm, a limit for each job if given.")
    ] = 1,
    slurm: Annotated[
        bool, Option("--slurm", help="Submit the jobs with the shipped SLURM profile.")
    ] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", "-n", help="Print the tasks and their CPU hours.")
    ] = False,
) -> None:
    """Run the workflow. It leaves OUT/catalog.sqlite and OUT/parquet/, and resumes if run again."""
    from spacefill.pipeline import building
    from spacefill.pipeline.config import read_config
    from spacefill.pipeline.plan import Plan

    settings = read_config(config)
    settings = settings.model_copy(update={"out": out or settings.out})
    if dry_run:
        print(Plan(settings).describe(with_tasks=True))
        return
    source = context.get_parameter_source("cores")
    given = None if source and source.name == "DEFAULT" else whole("--cores", cores)
    building.build(settings, given, snakemake_args or (), slurm=slurm)


@app.command()
def merge(
    sources: Annotated[
        list[Path],
        Argument(metavar="SOURCE...", help="Catalogs, Parquet folders, or the folders of builds."),
    ],
    into: Target,
) -> None:
    """Join catalogs and the results of builds, through the gate. No answer gets worse."""
    say(summarise(curating.merge(sources, into)))


@app.command()
@reads_a_design
def add(
    file: DesignFile,
    into: Target,
    reader: Reader,
    credit: Annotated[str | None, Option(help="Who made the design.")] = None,
    method: Annotated[
        str | None, Option("--method", "-m", help="The goal that it was made for.")
    ] = None,
) -> None:
    """Store your own design, and print its id. It competes for every goal stored at its size."""
    design, changes = curating.add(reader.parse(file).reading.design, into, credit, method)
    print(design.id)
    won = [change.question.method for change in changes if change.after["id"] == design.id]
    say(f"It is now the answer for: {', '.join(won)}." if won else "No answer changed.")


@app.command()
def verify(
    catalog: Annotated[Path | None, Argument(help="By default the shipped one.")] = None,
    sample: Annotated[
        int | None, Option(help="Rescore only this many designs, drawn with --seed.")
    ] = None,
    seed: common.Seed = 0,
) -> None:
    """Recheck every hash, claim, score and best pointer, and name what is wrong."""
    if sample:
        whole("--sample", sample)
    count, faults = curating.verify(Catalog(catalog), sample, seed)
    for fault in faults:
        say(fault)
    rescored = count if sample is None else min(sample, count)
    print(f"Designs: {count:,}. Rescored: {rescored:,}. Faults: {len(faults) or 'none'}.")
    raise typer.Exit(bool(faults))
