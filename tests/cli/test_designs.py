"""The commands that give a design: plan, get and generate."""

import numpy as np
import pytest
from support import FORMAT_1, frame

from spacefill import Catalog, Log, generate, lookup, run_order

pytestmark = pytest.mark.usefixtures("folder")

SMALL = ("--catalog", FORMAT_1)
WITH_FACTORS, QUICK = ("--factors", "f.yaml"), ("--effort", 0.05)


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


@pytest.mark.parametrize("p", [1, 2])
def test_slices_stay_latin_and_together(cli, p):
    runs = frame(
        cli("generate", 12, p, "-m", "sliced", "--option", "slices=3", "--ordered", "--matrix")
    )
    assert np.sort(runs.x1.to_numpy().reshape(3, 4) // 3).tolist() == [[0, 1, 2, 3]] * 3


def test_plan_without_factors(cli):
    design, outcome = lookup(20, 3, "uniform"), cli("plan", 20, 3)
    assert np.array_equal(frame(outcome), design.points)
    assert design.id in outcome.err
    assert "or their number" in cli("plan", 20).err
    assert "has 5 factors that vary" in cli("plan", 20, 3, *WITH_FACTORS).err


def test_a_miss_names_a_command_that_works(cli):
    miss = cli("get", 14, 2, "-m", "sliced", "--option", "slices=7", "--catalog", FORMAT_1)
    command = miss.err.partition("spacefill plan ")[2].split()
    assert command == ["14", "2", "--method", "sliced", "--option", "slices=7"]
    assert frame(cli("plan", *command, *QUICK)).shape == (14, 2)


def test_a_variant_with_the_same_runs_is_no_test_set(cli):
    outcome = cli("get", 20, 2, "--id", "d14ce8d9793d16e1", "--variant", 1)
    assert "shares 20 of its 20 runs" in outcome.err


def test_a_seed_that_changes_nothing_warns(cli):
    assert "--seed changes nothing" in cli("get", 20, 2, "--seed", 3).err
    jittered = cli("get", 20, 2, "--seed", 3, "--placement", "jitter")
    assert frame(jittered).shape == (20, 2)
    assert "Warning" not in jittered.err
