"""Reading catalogs: lookup, the file format, Parquet, and damaged files."""

import hashlib
import multiprocessing
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import FORMAT_1, RELEASES, ROOT, answers, sql

from spacefill import Catalog, CatalogError, Design, InvalidDesign, NotInCatalog, generate
from spacefill.pipeline.curating import verify
from spacefill.store import codec, exporting, gate
from spacefill.store.contents import Contents


def all_designs(catalog):
    return [catalog.get(id) for (id,) in sql(FORMAT_1, "SELECT id FROM designs ORDER BY id")]


def test_format_1_opens_whole():
    catalog = Catalog(FORMAT_1)
    designs = all_designs(catalog)
    assert verify(catalog) == (len(designs), [])
    digest = hashlib.sha256(
        b"".join(it.id.encode() + it.points.astype("<f8").tobytes() for it in designs)
    )
    assert digest.hexdigest()[:16] == "233ecb3d15a6f1dd"
    assert catalog.lookup(11, 10, "williams").scores["min_l1"] == 39
    assert len(catalog.profiles(catalog.lookup(8, 2, "arcsine").id)) == 12
    assert catalog.lookup(12, 2, "sliced").provenance["options"] == {"slices": 3}


def test_lookup():
    catalog = Catalog(FORMAT_1)
    design = catalog.lookup(12, 3)
    assert (design.matrix.dtype, design.points.dtype, design.levels) == (np.int64, np.float64, 12)
    assert {
        "method",
        "options",
        "seed",
        "effort",
        "parent",
        "cpu_seconds",
        "version",
        "date",
    } <= design.provenance.keys()
    assert catalog.lookup(12, 3, levels=4).levels == 4
    assert catalog.lookup(12, 3, "MaxPro_Continuous").matrix is None
    assert [catalog.lookup(16, 6, "osoa", levels=it).levels for it in (None, 16)] == [8, 16]
    assert (
        catalog.lookup(12, 3, max_correlation=0.01).scores["rho_max"]
        <= 0.01
        < design.scores["rho_max"]
    )
    assert design in catalog.designs(12, 3)
    with pytest.raises(ValueError, match="Did you mean 'levels'"):
        catalog.lookup(12, 3, level=4)
    with pytest.raises(NotInCatalog, match="slices=4"):
        catalog.lookup(12, 2, "sliced", slices=4)


def test_a_miss_names_the_nearest_sizes_and_the_call_to_make_it():
    with pytest.raises(LookupError, match=r'12 x 3, .*Space\(3\).plan\(13, "maxpro"\)'):
        Catalog(FORMAT_1).lookup(13, 3, "maxpro")
    with pytest.raises(NotInCatalog, match="no design with the id"):
        Catalog(FORMAT_1).get("' OR 1 --")


def test_lookup_imports_nothing_heavy():
    code = "import sys, spacefill; spacefill.lookup(20, 5).scores; print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"numba", "snakemake", "scipy", "pandas", "pyarrow"} & set(modules)


def test_lookup_from_threads_and_forks_writes_nothing(small_catalog):
    catalog = Catalog(small_catalog)
    expected = [catalog.lookup(n, 2) for n in (8, 12)] * 10
    sizes = [(8, 2), (12, 2)] * 10
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.starmap(catalog.lookup, sizes) == expected
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(lambda size: catalog.lookup(*size), sizes)) == expected
    assert list(small_catalog.parent.iterdir()) == [small_catalog]
    assert small_catalog.read_bytes() == FORMAT_1.read_bytes()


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


@pytest.fixture
def exported(tmp_path):
    exporting.export(Catalog(FORMAT_1), tmp_path / "parquet")
    return tmp_path / "parquet"


def test_parquet_holds_plain_lists_and_opens_as_a_catalog(exported):
    assert answers(exported) == answers(FORMAT_1)
    rows = {row["id"]: row for row in pq.read_table(exported / "designs.parquet").to_pylist()}
    for ours, theirs in zip(
        all_designs(Catalog(exported)), all_designs(Catalog(FORMAT_1)), strict=True
    ):
        assert (ours.scores, ours.provenance) == (theirs.scores, theirs.provenance)
        assert (
            rows[ours.id]["matrix"] or rows[ours.id]["points"]
        ) == theirs.values.ravel().tolist()


def test_parquet_that_declares_too_much_or_is_cut_off_is_refused(exported):
    path = exported / "designs.parquet"
    table = pq.read_table(path)
    pq.write_table(table.set_column(1, "n", pa.array([10**9] * len(table))), path)
    with pytest.raises(CatalogError, match="past the limit"):
        Catalog(exported)
    path.write_bytes(path.read_bytes()[:999])
    with pytest.raises(CatalogError, match="damaged"):
        Catalog(exported)


@pytest.mark.parametrize(("rows", "letters"), [(2_000_000, 1), (1000, 100_000)])
def test_parquet_that_unpacks_to_far_more_than_its_size_is_refused(exported, rows, letters):
    path = exported / "best.parquet"
    table = pq.read_table(path).slice(0, 1).set_column(3, "method", pa.array(["x" * letters]))
    pq.write_table(table.take(np.zeros(rows, int)), path, compression="zstd")
    with pytest.raises(CatalogError, match="unpacks to far more"):
        Catalog(exported)


@pytest.mark.parametrize("table", ["best", "designs", "methods"])
def test_a_flipped_bit_in_parquet_is_refused_or_changes_nothing(exported, rng, table):
    path = exported / f"{table}.parquet"
    whole, sound, refused = path.read_bytes(), Contents.of(Catalog(exported)), 0
    for bit in rng.integers(8 * len(whole), size=20):
        damaged = bytearray(whole)
        damaged[bit // 8] ^= 1 << bit % 8
        path.write_bytes(damaged)
        try:
            assert Contents.of(Catalog(exported)) == sound
        except CatalogError:
            refused += 1
    assert refused


@pytest.mark.parametrize("is_old", [False, True], ids=["with checksums", "of 0.3.0"])
def test_a_changed_answer_in_parquet_is_named(exported, tmp_path, is_old):
    folder = (
        shutil.copytree(RELEASES["0.3.0"] / "parquet", tmp_path / "old") if is_old else exported
    )
    table = pq.read_table(folder / "best.parquet")
    ids = pa.array(table["design_id"].to_pylist()[::-1])
    pq.write_table(table.set_column(4, "design_id", ids), folder / "best.parquet")
    with pytest.raises(CatalogError, match=r"best\.parquet .*is damaged"):
        Catalog(folder)


def test_verify_finds_a_damaged_index(small_catalog, cli):
    [(page,)] = sql(small_catalog, "SELECT rootpage FROM sqlite_master WHERE name LIKE '%by_size'")
    [(page_size,)] = sql(small_catalog, "PRAGMA page_size")
    data = bytearray(small_catalog.read_bytes())
    data[page * page_size - 1] ^= 1  # the last byte of an entry
    small_catalog.write_bytes(data)
    assert sql(small_catalog, "PRAGMA quick_check") == [("ok",)]
    outcome = cli("verify", small_catalog)
    assert outcome.failed
    assert "index designs_by_size" in outcome.err


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.unlink(), "No such file"),
        (lambda path: path.write_text("n,p\n"), "not a spacefill catalog"),
        (lambda path: path.write_bytes(b""), "not a spacefill catalog"),
        (lambda path: path.write_bytes(path.read_bytes()[:-5000]), "cut off"),
        (lambda path: sql(path, "PRAGMA user_version = 3"), "format 3, which is newer"),
        (lambda path: sql(path, "DROP TABLE best"), "no such table"),
        (
            lambda path: sql(path, "CREATE TRIGGER t AFTER INSERT ON best BEGIN SELECT 1; END"),
            "is not run",
        ),
        (lambda path: sql(path, "UPDATE designs SET n = 1000000000"), "past the limit"),
        (
            lambda path: sql(path, "UPDATE designs SET packed = zeroblob(length(packed))"),
            "do not match its id",
        ),
    ],
)
def test_a_damaged_catalog_is_named_as_such(small_catalog, cli, damage, message):
    damage(small_catalog)
    outcome = cli("get", 12, 3, "--catalog", small_catalog)
    assert outcome.failed
    assert message in outcome.err


def test_the_gate_refuses_a_design_with_one_cell_changed():
    design = generate(11, 10, "williams")
    changed = design.matrix.copy()
    changed[3, 4] = (changed[3, 4] + 1) % 11
    assert gate.admit(design).scores["min_l1"] == 39
    with pytest.raises(InvalidDesign, match="is not balanced; is not latin"):
        gate.admit(Design(changed, 11, properties=design.properties))


@pytest.mark.parametrize(
    "claim", ["orthogonal", "stratified-4x2", "stratified-2x2x2", "sliced-2", "magic"]
)
def test_the_gate_refuses_a_false_claim(claim):
    with pytest.raises(InvalidDesign, match=f"is not {claim}"):
        gate.admit(Design(np.tile(np.arange(8)[:, None], 3), 8, properties=(claim,)))


@pytest.mark.parametrize("value", [-0.1, 1.5])
def test_no_design_has_points_outside_the_cube(value):
    with pytest.raises(InvalidDesign, match="outside the unit cube"):
        Design([[0.1, value], [0.5, 0.5]], None)
