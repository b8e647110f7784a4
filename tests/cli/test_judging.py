"""The commands that judge a user's design: score, compare and plot."""

import io
import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from support import FORMAT_1, frame, latin

from spacefill import Catalog, score

pytestmark = pytest.mark.usefixtures("folder")

SMALL = ("--catalog", FORMAT_1)
WITH_FACTORS, QUICK = ("--factors", "f.yaml"), ("--effort", 0.05)


def test_score_says_how_it_read_the_file(cli, mine):
    outcome = cli("score", mine, "--json")
    assert json.loads(outcome.out) == score(latin(12, 3))
    assert "12 runs x 3 factors, levels from 1" in outcome.err


def test_compare(cli, mine, tmp_path, rng):
    best = Catalog(FORMAT_1).lookup(12, 3)
    gap = 1 - score(latin(12, 3))["min_l2sq"] / best.scores["min_l2sq"]
    assert f"worse: {gap:.1%} below" in cli("compare", mine, *SMALL).out
    np.savetxt(mine, best.points)
    assert "as good as" in cli("compare", mine, *SMALL).out.splitlines()[1]
    np.savetxt(mine, rng.random((12, 3)))
    assert "least distance" in cli("compare", mine, *SMALL).out


def test_each_id_that_compare_names_can_be_got_as_it_says(cli, mine, small_catalog):
    added = cli("add", mine, "--into", small_catalog).out.strip()
    outcome = cli("compare", mine, "--catalog", small_catalog)
    named, command = re.findall(r"id (\w{16})", outcome.out), outcome.err.partition("spacefill ")[2]
    assert named
    for id in {*named, added}:
        got = frame(cli(*shlex.split(command.replace("--id ID", f"--id {id}"))))
        assert np.array_equal(got, Catalog(small_catalog).get(id).points)


def test_plot(cli, mine, tmp_path):
    mine.write_text("a,$x^$,c\n" + mine.read_text())
    for design, name, start in (([mine], "a.png", b"\x89PNG"), ([8, 2, *SMALL], "b.pdf", b"%PDF")):
        assert not cli("plot", *design, "-o", tmp_path / name).failed
        assert (tmp_path / name).read_bytes().startswith(start)


def test_the_catalogs_own_design_in_real_units_is_as_good_as_itself(cli, folder):
    (folder / "f.yaml").write_text("t: [3, 4]\nr: {log: [1e-4, 1]}\nlayers: {integer: [1, 50]}")
    cli("get", 20, 3, *WITH_FACTORS, "-o", "runs.csv")
    for factors in ((), WITH_FACTORS):
        assert "as good as" in cli("compare", "runs.csv", *factors).out.splitlines()[1]


def test_what_is_not_stored_is_compared_with_a_quick_search(cli, sheet, rng):
    mixed = cli("compare", sheet, *WITH_FACTORS)
    sheet.write_text(pd.DataFrame(rng.random((13, 3)), columns=list("abc")).to_csv(index=False))
    plain = cli("compare", sheet, "--catalog", FORMAT_1)
    for outcome in (mixed, plain):
        assert "compared with a quick search" in outcome.err
        assert "a quick search's best" in outcome.out
    assert plain.out.splitlines()[1].split(", ")[1].startswith("worse")


def test_a_sheet_is_plotted_and_gains_a_factor(cli, sheet, folder):
    assert not cli("plot", sheet, *WITH_FACTORS, "-o", "runs.svg").failed
    assert "pooling" in (folder / "runs.svg").read_text()
    outcome = cli("augment", sheet, *WITH_FACTORS, "--add-factors", 1, *QUICK)
    wider = pd.read_csv(io.StringIO(outcome.out))
    assert wider.iloc[:, :-1].equals(pd.read_csv(sheet))
    assert sorted(wider.x6) == pytest.approx((np.arange(12) + 0.5) / 12)


def test_a_name_that_the_font_lacks_warns_once(cli, folder):
    (folder / "f.yaml").write_text("\u6e29\u5ea6: [0, 1]\nb: [0, 1]", "utf-8")
    cli("plan", 8, *WITH_FACTORS, "-o", "runs.csv")
    said = cli("plot", "runs.csv", *WITH_FACTORS, "-o", "runs.png").err
    assert said.count("Warning") == 1
    assert "The font lacks" in said
