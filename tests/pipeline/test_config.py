"""A config is checked before anything is made."""

import pytest
from support import RELEASES, ROOT

from spacefill.pipeline.config import read_config


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "grids: [{methods: [maximin], n: 5, p: 2, seed: 1}]",
            "item 1: Unknown key 'seed'. Did you mean 'seeds'",
        ),
        ("grid: []", "Did you mean 'grids'"),
        ("grids: [{methods: [maxpr], n: 5, p: 2}]", "Did you mean 'maxpro'"),
        ("grids: [{methods: [maximin], n: -5, p: 2}]", "at least 1, not -5"),
        ("grids: [{methods: [maximin], n: 5.5, p: 2}]", "whole number, not 5.5"),
        ("grids: [{methods: [maximin], n: {from: 9, to: 3}, p: 2}]", "at least 9"),
        ("grids: [{methods: [maximin], n: {from: 2, too: 3}, p: 2}]", "Did you mean 'to'"),
        ("grids: [{methods: [maximin], n: 5}]", "both n and p"),
        ("grids: [{methods: [maximin], n: 5, n: 6, p: 2}]", "'n' is given twice"),
        ("grids: [{methods: [glp], n: 5, p: 2, start: best}]", "glp is a recipe"),
        ("grids: [{methods: [maximin], n: 10001, p: 2}]", "limit of 10,000"),
        (
            "grids: [{methods: [maximin], n: {from: 1, to: 10000}, p: {from: 1, to: 1000}}]",
            "limit of 1,000,000",
        ),
        ("grids: [", "not valid YAML"),
        ("", "must hold keys"),
    ],
)
def test_a_bad_config_is_refused_and_nothing_is_made(text, message, tmp_path, cli):
    (tmp_path / "config.yaml").write_text(text)
    outcome = cli("build", "--config", tmp_path / "config.yaml", "--out", tmp_path / "out")
    assert outcome.failed
    assert message in outcome.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "path", sorted((ROOT / "workflow" / "grids").iterdir()), ids=lambda path: path.name
)
def test_the_shipped_grids_are_valid(path):
    assert read_config(path).grids


@pytest.mark.parametrize(
    ("lacking", "options", "message"),
    [("bash", [], "needs a POSIX system"), ("sbatch", ["--slurm"], "needs SLURM")],
)
def test_a_build_is_refused_where_it_cannot_run(
    cli, tmp_path, monkeypatch, lacking, options, message
):
    monkeypatch.setattr("shutil.which", lambda name: None if name == lacking else name)
    command = [
        "build",
        "--config",
        RELEASES["0.3.0"] / "build.yaml",
        "--out",
        tmp_path / "out",
        *options,
    ]
    assert message in cli(*command).err
    assert not cli(*command, "--dry-run").failed
    assert not (tmp_path / "out").exists()
