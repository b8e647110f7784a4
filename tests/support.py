"""Helpers that several test files share."""

import io
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from scipy.spatial.distance import pdist

import spacefill
from spacefill.criteria import correlation_scores
from spacefill.pipeline.method_facts import METHOD_FACTS
from spacefill.store.contents import Contents
from spacefill.store.loading import load

ROOT = Path(__file__).parent.parent
FORMAT_1 = ROOT / "tests" / "data" / "format-1.sqlite"
RELEASES = {version: ROOT / "tests" / "data" / version for version in ("0.3.0", "0.4.0")}
FORMAT_2 = RELEASES["0.4.0"] / "catalog.sqlite"
COMMAND = [sys.executable, "-m", "spacefill"]


def latin(n, p, seed=0, levels=None):
    rng = np.random.default_rng(seed)
    return np.column_stack([rng.permutation(n) * (levels or n) // n for _ in range(p)])


def is_orthogonal_latin(matrix):
    n, centred = len(matrix), 2 * matrix - (len(matrix) - 1)
    is_latin = (np.sort(matrix, axis=0) == np.arange(n)[:, None]).all()
    return is_latin and not np.triu(centred.T @ centred, 1).any()


def least_l1(matrix):
    return pdist(matrix, "cityblock").min()


def rho(matrix, name="rho_max"):
    return correlation_scores(matrix)[name]


def centred_kernel(points, others):
    """The kernel of the centred discrepancy, for each pair of a point and another."""
    a, b = points[:, None] - 0.5, others - 0.5
    return (1 + (abs(a) + abs(b) - abs(a - b)) / 2).prod(axis=2)


def kolmogorov(values, reference):
    """The largest difference between the two distribution functions."""
    values, reference = np.sort(np.round(values, 9)), np.sort(np.round(reference, 9))
    places = np.concatenate([values, reference])
    shares = [rising.searchsorted(places, "right") / len(rising) for rising in (values, reference)]
    return np.abs(shares[0] - shares[1]).max()


def frame(outcome):
    """What a command printed."""
    assert not outcome.failed, outcome.err
    return pd.read_csv(io.StringIO(outcome.out))


def sql(path, statement, *parameters):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement, parameters).fetchall()


def answers(path):
    """The id of the best design, by (n, p, levels, method)."""
    table = spacefill.Catalog(path).table()
    return {(row.n, row.p, row.levels, row.method): row.design_id for row in table.itertuples()}


def stored(path, *designs, **options):
    """Load the designs into the catalog at this path, and return the path."""
    contents = Contents()
    for design in designs:
        contents.add(design)
    load(path, contents, METHOD_FACTS, **options)
    return path


def build_command(folder, grids, *arguments, cores=1, **settings):
    folder.mkdir(exist_ok=True)
    config = folder / "config.yaml"
    config.write_text(yaml.safe_dump({"grids": grids, "publish": False, **settings}))
    options = ["--config", config, "--out", folder / "out", "--cores", cores, *arguments]
    return [*COMMAND, "build", *map(str, options)]


def build(folder, grids, *arguments, env=None, **settings):
    """Run a real workflow into folder/out, and return what it said."""
    command = build_command(folder, grids, *arguments, **settings)
    done = subprocess.run(command, capture_output=True, text=True, env=env)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def all_designs(catalog):
    """The designs of the format 1 fixture, as this catalog holds them."""
    return [catalog.get(id) for (id,) in sql(FORMAT_1, "SELECT id FROM designs ORDER BY id")]


def random_design(n, p, method="maximin", seed=0):
    """A poor design that is said to come from the method."""
    return spacefill.Design(latin(n, p, seed), n, {"method": method})


def bytes_in(path):
    return {file.relative_to(path): file.read_bytes() for file in path.rglob("*") if file.is_file()}
