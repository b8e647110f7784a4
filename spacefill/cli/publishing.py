"""Commands that publish: table and publish."""

import re
from pathlib import Path
from typing import Annotated

from typer import Option

from spacefill._utils.atomic import replacing
from spacefill._utils.limits import MAX_CATALOG_RUNS, whole
from spacefill._utils.progress import say
from spacefill._utils.warning import warn
from spacefill.cli import common
from spacefill.store.catalog import Catalog
from spacefill.store.contents import Contents

app = common.new_app()


def _numbers(flag: str, text: str | None) -> set[int]:
    """The numbers in a flag's list of numbers and ranges, such as 10,20-30."""
    if text is None:
        return set()
    numbers: set[int] = set()
    for part in text.split(","):
        ends = re.fullmatch(r"\s*\+?(\d{1,30})(?:\s*-\s*(\d{1,30}))?\s*", part)
        if not ends:
            raise ValueError(f"{flag} takes numbers and ranges, such as 10,20-30, not {text!r}.")
        first, last = (
            whole(flag, int(end), most=MAX_CATALOG_RUNS) for end in (ends[1], ends[2] or ends[1])
        )
        if first > last:
            raise ValueError(f"{flag} {first}-{last} is reversed. Did you mean {last}-{first}?")
        numbers.update(range(first, last + 1))
    return numbers


@app.command()
def table(
    method: Annotated[
        list[str] | None, Option("--method", "-m", help="Goals or recipes; by default maximin.")
    ] = None,
    n: Annotated[str | None, Option("--n", "-n", help="Runs, such as 10,20-30.")] = None,
    p: Annotated[str | None, Option("--p", "-p", help="Factors, such as 2-5.")] = None,
    levels: Annotated[str | None, Option(help="Levels; by default each method's own.")] = None,
    criteria: Annotated[
        list[str] | None, Option("--criteria", "-c", help="By default each method's own.")
    ] = None,
    design: Annotated[str | None, Option(help="Instead, the design with this id.")] = None,
    papers: Annotated[
        bool, Option("--papers", help="Instead, the papers' tables beside ours.")
    ] = False,
    standings: Annotated[
        bool, Option("--standings", help="Instead, the count of figures beaten, by source.")
    ] = False,
    form: Annotated[
        str | None,
        Option("--format", "-f", help="latex, markdown, html or csv; by default as -o ends."),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="A .tex, .md, .html or .csv file.")
    ] = None,
    catalog: common.CatalogPath = None,
) -> None:
    """Write a table for a paper: our scores beside the published figures, the best in bold."""
    from spacefill.publish import formats, reproduction, scoreboard, selection

    def names(given: list[str] | None) -> list[str]:
        return [name.strip() for text in given or () for name in text.split(",")]

    render = formats.renderer(form, output)
    stored = Catalog(catalog)
    sizes = _numbers("-n", n), _numbers("-p", p), _numbers("--levels", levels)
    if (design is not None or papers or standings) and (method or criteria or any(sizes)):
        warn("--design, --papers and --standings ignore the methods, criteria and sizes given.")
    if design is not None:
        tables = [selection.design_table(stored.get(design))]
    elif papers:
        tables = reproduction.tables(stored)
    elif standings:
        tables = [scoreboard.standings_table(Contents.of(stored))]
    else:
        tables = [
            selection.score_table(stored, names(method) or ["maximin"], names(criteria), *sizes)
        ]
    text = "\n".join(map(render, tables))
    if output is None:
        print(text, end="")
        return
    with replacing(output) as scratch:
        scratch.write_text(text, encoding="utf-8")


@app.command()
def publish(
    out: Annotated[Path, Option(help="The folder for the site.")],
    catalog: common.CatalogPath = None,
) -> None:
    """Write a static site for a catalog. It needs no server."""
    from spacefill.publish import site

    site.publish(Catalog(catalog), out)
    say(f"Open {out / 'index.html'}")
