"""How designs are stored, and catalogs of earlier and later versions."""

import hashlib
import re
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import FORMAT_1, FORMAT_2, RELEASES, ROOT, all_designs, answers, latin, sql, stored

from spacefill import Catalog, Design, NotInCatalog, generate, score
from spacefill._utils.arrays import ranks
from spacefill.pipeline import curating
from spacefill.pipeline.curating import verify
from spacefill.store import codec, exporting

ALL_VALUES = "SELECT * FROM cells ORDER BY design_id, run, factor"


@pytest.mark.parametrize(
    "source", [RELEASES["0.3.0"] / "build", RELEASES["0.3.0"] / "parquet", FORMAT_1]
)
def test_format_1_is_merged_from_and_into(source, small_catalog, tmp_path):
    curating.merge([source], tmp_path / "new.sqlite")
    curating.merge([source], small_catalog)
    for path in (tmp_path / "new.sqlite", small_catalog):
        assert sql(path, "PRAGMA user_version") == [(2,)]
        assert curating.verify(Catalog(path))[1] == []
        assert Catalog(path).table().min_dist.notna().all()
    assert set(sql(FORMAT_1, ALL_VALUES)) <= set(sql(small_catalog, ALL_VALUES))
    assert answers(small_catalog).items() >= answers(FORMAT_1).items()
    design = Catalog(small_catalog).lookup(12, 3)
    assert design.scores == pytest.approx(score(design.matrix))


@pytest.mark.parametrize("source", ["build", "parquet", "catalog.sqlite"])
def test_format_2_is_merged_from_and_into(source, tmp_path):
    new = tmp_path / "new.sqlite"
    curating.merge([RELEASES["0.4.0"] / source], new)
    assert answers(new) == answers(FORMAT_2)
    old = shutil.copyfile(FORMAT_2, tmp_path / "old.sqlite")
    curating.merge([new, FORMAT_1], old)
    assert answers(old).keys() == answers(FORMAT_1).keys() | answers(FORMAT_2).keys()
    assert curating.verify(Catalog(old))[1] == []


def test_a_strong_array_with_the_base_that_0_3_0_chose_still_verifies(small_catalog):
    """At 192 x 8 it chose s = 2. A wider array has since made s = 4 possible."""
    coarse = generate(192, 8, "osoa", levels=8, effort=0.01)
    claims = ("balanced", "latin", "stratified-2x2x2", "stratified-4x2")
    old = Design(ranks(coarse.matrix), 192, coarse.provenance, claims)
    assert "stratified-16x4" in generate(192, 8, "osoa", levels=192, effort=0.01).properties
    assert curating.verify(Catalog(stored(small_catalog, old)))[1] == []


@pytest.fixture
def from_a_later_version(small_catalog):
    """It has a criterion that this version lacks, and a goal that ranks by it."""
    stored(small_catalog, Design(latin(5, 2), 5))
    for statement in (
        "ALTER TABLE designs ADD COLUMN charm FLOAT",
        "UPDATE designs SET charm = n",
        "INSERT INTO criteria VALUES ('charm', 'higher', 'points', 'what comes next')",
        "INSERT INTO methods VALUES ('charming', 1, 'charm', NULL, 0, 'A later goal.', NULL)",
        "INSERT INTO best SELECT n, p, levels, 'charming', design_id, 1 FROM best "
        "WHERE method = 'uniform'",
    ):
        sql(small_catalog, statement)
    return small_catalog


def test_a_criterion_from_a_later_version_is_read_kept_and_exported(from_a_later_version, tmp_path):
    path, before = from_a_later_version, answers(from_a_later_version)
    stored(path, Design(latin(12, 3), 12))
    exporting.export(Catalog(path), tmp_path / "parquet")
    curating.merge([path], tmp_path / "merged.sqlite")
    for catalog in map(Catalog, (path, tmp_path / "parquet")):
        assert catalog.lookup(12, 3, "charming") == catalog.lookup(12, 3, "uniform")
        table = catalog.table().query("method == 'charming'")
        assert len(table) > 0
        assert (table.charm == table.n).all()
        assert curating.verify(catalog)[1] == []
    assert answers(path).items() >= before.items()
    assert answers(tmp_path / "merged.sqlite") == answers(path)


def test_mixed_levels_are_stored_as_levels(small_catalog, tmp_path, cli):
    design = generate(24, 3, "mdle", levels=[4, 6, 8], effort=0.02)
    stored(small_catalog, design)
    exporting.export(Catalog(small_catalog), tmp_path / "parquet")
    for catalog in map(Catalog, (small_catalog, tmp_path / "parquet")):
        for method in ("mdle", "maximin"):
            assert catalog.lookup(24, 3, method, levels=[4, 6, 8]).levels == (4, 6, 8)
        assert catalog.get(design.id).scores == design.scores
        assert curating.verify(catalog)[1] == []
        with pytest.raises(NotInCatalog):
            catalog.lookup(24, 3, levels=[8, 6, 4])
    query = "SELECT level, point FROM cells WHERE design_id = ? ORDER BY run, factor"
    assert sql(small_catalog, query, design.id) == list(
        zip(design.matrix.ravel(), design.points.ravel(), strict=True)
    )
    np.savetxt(tmp_path / "mine.csv", design.matrix[::-1], delimiter=",")
    added = cli("add", tmp_path / "mine.csv", "--into", small_catalog).out
    assert (Catalog(small_catalog).get(added).matrix == design.matrix[::-1]).all()
    assert not cli("publish", "--catalog", small_catalog, "--out", tmp_path / "site").failed


def test_format_1_opens_whole():
    catalog = Catalog(FORMAT_1)
    designs = all_designs(catalog)
    assert verify(catalog) == (len(designs), [])
    digest = hashlib.sha256(
        b"".join(design.id.encode() + design.points.astype("<f8").tobytes() for design in designs)
    )
    assert digest.hexdigest()[:16] == "233ecb3d15a6f1dd"
    assert catalog.lookup(11, 10, "williams").scores["min_l1"] == 39
    assert len(catalog.profiles(catalog.lookup(8, 2, "arcsine").id)) == 12
    assert catalog.lookup(12, 2, "sliced").provenance["options"] == {"slices": 3}


@given(st.sampled_from([1, 2, 3, 16, 17, 256, 257, 10_000]), st.integers(1, 4))
def test_levels_survive_packing(levels, p):
    values = np.random.default_rng(p).integers(levels, size=(levels, p))
    assert (codec.decode(levels, p, levels, *codec.encode(values, levels)) == values).all()


def test_the_documented_sql_gives_the_values():
    [query] = re.findall(r"```sql\n(.*?)```", (ROOT / "docs" / "catalog.md").read_text(), re.DOTALL)
    rows = sql(
        FORMAT_1,
        query.replace("n = 20", "n = 12")
        .replace("p = 5", "p = 3")
        .replace("levels = 20", "levels = 12"),
    )
    assert [row[2] for row in rows] == Catalog(FORMAT_1).lookup(12, 3).matrix.ravel().tolist()
    for design in all_designs(Catalog(FORMAT_1)):
        points = sql(
            FORMAT_1, "SELECT point FROM cells WHERE design_id = ? ORDER BY run, factor", design.id
        )
        assert np.ravel(points).tolist() == design.points.ravel().tolist()
