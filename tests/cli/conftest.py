"""Files that the tests of several commands start from."""

import numpy as np
import pytest
from support import latin

WITH_FACTORS, QUICK = ("--factors", "f.yaml"), ("--effort", 0.05)

FACTORS = """
pooling: [max, mean, -O2]
temp: [300, 400]
rate: {log: [1e-4, 1]}
layers: {integer: [1, 50]}
sown: [2024-03-01, 2024-05-31]
g: 9.81
"""


@pytest.fixture
def mine(tmp_path):
    """A user's own Latin hypercube, in levels from 1."""
    np.savetxt(tmp_path / "mine.csv", latin(12, 3) + 1, delimiter=",")
    return tmp_path / "mine.csv"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with a factor of each kind in f.yaml."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f.yaml").write_text(FACTORS)
    return tmp_path


@pytest.fixture
def sheet(cli, folder):
    """Twelve planned runs of those factors."""
    (folder / "runs.csv").write_text(cli("plan", 12, *WITH_FACTORS, *QUICK).out)
    return folder / "runs.csv"


@pytest.fixture
def grow(cli, folder):
    """Add one run to a file with this text."""
    (folder / "k.yaml").write_text("temp: [300, 400]\np: [1, 2]")

    def run(text, *options, name="k.csv"):
        (folder / name).write_text(text)
        return cli("augment", name, "--runs", 1, *(options or ("--factors", "k.yaml")), *QUICK)

    return run
