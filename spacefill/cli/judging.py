"""Commands on a user's own design: score, compare, plot, augment and select."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Context, Option

from spacefill._utils.limits import whole
from spacefill._utils.progress import say
from spacefill.cli import common
from spacefill.cli.reading import DesignFile, SheetReader, reads_a_sheet
from spacefill.criteria import CRITERIA
from spacefill.design import Design
from spacefill.files.columns import as_columns, numbered
from spacefill.files.writing import check_destination
from spacefill.methods.goals import DEFAULT_GOAL
from spacefill.store.catalog import Catalog

if TYPE_CHECKING:
    from spacefill.cli.comparing import Comparison

app = common.new_app()


@app.command()
@reads_a_sheet
def score(
    file: DesignFile,
    reader: SheetReader,
    as_json: Annotated[
        bool, Option("--json", help='Print JSON. An infinite score is "inf".')
    ] = False,
) -> None:
    """Evaluate every criterion for a design in a file."""
    runs, _ = reader.runs(file)
    if as_json:
        plain = {
            name: value if math.isfinite(value) else str(value)
            for name, value in runs.scores.items()
        }
        print(json.dumps(plain, indent=2))
    else:
        rows = (
            (name, value, CRITERIA[name].better, CRITERIA[name].definition)
            for name, value in runs.scores.items()
        )
        common.print_table(("criterion", "score", "better", "meaning"), rows)
    if runs.is_mixed:
        say("Some factors are discrete, so the criteria take their forms for mixed factors.")
    if reader.space and reader.space.constraints:
        say("Discrepancies and gaps are measured in the whole box, which these runs cannot fill.")


def _print_comparisons(comparisons: "list[Comparison]") -> None:
    for comparison in comparisons:
        best = f"{comparison.best:.6g} ({comparison.holder})"
        print(f"{comparison.criterion}: {comparison.meaning}")
        print(f"  Yours is {comparison.yours:.6g}, {comparison.verdict}, {best}.")


@app.command()
@reads_a_sheet
def compare(file: DesignFile, reader: SheetReader, catalog: common.CatalogPath = None) -> None:
    """Set a design in a file beside the best of its size."""
    from spacefill.cli import comparing
    from spacefill.space import definition_of

    yours, _ = reader.runs(file)
    n, p = yours.points.shape
    space = reader.space
    if space and (space.constraints or space.correlations):
        say("Yours is compared with a quick search under the same rules.")
        _print_comparisons(comparing.compare_under_rules(yours, definition_of(space)))
        return
    stored = comparing.stored_rivals(yours, Catalog(catalog))
    if not stored:
        kind = "with such factors" if yours.is_mixed else "of this size"
        say(f"No design {kind} is stored, so yours is compared with a quick search.")
    rivals = stored or comparing.searched_rivals(yours)
    whose = "the catalog's" if stored else "a quick search's"
    _print_comparisons(comparing.compare(yours, rivals, whose))
    size = "--factors FILE" if yours.is_mixed else p
    command = f"get {n} {p} --id ID" if stored else f"plan {n} {size} --method METHOD"
    where = f" --catalog {common.quoted(catalog)}" if catalog and stored else ""
    say(f"No one design is best by all criteria. To get one: spacefill {command}{where}")


@app.command(context_settings=common.NEGATIVE_NUMBERS)
@reads_a_sheet
def plot(
    design: Annotated[
        list[str], Argument(metavar="FILE | N P", help="A file, or the size of a stored design.")
    ],
    reader: SheetReader,
    output: Annotated[Path, Option("--output", "-o", help="A .png, .svg or .pdf file.")] = Path(
        "design.png"
    ),
    method: common.MethodName = "maximin",
    levels: common.Levels = None,
    catalog: common.CatalogPath = None,
) -> None:
    """Draw a design's pairwise projections, its distances and its projection profiles."""
    from spacefill.publish import plots

    if len(design) == 1:
        runs, names = reader.runs(Path(design[0]))
        region = None
        if reader.space and reader.space.constraints:
            from spacefill.regions.sampling import region_sample
            from spacefill.space import definition_of

            region = region_sample(reader.space, definition_of(reader.space).rules)
        title = Path(design[0]).name
        figure = plots.overview(Design(runs.points, None), title, names, region, runs.used_axes)
    elif len(design) == 2:
        if reader.factors:
            raise ValueError("--factors describes a file. To draw a stored design, leave it out.")
        n, p = common.size(*design)
        with common.advising_plan(n, p, method=method, levels=levels):
            stored = Catalog(catalog).lookup(n, p, method, levels=levels)
        figure = plots.overview(stored, f"{method} {stored.id}", list(numbered(stored.values)))
    else:
        raise ValueError(f"Give a file, or N and P, not: {' '.join(design)}")
    plots.save(figure, output)
    say(f"Wrote {output}")


@app.command()
@reads_a_sheet
def augment(
    context: Context,
    file: DesignFile,
    reader: SheetReader,
    runs: Annotated[int, Option(help="How many runs to add.")] = 0,
    add_factors: Annotated[int, Option(help="How many factors to add.")] = 0,
    method: Annotated[
        str, Option("--method", "-m", help=f"A goal; with --factors, by default {DEFAULT_GOAL}.")
    ] = "maximin",
    seed: common.Seed = 0,
    effort: Annotated[float, Option(help="Work; 1 takes about a second at 100 x 10.")] = 1.0,
    output: common.Output = None,
    plain: common.Plain = False,
) -> None:
    """Add runs or factors to a design in a file. The old runs come first, unchanged."""
    from spacefill.cli.growing import Growth, check_nothing_is_lost

    whole("--runs", runs, least=0)
    whole("--add-factors", add_factors, least=0)
    if not (runs or add_factors):
        raise ValueError("Say how many runs or factors to add, with --runs or --add-factors.")
    if output:
        check_destination(output)
    if reader.space:
        sheet = reader.run_sheet(file, reader.space)
        table, growth = sheet.table, Growth.of(sheet, reader.space)
    else:
        found = reader.parse(file)
        table, growth = found.table, Growth.guessed(found, runs, chosen=bool(reader.columns))
    check_nothing_is_lost(table, output)
    is_default = getattr(context.get_parameter_source("method"), "name", "") == "DEFAULT"
    goal = DEFAULT_GOAL if reader.space and is_default else method
    settings: dict[str, Any] = {"method": goal, "seed": seed, "effort": effort}
    if add_factors:
        growth = growth.with_factors(add_factors, **settings)
    if runs:
        growth = growth.with_runs(runs, **settings)
    common.emit(growth.columns, output, plain=plain)
    say(str(growth))


@app.command(context_settings=common.NEGATIVE_NUMBERS)
@reads_a_sheet
def select(
    file: Annotated[Path, Argument(metavar="FILE", help="A table with a candidate in each row.")],
    n: common.Runs,
    reader: SheetReader,
    existing: Annotated[Path | None, Option(help="Runs that are already chosen.")] = None,
    method: Annotated[
        str, Option("--method", "-m", help="maximin, maxpro or uniform.")
    ] = "maximin",
    seed: common.Seed = 0,
    effort: common.Effort = None,
    seconds: common.Seconds = None,
    output: common.Output = None,
    plain: common.Plain = False,
) -> None:
    """Choose the best N rows of a table, with all of their columns."""
    from spacefill.cli.candidates import Candidates, sheet_by_line
    from spacefill.sheets.broken_rules import rows_in_words

    runs = common.integer("n (runs)", n)
    earlier = None
    if existing:
        earlier = replace(reader.source(existing), header=None, sheet=None, skip=0)
    if output:
        check_destination(output)
        if output.exists() and any(path and output.samefile(path) for path in (file, existing)):
            raise ValueError(f"The other rows of {output} would be lost, so write to another file.")
    if space := reader.space:
        table = sheet_by_line(reader.source(file), space, reader.columns)
        done = sheet_by_line(earlier, space, reader.columns) if earlier else None
    else:
        found = replace(reader, coding=reader.coding or "units").parse(file)
        space, table, done = Candidates.guessed(found, earlier, reader.columns)
    chosen = space.select(
        table, runs, method, existing=done, seed=seed, effort=effort, seconds=seconds
    )
    common.emit(as_columns(chosen), output, plain=plain)
    say(f"Chose {rows_in_words(table.index, table.index.isin(chosen.index))} of {file.name}.")
