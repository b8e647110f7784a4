"""Fixtures that all tests share."""

import os

# Tests run side by side, so each keeps to one thread. This must come before NumPy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import shutil
import sys
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import settings
from support import FORMAT_1

from spacefill.cli import main

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.fixture
def small_catalog(tmp_path):
    """A copy of the format 1 fixture, which a test may change."""
    return shutil.copyfile(FORMAT_1, tmp_path / "small.sqlite")


class Outcome(NamedTuple):
    failed: bool
    out: str
    err: str


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run the command line in this process. A traceback would fail the test."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["spacefill", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        code = stop.value.code
        return Outcome(bool(code), out, err + (code if isinstance(code, str) else ""))

    return run
