"""Whatever a file holds, it gives a result or a clear error."""

import json
import random
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import yaml

from spacefill import Space, read_design, write_table
from spacefill.files.table import Source
from spacefill.pipeline.config import parse_config, read_config
from spacefill.readers.run_sheets import read_run_sheet

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ROUNDS = 200
SPACE = Space({"a": (0, 1), "b": (0, 10), "by": ["cg", "lu"]})
RUNS = pd.DataFrame({"a": [0.1, 0.5, 0.9, 0.3], "b": [4, 9, 1, 6], "by": ["cg", "lu"] * 2})
TABLES = {
    "d.csv": "Plan 3\n\n" + RUNS.to_csv() + "mean,0.45,5\n",
    "d.txt": "4 2\n0 1\n1 3\n2 0\n3 2\n\nx y z\n1 2 3\n4 5 6\n",
    **{f"{it}.json": RUNS.to_json(orient=it) for it in ("columns", "split", "table")},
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


def nested(first, template):
    for k in range(12):
        first = template.format(f"&a{k} {first}" + f", *a{k}" * 9)
    return first


@pytest.mark.parametrize("read", [Space.read, read_config])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (nested("[x]", "[{}]"), "aliases repeat"),
        (nested("{x: 1}", "{{<<: [{}]}}"), "aliases repeat"),
        ("&a [*a]", "aliases repeat"),
        ("[" * 600, "nested too deeply"),
    ],
    ids=["lists", "merges", "a loop", "brackets"],
)
def test_yaml_that_unfolds_without_end(read, text, message, tmp_path):
    (tmp_path / "f.yaml").write_text(f"grids: {text}")
    with pytest.raises(ValueError, match=message):
        read(tmp_path / "f.yaml")


def test_ordinary_aliases_and_numbers(tmp_path):
    (path := tmp_path / "f.yaml").write_text("a: &r [\u22121_000.5, 2_000.5]\nb: *r", "utf-8")
    assert dict(Space.read(path)) == dict(Space(dict.fromkeys("ab", (-1000.5, 2000.5))))
    (path := tmp_path / "f.csv").write_text("a\n1_000.5\n2_000.5")
    assert dict(Space.read(path)) == dict(Space({"a": (1000.5, 2000.5)}))


@pytest.mark.parametrize(
    "pair",
    [
        "[5%, 10%]",
        "[1 000, 2 000]",
        "['1', '2']",
        "[0, '1,5']",
        "[0, Infinity]",
        "[-pi, pi]",
        "[0, 2*pi]",
        "[1/3, 2/3]",
        "[10^-3, 10^2]",
        "[300 K, 400 K]",
        "[10mm, 20mm]",
        "[2024-01-01T08:00:00Z, 2024-01-02T08:00:00Z]",
        "[0 1]",
        "[0 - 1]",
        "[0; 1]",
        "[1e-4, 1, log]",
        "[int, 0, 10]",
    ],
)
def test_a_range_that_becomes_categories_warns(pair, tmp_path):
    (tmp_path / "f.yaml").write_text(f"a: {pair}")
    with pytest.warns(UserWarning, match="is taken as|are taken as"):
        Space.read(tmp_path / "f.yaml")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "values",
    ["[2D, 3D]", "[cg, gmres]", "[auto, 5]", "[v1, v2]", "[1, 2, auto]", "{values: [5%, 9%]}"],
)
def test_plain_categories_do_not_warn(values, tmp_path):
    (tmp_path / "f.yaml").write_text(f"a: {values}")
    assert not Space.read(tmp_path / "f.yaml")["a"].axis.ordered


@pytest.mark.parametrize("pair", ["[01/03/2024, 31/05/2024]", "[1 Mar 2024, 31 May 2024]"])
def test_two_dates_are_a_range_in_any_form(pair, tmp_path):
    (tmp_path / "f.yaml").write_text(f"a: {pair}")
    assert dict(Space.read(tmp_path / "f.yaml")) == dict(Space({"a": ("2024-03-01", "2024-05-31")}))


@pytest.mark.parametrize("bad", ["TBD", "2024-04-31", ""])
@pytest.mark.parametrize("order", [["sown", "dose"], ["dose", "sown"]])
@pytest.mark.parametrize("last", ["2024-03-10", "2024-03-11"])
def test_a_bad_cell_among_dates_is_named(bad, order, last, tmp_path):
    sown = ["2024-03-10", "2024-05-04", bad, "2024-03-28", last]
    write_table(
        pd.DataFrame({"sown": sown, "dose": [36, 12, 60, 108, 84]})[order], tmp_path / "d.csv"
    )
    with pytest.raises(ValueError, match=f"line 4, column 'sown': .?{bad or 'he cell is empty'}"):
        read_design(tmp_path / "d.csv")


@pytest.mark.parametrize(
    ("name", "encoding"), [("\u0434\u043e\u0437\u0430", "cp1251"), ("\u6e29\u5ea6", "shift-jis")]
)
def test_names_that_look_garbled_warn(name, encoding, tmp_path):
    RUNS.rename(columns={"a": name}).to_csv(
        path := tmp_path / "d.csv", index=False, encoding=encoding
    )
    with pytest.warns(UserWarning, match="give `encoding`"):
        read_design(path)
    assert read_design(path, encoding=encoding).names[0] == name


def test_an_index_that_is_left_out_is_named(tmp_path):
    RUNS.set_index("a").to_parquet(tmp_path / "d.parquet")
    assert "less its index 'a'" in read_design(tmp_path / "d.parquet").account
    RUNS.set_index("a").to_json(tmp_path / "d.json", orient="split")
    assert "less its index" in read_design(tmp_path / "d.json").account


@pytest.mark.parametrize(("ending", "kind"), [("gz", "gzip"), ("xz", "xz"), ("feather", "Feather")])
def test_a_format_that_is_not_read_is_named(ending, kind, tmp_path):
    (RUNS.to_feather if ending == "feather" else RUNS.to_csv)(path := tmp_path / f"d.{ending}")
    with pytest.raises(ValueError, match=f"{kind}.*Save its table"):
        read_design(path)


def test_a_code_fence_is_passed_over(tmp_path):
    (tmp_path / "f.yaml").write_text("```yaml\na: [0, 1]\n```\n")
    assert dict(Space.read(tmp_path / "f.yaml")) == dict(Space({"a": (0, 1)}))


@pytest.mark.filterwarnings("error:.*letter case")
def test_accents_match_however_they_are_stored(tmp_path):
    text = "dure\u0301e,by\n.1,\xe9\n.5,e\u0301\n.9,x\n.3,x\n"
    (path := tmp_path / "d.csv").write_text(text, "utf-8")
    space = Space({"dur\xe9e": (0, 1), "by": ["x", "\xe9"]})
    assert read_run_sheet(Source(path), space).runs.points[:, 1].tolist() == [
        0.75,
        0.75,
        0.25,
        0.25,
    ]
    assert read_design(path).numbers[:, 1].tolist() == [1, 1, 0, 0]
    path.write_text(text + ".7,X\n", "utf-8")
    with pytest.warns(UserWarning, match="letter case"):
        read_design(path)


def test_a_config_means_the_same_when_snakemake_has_read_it(tmp_path):
    text = """grids:
    - {methods: near-orthogonal, n: 8, p: 2, effort: 2e-2, options: {max_correlation: 2e-2}}"""
    (tmp_path / "c.yaml").write_text(text)
    assert parse_config(yaml.safe_load(text)) == read_config(tmp_path / "c.yaml")


LONG_TEXT = pa.DictionaryArray.from_arrays(np.zeros(900_000, np.int32), ["x" * 20_000])


@pytest.mark.parametrize(
    ("column", "as_categories"),
    [
        (LONG_TEXT, False),
        (LONG_TEXT, True),
        (pa.nulls(2_000_000), False),
        (pa.ListArray.from_arrays([0, 13_000_000], pa.nulls(13_000_000)), False),
    ],
    ids=["text", "categories", "rows", "a list"],
)
def test_a_small_parquet_file_that_unpacks_to_a_vast_table(
    column, as_categories, tmp_path, monkeypatch
):
    for module in ("text", "typed_tables"):  # so that the test needs little memory
        monkeypatch.setattr(f"spacefill.files.{module}.MAX_UNPACKED_BYTES", 10**7)
    pq.write_table(pa.table({"a": column}), tmp_path / "d.parquet", store_schema=as_categories)
    with pytest.raises(ValueError, match="limit of"):
        read_design(tmp_path / "d.parquet")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("d.csv", lambda: "1," * 2_000_000),
        ("d.txt", lambda: ("1 " * 1000 + "\n") * 13_000),
        ("d.json", lambda: json.dumps([{f"x{k}": 1} for k in range(50_000)])),
    ],
    ids=["one line", "cells", "names"],
)
def test_text_past_the_limits(name, text, tmp_path):
    (tmp_path / name).write_text(text())
    with pytest.raises(ValueError, match="past the limit"):
        read_design(tmp_path / name)
