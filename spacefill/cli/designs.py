"""Commands that give a design: plan, get and generate."""

import contextlib
import inspect
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, cast

import numpy as np
from typer import Argument, Option

import spacefill  # its names load on first use, so a command waits only for those that it needs
from spacefill._utils.limits import check_can_be_ordered, checked_size
from spacefill._utils.progress import say
from spacefill._utils.warning import warn
from spacefill.cli import common
from spacefill.design import Design
from spacefill.errors import NotInCatalog
from spacefill.factors import Placement, varying_factors
from spacefill.files.columns import Columns, as_columns, numbered
from spacefill.files.writing import check_destination
from spacefill.methods import generation, registry
from spacefill.methods.goals import DEFAULT_GOAL
from spacefill.store.catalog import quiet_lookup

app = common.new_app()

_NOT_OPTIONS = {*inspect.signature(generation.generate).parameters, "self", "catalog", "placement"}

MaxCorrelation = Annotated[
    float | None, Option(help="The largest correlation of two factors to allow.")
]
MethodOptions = Annotated[
    list[str] | None,
    Option("--option", help="An option of the method, such as slices=3; see `methods`."),
]

PlacementName = Annotated[str, Option(help="In each cell: centre, ends or jitter.")]
Ordered = Annotated[
    bool, Option("--ordered", help="Order the runs so that any first few spread well.")
]


def _in_run_order(columns: Columns, design: Design, options: dict[str, Any]) -> Columns:
    """The runs in an order whose first few spread well. Each slice stays together."""
    order = spacefill.run_order(design)
    slices = options.get("slices", 1)
    order = order[np.argsort(order * slices // design.n, kind="stable")]
    return {name: [column[run] for run in order] for name, column in columns.items()}


def _distinct_runs(design: Design) -> set[tuple[float, ...]]:
    return set(map(tuple, design.points.round(12).tolist()))


def _variant(design: Design, seed: int) -> Design:
    variant = design.variant(seed)
    if shared := len(_distinct_runs(design) & _distinct_runs(variant)):
        warn(
            f"This variant shares {shared} of its {design.n} runs with the design itself. "
            "For a test set, add runs with `spacefill augment`."
        )
    return variant


@dataclass
class _Delivery:
    """The options that say in which form, order and units to give out a design."""

    factors: common.FactorFile = None
    matrix: Annotated[bool, Option("--matrix", help="Levels from 0, instead of points.")] = False
    output: common.Output = None
    plain: common.Plain = False
    placement: PlacementName = "centre"
    variant: Annotated[int | None, Option(help="A seed to permute and reflect the factors.")] = None
    ordered: Ordered = False
    sheet: common.Sheet = None
    decimal: common.Decimal = None
    encoding: common.Encoding = None

    def __post_init__(self) -> None:
        if self.matrix and (self.factors or self.placement != "centre"):
            raise ValueError(
                "--matrix gives levels, so it cannot go with --factors or --placement."
            )
        if self.output:
            check_destination(self.output)
        self.units = common.read_space(self.factors, self.sheet, self.encoding, self.decimal)

    def check(self, n: int, p: int) -> None:
        """Try the factors on a stand-in, so that a long search is not lost to a slip in them."""
        if self.ordered:
            check_can_be_ordered(n)
        if self.units is not None or self.placement != "centre":
            self._columns(Design(np.tile(np.arange(min(n, 2))[:, None], p), min(n, 2)), 0)

    def _columns(self, design: Design, seed: int) -> Columns:
        if self.matrix and design.matrix is None:
            raise ValueError("This design is continuous, so it has no matrix. Leave out --matrix.")
        if self.units is None and self.placement == "centre":
            return numbered(design.values if self.matrix else design.points)
        units = dict.fromkeys(numbered(design.values), (0, 1)) if self.units is None else self.units
        return as_columns(design.scale(units, placement=cast(Placement, self.placement), seed=seed))

    def hand_over(self, design: Design, seed: int) -> None:
        if self.variant is not None:
            design = _variant(design, self.variant)
        columns = self._columns(design, seed)
        if self.ordered:
            columns = _in_run_order(columns, design, design.provenance.get("options", {}))
        common.emit(columns, self.output, plain=self.plain)
        if self.units is not None:
            say(str(self.units))


def _parsed(options: list[str] | None) -> dict[str, Any]:
    """A method's options, from texts of the form NAME=VALUE."""
    if not options:
        return {}
    from spacefill.files.yaml_text import parse_yaml  # PyYAML is slow to import

    parsed = {}
    for text in options:
        name, equals, value = text.partition("=")
        if not equals:
            raise ValueError(f"--option takes NAME=VALUE, not {name!r}.")
        name = name.replace("-", "_")
        if name in _NOT_OPTIONS:
            flag = f"--{name.replace('_', '-')}"
            raise ValueError(f"{name} is no option of a method. Give it as {flag}.")
        parsed[name] = parse_yaml(value, "--option")
    return parsed


@app.command(context_settings=common.NEGATIVE_NUMBERS)
def plan(
    n: common.Runs,
    p: Annotated[
        str | None, Argument(metavar="[P]", help="The number of factors, without --factors.")
    ] = None,
    factors: common.FactorFile = None,
    method: common.MethodName = DEFAULT_GOAL,
    output: common.Output = None,
    plain: common.Plain = False,
    seed: common.Seed = 0,
    effort: common.Effort = None,
    seconds: common.Seconds = None,
    placement: PlacementName = "centre",
    ordered: Ordered = False,
    max_correlation: MaxCorrelation = None,
    levels: common.Levels = None,
    option: MethodOptions = None,
    catalog: common.CatalogPath = None,
    sheet: common.Sheet = None,
    decimal: common.Decimal = None,
    encoding: common.Encoding = None,
) -> None:
    """Plan N runs: from a stored design, or else by a search."""
    runs = common.integer("n (runs)", n)
    count = common.integer("p (factors)", p) if p else 0
    if not (count or factors):
        raise ValueError("Give the factors with --factors FILE, or their number: plan N P.")
    if output:
        check_destination(output)
    if ordered:
        check_can_be_ordered(runs)
    space = common.read_space(factors, sheet, encoding, decimal) or spacefill.Space(count)
    varying = len(varying_factors(space))
    if count and count not in (len(space), varying):
        raise ValueError(f"P is {count}, but {factors} has {varying} factors that vary.")
    options = _parsed(option)
    planned = space.plan(
        runs,
        method,
        seed=seed,
        effort=effort,
        seconds=seconds,
        placement=cast(Placement, placement),
        max_correlation=max_correlation,
        catalog=catalog,
        levels=levels,
        **options,
    )
    columns = as_columns(planned)
    if ordered:
        options = registry.find(method).resolved(options)
        columns = _in_run_order(columns, Design(space.points(planned), None), options)
    common.emit(columns, output, plain=plain)


@app.command(context_settings=common.NEGATIVE_NUMBERS)
@common.with_options("delivery", _Delivery)
def get(
    n: common.Runs,
    p: common.Factors,
    delivery: _Delivery,
    method: common.MethodName = "maximin",
    levels: common.Levels = None,
    catalog: common.CatalogPath = None,
    max_correlation: MaxCorrelation = None,
    option: MethodOptions = None,
    id: Annotated[
        str | None, Option(help="The very design with this id, not today's best.")
    ] = None,
    seed: Annotated[int, Option(help="The seed of the jitter.")] = 0,
) -> None:
    """Print the best known design of N runs in P factors, as CSV."""
    stored = spacefill.Catalog(catalog)
    size = common.size(n, p)
    if seed and delivery.placement != "jitter":
        warn("--seed changes nothing without --placement jitter.")
    if id is None:
        asked: dict[str, Any] = {"levels": levels, "max_correlation": max_correlation}
        with common.advising_plan(
            *size, option or (), factors=delivery.factors, method=method, **asked
        ):
            design = stored.lookup(size[0], size[1], method, **asked, **_parsed(option))
    else:
        design = stored.get(id)
        if design.values.shape != size:
            raise ValueError(f"Design {design.id} is {design.n} x {design.p}, not {n} x {p}.")
    delivery.hand_over(design, seed)
    made_with = design.provenance.get("options", {}).items()
    say(repr(design)[1:-1] + "".join(f", {name}={value}" for name, value in made_with))
    if known := registry.METHODS.get(method.lower().replace("_", "-")):
        criterion = known.ranking.criteria[0]
        if standing := design.standings.get(criterion):
            say(f"{criterion} {standing}")


@app.command(context_settings=common.NEGATIVE_NUMBERS)
@common.with_options("delivery", _Delivery)
def generate(
    n: common.Runs,
    p: common.Factors,
    delivery: _Delivery,
    method: common.MethodName = "maximin",
    levels: common.Levels = None,
    catalog: Annotated[
        Path | None, Option(help="Start from this catalog's best, if it has the size.")
    ] = None,
    seed: common.Seed = 0,
    effort: common.Effort = None,
    seconds: common.Seconds = None,
    max_correlation: MaxCorrelation = None,
    option: MethodOptions = None,
    start: Annotated[
        Path | None, Option(help="A design to improve, or an array to build on.")
    ] = None,
    restarts: Annotated[int, Option(help="Independent runs, of which the best is kept.")] = 1,
    workers: Annotated[int, Option(help="Cores for the restarts; -1 for all.")] = 1,
) -> None:
    """Make a design of N runs in P factors, and print it as CSV."""
    size = checked_size(*common.size(n, p))
    with warnings.catch_warnings(action="ignore"):
        delivery.check(*size)
    first = None
    if start:
        reading = spacefill.read_design(start)
        say(reading.account)
        first = reading.design
    elif catalog:
        with contextlib.suppress(NotInCatalog):
            first = quiet_lookup(spacefill.Catalog(catalog), *size, method, levels=levels)
    design = generation.generate(
        *size,
        method,
        levels=levels,
        seed=seed,
        effort=effort,
        seconds=seconds,
        max_correlation=max_correlation,
        start=first if start or registry.find(method).is_goal else None,
        restarts=restarts,
        workers=workers,
        **_parsed(option),
    )
    delivery.hand_over(design, seed)
    say(repr(design)[1:-1])
