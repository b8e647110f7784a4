"""Catalogs of other formats and with other criteria, mixed levels, and volumes."""

import shutil

import numpy as np
import pytest
from support import FORMAT_1, RELEASES, answers, latin, sql, stored

from spacefill import Catalog, Design, InvalidDesign, NotInCatalog, generate, lookup, score
from spacefill._utils.arrays import ranks
from spacefill.pipeline import curating
from spacefill.pipeline.summary import against, summarise
from spacefill.pipeline.volumes import add_volume
from spacefill.store import exporting, gate, joining
from spacefill.store.contents import Contents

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


def test_a_build_of_format_1_resumes_and_redoes_only_a_method_that_has_changed(tmp_path, cli):
    shutil.copytree(RELEASES["0.3.0"] / "build", tmp_path / "out")
    plan = cli(
        "build",
        "--config",
        RELEASES["0.3.0"] / "build.yaml",
        "--out",
        tmp_path / "out",
        "--dry-run",
    )
    assert "2 done before, 1 to run" in plan.out
    assert plan.out.startswith("williams 7 x 6")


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


def test_the_gate_checks_the_balance_of_mixed_levels():
    with pytest.raises(InvalidDesign, match="is not balanced"):
        gate.admit(Design([[0, 0], [0, 1], [0, 2], [1, 0], [1, 1], [1, 1]], (2, 3)))


def test_a_better_answer_gets_the_profiles_that_the_last_one_had(small_catalog):
    points = generate(8, 2, "max-entropy", effort=0.1).points
    stored(small_catalog, better := Design(points, None, {"method": "arcsine"}))
    assert Catalog(small_catalog).lookup(8, 2, "arcsine") == better
    assert len(Catalog(small_catalog).profiles(better.id)) == 12


def made_by(method, design):
    return Design(design.values, design.levels, {"method": method}, design.properties)


def test_a_volume_holds_only_what_a_campaign_improves(tmp_path):
    folder, joined = tmp_path / "volumes", tmp_path / "joined.sqlite"
    folder.mkdir()
    shutil.copyfile(FORMAT_1, folder / "001-first.sqlite")
    poor, good = Design(latin(20, 5), 20), lookup(20, 5)
    ties = [Catalog(FORMAT_1).lookup(12, 2).variant(seed) for seed in range(8)]
    for name, designs, said in (
        ("wider", [poor, *ties], "1 new, 0 improved, 1 unchanged"),
        ("deeper", [good], "0 new, 1 improved"),
    ):
        campaign = stored(tmp_path / f"{name}.sqlite", *(made_by("maximin", it) for it in designs))
        assert said in add_volume([campaign], folder, joined)
    assert "no volume" in add_volume([tmp_path / "wider.sqlite"], folder, joined)

    first, *added = joining.volumes(folder)
    assert first.read_bytes() == FORMAT_1.read_bytes()
    assert [sql(it, "SELECT id FROM designs") for it in added] == [[(poor.id,)], [(good.id,)]]
    assert answers(joined) == answers(FORMAT_1) | {(20, 5, 20, "maximin"): good.id}
    assert Catalog(joined).get(poor.id) == poor
    assert Catalog(joined).table().min_dist.notna().all()
    assert curating.verify(Catalog(joined))[1] == []
    assert joining.is_joined(folder, joined)
    added[-1].unlink()
    assert not joining.is_joined(folder, joined)


def test_a_campaign_is_summed_up_against_the_catalog_that_it_improves(tmp_path):
    poor, good = (made_by("maximin", it) for it in (Design(latin(20, 5), 20), lookup(20, 5)))
    reference = Contents.of(Catalog(stored(tmp_path / "reference.sqlite", poor)))
    changes = curating.merge([stored(tmp_path / "a.sqlite", good)], tmp_path / "out.sqlite")
    assert "1 new, 0 improved" in summarise(changes)
    assert "0 new, 1 improved" in summarise(against(changes, reference))
    assert "0 new, 0 improved, 1 unchanged" in summarise(against(changes, Contents.of(Catalog())))


def test_a_bound_is_shown_only_within_reach():
    assert "bound" not in str(lookup(50, 2).standings["min_l2sq"])
    assert "2.5% under the upper bound" in str(lookup(11, 10, "williams").standings["min_l1"])
