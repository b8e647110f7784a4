"""Whatever a file holds, it gives a result or a clear error."""

import random
import re

import pandas as pd
import pytest

from spacefill import Space, read_design, write_table
from spacefill.files.table import Source
from spacefill.pipeline.config import read_config
from spacefill.readers.run_sheets import read_run_sheet

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ROUNDS = 200
SPACE = Space({"a": (0, 1), "b": (0, 10), "by": ["cg", "lu"]})
RUNS = pd.DataFrame({"a": [0.1, 0.5, 0.9, 0.3], "b": [4, 9, 1, 6], "by": ["cg", "lu"] * 2})
TABLES = {
    "d.csv": "Plan 3\n\n" + RUNS.to_csv() + "mean,0.45,5\n",
    "d.txt": "4 2\n0 1\n1 3\n2 0\n3 2\n\nx y z\n1 2 3\n4 5 6\n",
    **{f"{layout}.json": RUNS.to_json(orient=layout) for layout in ("columns", "split", "table")},
}
FACTORS = {
    "f.yaml": """factors:
  a: &range [0, 1]
  b: {log: [1e-4, 1]}
  c: {low: 2, high: 8, step: 2}
  d: {values: [x, y], weights: [1, 3]}
  e: {normal: {mean: 5, sd: 1, low: 2}}
  f: [2024-03-01, 2024-05-31]
  g: {integer: *range}
  h: {gamma: {a: 2}}
constraints: [a + b <= 1]
correlations: [[a, e, 0.5]]
""",
    "f.csv": "name,type,low,high,step,values,weights\na,log,1,9\nb,,0,1,0.5\nc,list,,,,x|y,1|2\n",
    "columns.csv": "a,b,c\n1,x,2024-03-01\n2,y,2024-05-31\n,z\n",
    "salib.txt": "a 0.5 1.5\nb 10 2 g norm\nc 4 0.5 g triang\nd 1 1 g lognorm\n",
}
CONFIGS = {
    "c.yaml": """out: results
job_seconds: 10
publish: false
grids:
  - methods: [maximin, maxpro]
    n: [{from: 4, to: 12, step: 2}, 16]
    p: 2
    seeds: 2
    start: best
  - {methods: sliced, sizes: [[12, 3]], effort: 2e-2, options: {slices: 3}}
"""
}
PIECES = [
    *",;:|\t\n\"'[]{}#&*-.% \0°\u2212",
    *("", "\n\n", "0", "-1", "1e308", "1e999", "1e-320", "9" * 30, "9" * 5000, ".nan", ".inf"),
    *("NA", "null", "true", "[]", "{}", "[[1]]", "{a: 1}", "{1: 2}", "2024-02-30", "x", "<<"),
    *("!!int x", "!!set {a}", "!!binary eA==", "&x [*x]", "low", "name", "values", "total"),
]
# Words of Python and of the libraries, which tell a user nothing.
INTERNALS = re.compile(
    r"NoneType|object (is|has|of|cannot)|attribute|operand|unhashable|not supported between|"
    r"<class|<block|token|ufunc|dtype|argument|iterable|literal|convert|codec|Errno|sys\.|"
    r"tuple|Input should|pydantic|math (range|domain)|out of range|ndarray|zip\(|unpack |Python"
)


def mutated(text, rng):
    parts = re.findall(r"[\w.]+|.", text, re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(parts))
        if rng.random() < 0.5:  # a word is likelier to leave the syntax whole
            start = rng.choice([k for k, part in enumerate(parts) if part[:1].isalnum()] or [0])
        end = start + rng.choice([0, 1, 1, 1, 1, 8])
        parts[start:end] = [rng.choice(rng.choice([PIECES, PIECES, parts]))]
    return "".join(parts)


def is_read(read, path):
    try:
        read(path)
    except ValueError as error:
        message = str(error)
    else:
        return True
    assert not INTERNALS.search(message), path.read_bytes()
    assert path.name in message or "column" in message, path.read_bytes()
    return False


def read_a_run_sheet(path):
    return read_run_sheet(Source(path), SPACE)


@pytest.mark.parametrize(
    ("read", "samples"),
    [
        (read_design, TABLES),
        (read_a_run_sheet, TABLES),
        (Space.read, FACTORS),
        (read_config, CONFIGS),
    ],
    ids=["designs", "run sheets", "factors", "configs"],
)
def test_mangled_text(read, samples, tmp_path):
    rng, outcomes = random.Random(0), set()
    for name in rng.choices(list(samples), k=ROUNDS):
        (tmp_path / name).write_text(mutated(samples[name], rng), "utf-8")
        outcomes.add(is_read(read, tmp_path / name))
    assert outcomes == {True, False}


@pytest.mark.parametrize("ending", ["xlsx", "parquet", "npy"])
def test_mangled_bytes(ending, tmp_path):
    write_table(RUNS, path := tmp_path / f"d.{ending}")
    rng, whole, outcomes = random.Random(0), path.read_bytes(), set()
    for _ in range(ROUNDS // 4):
        data = bytearray(whole)
        data[rng.randrange(len(data))] = rng.randrange(256)
        path.write_bytes(data)
        outcomes.add(is_read(read_design, path))
    assert outcomes == {True, False}
