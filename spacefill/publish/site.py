"""The static site. It needs no other host, and the same catalog gives the same bytes."""

import shutil
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from spacefill.criteria import CRITERIA
from spacefill.errors import CatalogError, build_extra
from spacefill.methods.goals import DEFAULT_GOAL
from spacefill.methods.registry import METHODS
from spacefill.publish import formats, maps, plots, reproduction, scoreboard, site_data
from spacefill.publish.answers import Answer, answers
from spacefill.publish.downloads import write_downloads
from spacefill.publish.folder import staged
from spacefill.store import schema
from spacefill.store.catalog import Catalog
from spacefill.store.contents import Contents
from spacefill.store.contest import Question
from spacefill.store.rows import Row
from spacefill.version import VERSION

with build_extra("Publishing"):
    import jinja2
    from markupsafe import Markup

_PROFILED = ("maxpro-continuous", "maxpro", "maximin", "uniform", "arcsine", "max-entropy")
_PROFILED_SIZE = 100, 10


def _span(numbers: Collection[int]) -> str:
    if len(numbers) == 1:
        return f"{min(numbers):,}"
    return f"{min(numbers):,} to {max(numbers):,}"


def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("spacefill.publish"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "version": VERSION,
        "registry": METHODS,
        "criteria": CRITERIA,
        "default_goal": DEFAULT_GOAL,
        "shades": maps.SHADES,
    }
    environment.filters |= {
        "table": lambda table: Markup(formats.hypertext(table)),
        "score": formats.score_text,
        "span": _span,
        "shade": maps.shade,
        "efficiency": maps.efficiency,
    }
    return environment


def paper_profiles(contents: Contents) -> dict[str, list[Row]]:
    """The stored profiles behind the figures of Joseph, Gul and Ba, by method."""
    by_design = defaultdict(list)
    for row in contents.profiles:
        by_design[row["design_id"]].append(row)
    best = contents.answers()
    n, p = _PROFILED_SIZE
    found = {method: by_design[best.get(Question(n, p, n, method))] for method in _PROFILED}
    return {method: rows for method, rows in found.items() if rows}


def _settings(contents: Contents, found: list[Answer]) -> dict[str, Any]:
    """What the script of the first page needs to know. It opens on a size that is stored."""
    stored = {answer.question.method for answer in found}
    order = [DEFAULT_GOAL, *METHODS, *sorted(stored - METHODS.keys())]
    methods = [
        {**row, "file": f"sizes-{number}", "criterion": row["ranking"].split()[0]}
        for number, row in enumerate(contents.methods)
        if row["name"] in stored
    ]
    first = min(
        (answer.question for answer in found),
        key=lambda question: (
            order.index(question.method),
            question.levels != question.n,
            abs(question.n - 30) + 5 * abs(question.p - 4),
        ),
        default=None,
    )
    return {
        "methods": sorted(methods, key=lambda row: (not row["is_goal"], order.index(row["name"]))),
        "criteria": [criterion._asdict() for criterion in CRITERIA.values()],
        "shards": site_data.shard_count(contents),
        "first": first and first._asdict(),
        "version": VERSION,
    }


def _pages(
    catalog: Catalog, contents: Contents, found: list[Answer], folder: Path
) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """For each page: its file's name, its template, and the template's values."""
    settings = _settings(contents, found)
    goals = [row for row in settings["methods"] if row["is_goal"] and row["name"] in METHODS]
    yield "index.html", "index", {"settings": settings, "count": len(contents.designs)}
    yield "goals.html", "goals", {"goals": goals, "standings": scoreboard.standings_table(contents)}
    for goal in goals:
        own = [answer for answer in found if answer.question.method == goal["name"]]
        weak = scoreboard.weak_sources(goal["criterion"])
        yield (
            f"goal-{goal['name']}.html",
            "goal",
            {"goal": goal, "answers": own, "atlases": maps.atlases(own), "weak": weak},
        )
    yield "guide.html", "guide", {}
    yield "methods.html", "methods", {"mapped": [goal["name"] for goal in goals]}
    yield "criteria.html", "criteria", {}
    if profiles := paper_profiles(contents):
        plots.save(plots.profile_figures(profiles), folder / "profiles.png")
    yield (
        "papers.html",
        "papers",
        {"tables": reproduction.tables(catalog), "has_figures": bool(profiles)},
    )
    downloads = write_downloads(catalog, folder / "downloads")
    yield (
        "downloads.html",
        "downloads",
        {"downloads": downloads, "tables": schema.metadata.tables.values()},
    )


def publish(catalog: Catalog, out: Path) -> None:
    """Write the site for a catalog into the folder `out`."""
    contents = Contents.of(catalog)
    templates = _templates()
    with staged(out) as folder:
        shutil.copytree(
            Path(__file__).with_name("static"), folder / "static", copy_function=shutil.copyfile
        )
        (folder / "static").chmod(0o755)  # the package's own folder may be read-only
        (folder / "data").mkdir()
        try:
            found = answers(contents)
            for name, text in site_data.scripts(contents, found):
                (folder / name).write_text(text, encoding="utf-8")
        except (KeyError, TypeError) as error:
            raise CatalogError(
                f"{catalog.path} is damaged ({error}). `spacefill verify` says how."
            ) from None
        for name, template, values in _pages(catalog, contents, found, folder):
            (folder / name).write_text(
                templates.get_template(f"{template}.html").render(values), encoding="utf-8"
            )
