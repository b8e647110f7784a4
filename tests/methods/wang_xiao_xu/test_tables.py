"""The values that Wang, Xiao and Xu print."""

from collections import defaultdict

import pandas as pd
import pytest
from support import least_l1

from spacefill import generate
from spacefill._utils.paths import PAPER_TABLES
from spacefill.methods.wang_xiao_xu import lattice_points as lattice
from spacefill.publish.reproduction import closed_form_tables


def test_table_1():
    for transform, printed in (
        (lattice.unchanged, [30, 34, 30, 32, 31, 30, 31, 32, 30, 34, 30]),
        (lattice.williams, [10, 39, 31, 31, 39, 10, 28, 34, 30, 34, 28]),
    ):
        assert [least_l1(lattice.shifted(11, b, transform)) for b in range(11)] == printed


def test_tables_2_to_8_and_section_5():
    """`docs/papers.md` accounts for the columns that are left out."""
    every = ["LP", "WT", "Gil", "Gol"]
    exact = (
        every,
        every,
        ["MWT", "Gil", "Gol"],
        every[1:],
        every,
        ["MWT", "Gil"],
        ["efficiency"],
    )
    for table, names in zip(closed_form_tables(), exact, strict=True):
        cells = [row[table.header.index(name)] for row in table.rows for name in names]
        assert [cell.text for cell in cells if cell.bold or "none" in cell.text] == [], (
            table.caption
        )


@pytest.mark.parametrize(
    ("n", "p", "method", "distance"),
    [
        (11, 10, "williams", 39),
        (10, 10, "williams", 36),
        (13, 12, "glp", 54),
        (15, 8, "glp", 32),
        (12, 11, "williams-modified", 44),
        (512, 400, "williams", 65160),
        (18, 18, "costas", 106),
    ],
)
def test_recipes(n, p, method, distance):
    assert least_l1(generate(n, p, method).matrix) == distance


@pytest.mark.parametrize(("method", "column"), [("glp", "LP"), ("williams", "WT")])
def test_the_recipes_give_the_better_of_tables_2_and_3(method, column):
    printed = defaultdict(list)
    for table, left_out in ((2, 0), (3, 1)):
        for row in pd.read_csv(PAPER_TABLES / f"wang-xiao-xu-{table}.csv").to_dict("records"):
            printed[row["N"] - left_out, row["p"]].append(row[column])
    found = {size: least_l1(generate(*size, method).matrix) for size in printed}
    assert found == {size: max(distances) for size, distances in printed.items()}


def test_leaving_one_out_can_win_at_larger_sizes():
    assert least_l1(generate(104, 48, "williams").matrix) >= 1500
