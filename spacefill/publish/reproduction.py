"""The papers' tables, with our figure beside each of theirs.

The closed forms of Wang, Xiao and Xu are built on the spot. All else is read from a catalog that
`workflow/grids/papers.yaml` has filled.
"""

import csv
import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

from spacefill import criteria
from spacefill._utils.arrays import Ints, ranks
from spacefill._utils.paths import PAPER_TABLES
from spacefill.errors import NotInCatalog
from spacefill.methods.wang_xiao_xu import costas
from spacefill.methods.wang_xiao_xu import lattice_points as lattice
from spacefill.publish.formats import Cell, Table, score_text
from spacefill.store.catalog import Catalog

Scores = dict[str, float]
Printed = dict[str, str]  # a row of a paper's table


class Column(NamedTuple):
    design: Callable[[Printed], Scores | None]  # our design's scores, if we have one
    figure: Callable[[Scores], float] | str  # from those; or the name of a criterion


def _scores(matrix: Ints) -> Scores:
    n, p = matrix.shape
    scores = criteria.distance_scores(matrix) | criteria.correlation_scores(matrix)
    return scores | {"l1_efficiency": scores["min_l1"] / criteria.distance_bound("min_l1", n, p, n)}


@cache
def _costas(family: costas.Family, order: int, zero_row: bool = False) -> Scores | None:
    if not costas.has_costas_square(order, [family]):
        return None
    square = costas.costas_square(order, [family])
    return _scores(costas.with_zero_row(square) if zero_row else square)


def _lattice_columns(figure: str, *, leave_one_out: bool) -> dict[str, Column]:
    def runs(row: Printed) -> int:
        return int(row["N"]) - 1 if leave_one_out else int(row["N"])

    def best_shift(transform: lattice.Transform) -> Column:
        return Column(
            lambda row: _scores(
                lattice.algorithm_1(int(row["N"]), transform, leave_one_out=leave_one_out)
            ),
            figure,
        )

    def closed_form(row: Printed) -> Scores:
        n = int(row["N"])
        return _scores(
            lattice.shifted(n, lattice.closed_form_shift(n), lattice.williams, runs(row))
        )

    def whole_designs_shift(row: Printed) -> Scores:
        n = int(row["N"])
        return _scores(ranks(lattice.algorithm_1(n, lattice.unchanged)[: runs(row)]))

    return {
        "LP": best_shift(lattice.unchanged)
        if figure == "min_l1"
        else Column(whole_designs_shift, figure),
        "WT": best_shift(lattice.williams) if figure == "min_l1" else Column(closed_form, figure),
        "Gil": Column(lambda row: _costas("gilbert", int(row["N"]) - 1, not leave_one_out), figure),
        "Gol": Column(lambda row: _costas("golomb", int(row["N"]) - 1, not leave_one_out), figure),
    }


def _square_columns(figure: str) -> dict[str, Column]:
    return {
        "MWT": Column(lambda row: _scores(lattice.modified_williams(int(row["m"]))), figure),
        "Wel": Column(lambda row: _costas("welch", int(row["m"])), figure),
        "Gil": Column(lambda row: _costas("gilbert", int(row["m"])), figure),
        "Gol": Column(lambda row: _costas("golomb", int(row["m"])), figure),
    }


def _after_deletions(row: Printed) -> Scores:
    n, p, parent = (int(row[key]) for key in ("n", "p", "N"))
    return _scores(
        lattice.shifted(parent, lattice.closed_form_shift(parent), lattice.williams, n)[:, :p]
    )


def _closed_forms() -> Iterator[tuple[str, str, dict[str, Column]]]:
    paper = "Wang, Xiao and Xu"
    yield (
        "wang-xiao-xu-2",
        f"{paper}, Table 2: min_l1 at N x p",
        _lattice_columns("min_l1", leave_one_out=False),
    )
    yield (
        "wang-xiao-xu-3",
        f"{paper}, Table 3: min_l1 at (N - 1) x p",
        _lattice_columns("min_l1", leave_one_out=True),
    )
    yield "wang-xiao-xu-5", f"{paper}, Table 5: min_l1 at m x m", _square_columns("min_l1")
    yield (
        "wang-xiao-xu-6",
        f"{paper}, Table 6: rho_ave at N x (N - 1)",
        _lattice_columns("rho_ave", leave_one_out=False),
    )
    yield (
        "wang-xiao-xu-7",
        f"{paper}, Table 7: rho_ave at (N - 1) x (N - 1)",
        _lattice_columns("rho_ave", leave_one_out=True),
    )
    yield "wang-xiao-xu-8", f"{paper}, Table 8: rho_ave at m x m", _square_columns("rho_ave")
    yield (
        "wang-xiao-xu-section-5",
        f"{paper}, section 5: l1_efficiency, from a parent of N runs",
        {"efficiency": Column(_after_deletions, "l1_efficiency")},
    )


def _stored(catalog: Catalog) -> Iterator[tuple[str, str, dict[str, Column]]]:
    def made_by(
        method: str | None, levels: int | None = None, **options: Any
    ) -> Callable[[Printed], Scores | None]:
        def scores(row: Printed) -> Scores | None:
            n, p = int(row["n"]), int(row["p"])
            given = dict(options)
            if given.get("phases") is True:  # two phases: s, then s^2; or 2, then 8
                s = next(s for s in (5, 3, 2) if n % s == 0)
                given["phases"] = [s, 8 if s == 2 else s * s]
            try:
                design = catalog.lookup(
                    n,
                    p,
                    method or row["method"],
                    levels=int(row.get("levels", levels or n)),
                    **given,
                )
            except NotInCatalog:
                return None
            return design.scores | {"n": n}

        return scores

    def unweighted_psi(scores: Scores) -> float:
        """Twice `psi_p`: the paper's figures fit equation 2 without its weights of 0.5."""
        return 2 * scores["psi_p"]

    def from_their_array(criterion: str) -> Callable[[Printed], Scores | None]:
        """MDLE from the paper's array, which in 36 runs has three levels although two would do."""
        return lambda row: made_by(
            "mdle", criterion=criterion, phases=[3] if row["n"] == "36" else None
        )(row)

    def mm_distance(scores: Scores) -> float:
        return 2 * math.sqrt(scores["min_l2sq"]) / (scores["n"] - 1)

    mdle, by_cd = from_their_array("min_l1"), from_their_array("cd2")
    farthest = made_by("nguyen-lin", criterion="min_l2sq")
    omlhd, exchange, array_based = made_by("omlhd"), made_by("nguyen-lin"), made_by("olh-oa")
    yield (
        "xiao-xu-2",
        "Xiao and Xu, Table 2: min_l1(pairs), twice psi_p and the least L2 distance",
        {
            "MDLE": Column(mdle, "min_l1"),
            "MDLE psi_p": Column(mdle, unweighted_psi),
            "MDLE d_2": Column(
                made_by("mdle", criterion="min_l2sq"), lambda scores: math.sqrt(scores["min_l2sq"])
            ),
            "OLE": Column(made_by("ole"), "min_l1"),
            "OMLHD": Column(omlhd, "min_l1"),
            "OMLHD psi_p": Column(omlhd, unweighted_psi),
        },
    )
    yield (
        "xiao-xu-3",
        "Xiao and Xu, Table 3: min_l1(pairs) with four levels",
        {
            "MDLE": Column(made_by("mdle", 4, criterion="min_l1"), "min_l1"),
            "LP": Column(made_by("level-permutation", 4), "min_l1"),
        },
    )
    yield (
        "xiao-xu-4",
        "Xiao and Xu, Table 4: cd2 and min_l1(pairs)",
        {
            "MDLE CD": Column(mdle, "cd2"),
            "MDLE": Column(mdle, "min_l1"),
            "MDLE-CD CD": Column(by_cd, "cd2"),
            "MDLE-CD": Column(by_cd, "min_l1"),
        },
    )
    yield (
        "xiao-xu-5",
        "Xiao and Xu, Table 5: min_l1(pairs)",
        {
            "One phase": Column(mdle, "min_l1"),
            "Two phases": Column(made_by("mdle", phases=True), "min_l1"),
        },
    )
    yield (
        "nguyen-lin-1",
        "Nguyen and Lin, Table 1: the orthogonal fold-overs",
        {"rho_max": Column(made_by("olh-foldover"), "rho_max")},
    )
    yield (
        "nguyen-lin-2",
        "Nguyen and Lin, Table 2: of about 10,000 tries, the one with the largest distance",
        {
            "rho_max": Column(farthest, "rho_max"),
            "cond": Column(farthest, "cond"),
            "Mm": Column(farthest, mm_distance),
            "ML2": Column(farthest, "ml2"),
        },
    )
    yield (
        "nguyen-lin-3",
        "Nguyen and Lin, Table 3: from orthogonal arrays (LMT), and by exchange",
        {
            "LMT rho_max": Column(array_based, "rho_max"),
            "LMT det_r": Column(array_based, "det_r"),
            "LMT Mm": Column(array_based, mm_distance),
            "rho_max": Column(exchange, "rho_max"),
            "det_r": Column(exchange, "det_r"),
            "Mm": Column(exchange, mm_distance),
            "ln ML2": Column(exchange, lambda scores: math.log(scores["ml2"])),
        },
    )
    yield (
        "li-liu-yang",
        "Li, Liu and Yang, Examples 1 and 4: the root of uniform_projection",
        {"phi": Column(made_by(None), lambda scores: math.sqrt(scores["uniform_projection"]))},
    )


def _cell(column: Column, row: Printed, theirs: str) -> Cell:
    """Our figure beside theirs, to as many digits as theirs."""
    if not theirs:
        return Cell("")
    scores = column.design(row)
    if scores is None:
        return Cell(f"none / {theirs}")
    if "(" in theirs:
        ours = score_text(scores, str(column.figure))
    else:
        value = scores[column.figure] if isinstance(column.figure, str) else column.figure(scores)
        ours = f"{value + 1e-12:.{len(theirs.partition('.')[2])}f}"
    return Cell(f"{ours} / {theirs}", ours != theirs)


def _table(name: str, caption: str, columns: dict[str, Column]) -> Table:
    with open(PAPER_TABLES / f"{name}.csv", newline="") as file:
        printed = list(csv.DictReader(file))
    header = [
        key
        for key in printed[0]
        if key in columns or key in ("n", "N", "m", "p", "levels", "method")
    ]
    rows = [
        [_cell(columns[key], row, row[key]) if key in columns else Cell(row[key]) for key in header]
        for row in printed
    ]
    return Table(f"{caption}. Ours / theirs, in bold where they differ.", header, rows)


def closed_form_tables() -> list[Table]:
    return [_table(*layout) for layout in _closed_forms()]


def tables(catalog: Catalog) -> list[Table]:
    return closed_form_tables() + [_table(*layout) for layout in _stored(catalog)]
