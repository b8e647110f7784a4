import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from support import FORMAT_1, frame, latin

from spacefill import Catalog, Log, generate, run_order, score

SMALL = ("--catalog", FORMAT_1)


def test_get_prints_csv_and_keeps_messages_apart(cli):
    design, outcome = Catalog(FORMAT_1).lookup(12, 3), cli("get", 12, 3, *SMALL)
    assert list(frame(outcome)) == ["x1", "x2", "x3"]
    assert np.array_equal(frame(outcome), design.points)
    assert "sfd 0.1.0" in outcome.err
    assert np.array_equal(
        frame(cli("get", 12, 3, "--matrix", "--id", design.id, *SMALL)), design.matrix
    )
    assert np.array_equal(
        frame(cli("get", 12, 3, "--ordered", *SMALL)), design.points[run_order(design)]
    )
    assert np.array_equal(
        frame(cli("get", 12, 3, "--variant", 4, *SMALL)), design.variant(4).points
    )


def test_generate_with_factors_and_options(cli, tmp_path):
    (tmp_path / "f.yaml").write_text("t: [3, 4]\nr: {log: [1e-3, 1]}")
    outcome = cli(
        "generate",
        12,
        2,
        "-m",
        "sliced",
        "--option",
        "slices=3",
        "--seed",
        5,
        "--factors",
        tmp_path / "f.yaml",
    )
    assert frame(outcome).equals(
        generate(12, 2, "sliced", slices=3, seed=5).scale({"t": (3, 4), "r": Log(1e-3, 1)})
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["get", -5, 2], "at least 1, not -5"),
        (["get", 5.5, 2], "whole number, not '5.5'"),
        (["get", 10, 2, "--method", "unifrom"], "Did you mean 'uniform'"),
        (["get", 10, 2, "--levels", 3], "does not divide"),
        (["get", 9999, 77], "spacefill plan 9999 77 --method maximin"),
        (["get", 8, 2, "-m", "arcsine", "--matrix", *SMALL], "continuous"),
        (["generate", 10**12, 2], "past the limit"),
        (["generate", 9000, 900, "-o", "design.xls"], "Did you mean '.xlsx'"),
        (["generate", 9000, 900, "--placement", "middle"], "Unknown placement"),
        (["generate", 10, 2, "--option", "seed=1"], "--seed"),
        (["score", "absent.csv"], "No such file"),
        (["verify", "absent.sqlite"], "No such file"),
        (["merge", "absent.sqlite", "--into", "new.sqlite"], "No such file"),
        (["table", "-c", "cd3", *SMALL], "Did you mean 'cd2'"),
        (["publish", "--catalog", "absent", "--out", "site"], "No such file"),
    ],
)
def test_bad_input_names_the_cause_and_changes_no_file(
    arguments, message, cli, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    outcome = cli(*arguments)
    assert (outcome.failed, outcome.out) == (True, "")
    assert message in outcome.err
    assert not list(tmp_path.iterdir())


def test_list_and_methods(cli):
    assert "11-300" in cli("list", *SMALL).out
    assert len(cli("list", 12, 3, *SMALL).out.splitlines()) == 6
    assert "slices" in cli("methods").out
    assert ["osoa" in cli("methods", n, 4).out for n in (27, 28)] == [True, False]


@pytest.fixture
def mine(tmp_path):
    np.savetxt(tmp_path / "mine.csv", latin(12, 3) + 1, delimiter=",")
    return tmp_path / "mine.csv"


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


def test_augment_keeps_the_files_rows_names_and_ranges(cli, mine):
    old = pd.DataFrame(
        {"t": 300 + 25.0 * latin(5, 1).ravel(), "r": 10.0 ** -latin(5, 1, 1).ravel()}
    )
    old.to_csv(mine, index=False)
    outcome = cli("augment", mine, "--runs", 10)
    grown = frame(outcome)
    assert grown[:5].equals(old)
    assert (grown.min().tolist(), grown.max().tolist()) == ([300, 1e-4], [400, 1])
    assert (grown.r < 1e-2).sum() == 7
    assert "15 runs x 2 factors, Latin" in outcome.err


def test_augment_adds_factors_in_the_files_levels(cli, mine):
    grown = frame(cli("augment", mine, "--add-factors", 1)).to_numpy()
    assert (grown[:, :3] == latin(12, 3) + 1).all()
    assert sorted(grown[:, 3]) == list(range(1, 13))


def test_augment_keeps_mixed_levels_and_small_real_units(cli, mine):
    mine.write_text("a,b\n1,1\n1,2\n1,3\n2,1\n2,2\n2,3\n")
    assert frame(cli("augment", mine, "--add-factors", 1)).b.tolist() == [1, 2, 3] * 2
    mine.write_text("a,b\n0.21,0.05\n0.34,0.12\n0.27,0.09\n0.3,0.02\n")
    assert "--coding units" in cli("score", mine).err
    assert frame(cli("augment", mine, "--runs", 3, "--coding", "units")).max().tolist() == [
        0.34,
        0.12,
    ]


@pytest.mark.parametrize("p", [1, 2])
def test_slices_stay_latin_and_together(cli, p):
    runs = frame(
        cli("generate", 12, p, "-m", "sliced", "--option", "slices=3", "--ordered", "--matrix")
    )
    assert np.sort(runs.x1.to_numpy().reshape(3, 4) // 3).tolist() == [[0, 1, 2, 3]] * 3
