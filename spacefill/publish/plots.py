"""Pictures of designs. The colours are Okabe and Ito's, which colour-blind readers tell apart."""

import io
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator
from scipy.spatial.distance import pdist

from spacefill import criteria
from spacefill._utils.arrays import Floats, random_balanced
from spacefill._utils.atomic import replacing
from spacefill._utils.warning import warn
from spacefill.axes import CONTINUOUS, Axis
from spacefill.design import Design
from spacefill.errors import unknown
from spacefill.store.rows import Row

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000")
_GREY, _SHADE = "#999999", "#e2e2e2"
_MOST_FACTORS_SHOWN, _MOST_RUNS_IN_PROFILES = 8, 2_000
_METADATA: dict[str, Any] = {
    "png": {"Software": None},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


class _Series(NamedTuple):
    label: str
    points: Floats
    colour: str


def _label(text: str) -> str:
    """The text with its dollar signs escaped, since they would start a formula."""
    return text.replace("$", r"\$")


def _tidy(axes: Any, title: str, along: str) -> None:
    axes.set_title(title, loc="left", fontsize=10)
    axes.set_xlabel(along)
    axes.spines[["top", "right"]].set_visible(False)


def _projections(
    panel: SubFigure, points: Floats, names: Sequence[str], region: Floats | None
) -> None:
    n, p = points.shape
    shown = min(p, _MOST_FACTORS_SHOWN)
    side = max(shown - 1, 1)
    for (row, column), axes in np.ndenumerate(panel.subplots(side, side, squeeze=False)):
        if column > row:
            axes.remove()
            continue
        vertical = min(row + 1, p - 1)
        if region is not None:
            shade = region[:, [column, vertical]].T
            axes.scatter(*shade, s=60 / side**2, color=_SHADE, linewidths=0, rasterized=True)
        axes.scatter(
            points[:, column],
            points[:, vertical],
            s=np.clip(1500 / n / side, 0.5, 30),
            color=_COLOURS[0],
            linewidths=0,
        )
        axes.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03), xticks=[], yticks=[], box_aspect=1)
        axes.spines[:].set_color(_GREY)
        axes.set_xlabel(_label(names[column][:16]) if row == side - 1 else "")
        axes.set_ylabel(_label(names[vertical][:16]) if column == 0 else "")
    title = "Pairs of factors"
    if shown < p:
        title += f" (the first {shown} of {p})"
    if region is not None:
        title += ", over the region in grey"
    panel.suptitle(title, fontsize=10)


def _distances(points: Floats, kinds: Sequence[Axis]) -> Floats:
    """The distances between all pairs of runs, as `min_dist` measures them."""
    if all(kind == CONTINUOUS for kind in kinds):
        return pdist(points)
    first, second = np.triu_indices(len(points), 1)
    gaps = (kind.gaps(x[first], x[second]) for kind, x in zip(kinds, points.T, strict=True))
    return np.sqrt(sum(gap**2 for gap in gaps))


def _beside_chance(points: Floats, region: Floats | None) -> list[_Series]:
    """The design, and a random one of its kind."""
    n, p = points.shape
    rng = np.random.default_rng(0)
    if region is not None:
        chance = "random runs in the region", np.resize(region, (n, p))
    elif np.diff(np.sort(points, axis=0), axis=0).all():
        chance = "a random Latin hypercube", (random_balanced(n, p, n, rng) + 0.5) / n
    else:  # discrete factors could never match one
        chance = "the same values, shuffled", rng.permuted(points, axis=0)
    if n > _MOST_RUNS_IN_PROFILES:  # the first runs of a lattice are no fair sample
        points = rng.permutation(points)
    label, random = chance
    return [
        _Series("this design", points[:_MOST_RUNS_IN_PROFILES], _COLOURS[0]),
        _Series(label, random[:_MOST_RUNS_IN_PROFILES], _GREY),
    ]


def _histogram(axes: Any, both: list[_Series], n: int, kinds: Sequence[Axis]) -> None:
    for label, points, colour in both:
        distances = _distances(points, kinds)
        span = 0, distances.max() * 1.05 or 1
        axes.hist(distances, 40, range=span, histtype="step", color=colour, label=label)
        axes.axvline(distances.min(), color=colour, linestyle=":")
    runs = f"{_MOST_RUNS_IN_PROFILES:,} of the runs" if n > _MOST_RUNS_IN_PROFILES else "runs"
    along = "distance in the unit cube"
    if not all(kind.ordered for kind in kinds):
        along += "; categories differ by 1"
    _tidy(axes, f"Distances between {runs} (dotted: the least)", along)
    axes.legend(frameon=False, fontsize=8)


def _measure_title(name: str) -> str:
    measure = criteria.MEASURES[name]
    return f"{measure.title} ({measure.better} is better)"


def _profile(axes: Any, measure: str, both: list[_Series], n: int, ordered: list[bool]) -> None:
    """Draw a projection profile of the ordered factors. The measures are defined for no others."""
    p = sum(ordered)
    dimensions = sorted({round(q) for q in np.geomspace(1, p, 10)} if p > 10 else range(1, p + 1))
    subsets = int(np.clip(3e7 / (n * n * p), 2, 100))
    for _, points, colour in both:
        profile = criteria.projection_profile(
            points[:, ordered], measure, dimensions=dimensions, max_subsets=subsets
        )
        axes.plot(dimensions, [point.value for point in profile], "o-", color=colour, markersize=3)
    along = f"{'factors' if all(ordered) else 'ordered factors'} in the worst projection"
    if any(point.sampled for point in profile) or n > _MOST_RUNS_IN_PROFILES:
        along += ", sampled"
    _tidy(axes, _measure_title(measure), along)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def overview(
    design: Design,
    title: str,
    names: Sequence[str],
    region: Floats | None = None,
    kinds: Sequence[Axis] | None = None,
) -> Figure:
    """Pairwise projections, the distances between runs, and two projection profiles.

    `region` is a uniform sample of where the runs may lie, if that is not the whole cube.
    `kinds` says how far apart each factor's values are, if some are discrete.
    """
    if design.n < 2:
        raise ValueError("A plot needs at least two runs.")
    figure = Figure(figsize=(12, 7.5), layout="constrained")
    figure.suptitle(f"{_label(title)}: {design.n} runs, {design.p} factors")
    left, right = figure.subfigures(1, 2, squeeze=False, width_ratios=(3, 2)).flat
    _projections(left, design.points, names, region)
    kinds = kinds or [CONTINUOUS] * design.p
    both = _beside_chance(design.points, region)
    ordered = [kind.ordered for kind in kinds]
    measures = ("maximin", "cd2") if any(ordered) else ()
    top, *lower = right.subplots(1 + len(measures), squeeze=False).flat
    _histogram(top, both, design.n, kinds)
    for axes, measure in zip(lower, measures, strict=True):
        _profile(axes, measure, both, design.n, ordered)
    return figure


def profile_figures(profiles: Mapping[str, Sequence[Row]]) -> Figure:
    """The six figures of Joseph, Gul and Ba, from each method's rows of the table `profiles`."""
    figure = Figure(figsize=(12, 7), layout="constrained")
    for axes, measure in zip(figure.subplots(2, 3).flat, criteria.MEASURES, strict=True):
        for (method, rows), colour, marker in zip(
            profiles.items(), _COLOURS, "s^o+xd", strict=False
        ):
            points = sorted((row["q"], row["value"]) for row in rows if row["measure"] == measure)
            axes.plot(
                *zip(*points, strict=True),
                marker=marker,
                color=colour,
                label=method,
                markersize=4,
                linewidth=1,
            )
        axes.set_yscale("log" if measure in ("cd2", "gp_cond") else "linear")
        _tidy(axes, _measure_title(measure), "factors in the worst projection, q")
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=6,
        frameon=False,
    )
    return figure


def rendered(figure: Figure, kind: str) -> bytes:
    """The figure as a file's bytes, which are the same each time."""
    if kind not in _METADATA:
        raise unknown("picture format", kind, _METADATA)
    out = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "spacefill"}):
        figure.savefig(out, format=kind, dpi=100, metadata=_METADATA[kind])
    return out.getvalue()


def save(figure: Figure, path: Path) -> None:
    """Write the figure in the format of the path's ending."""
    with warnings.catch_warnings(record=True, action="ignore") as missing_glyphs:
        # Matplotlib warns once for each glyph, and has no category for that.
        warnings.filterwarnings("always", "Glyph .* missing from")
        picture = rendered(figure, path.suffix.lower()[1:])
    if missing_glyphs:
        warn(
            "The font lacks some characters of the names, which show as boxes. "
            "Name one that has them as font.family in a matplotlibrc file."
        )
    with replacing(path) as scratch:
        scratch.write_bytes(picture)
