"""A catalog as a folder of Parquet files, whole and damaged."""

import shutil

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import FORMAT_1, RELEASES, all_designs, answers

from spacefill import Catalog, CatalogError
from spacefill.store import exporting
from spacefill.store.contents import Contents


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


@pytest.mark.parametrize("version", [*RELEASES, "today"])
def test_a_changed_answer_in_parquet_is_named(exported, tmp_path, version):
    folder = exported
    if version in RELEASES:
        folder = shutil.copytree(RELEASES[version] / "parquet", tmp_path / "old")
    table = pq.read_table(folder / "best.parquet")
    ids = pa.array(table["design_id"].to_pylist()[::-1])
    pq.write_table(table.set_column(4, "design_id", ids), folder / "best.parquet")
    with pytest.raises(CatalogError, match=r"best\.parquet .*is damaged"):
        Catalog(folder)


def test_a_mix_of_two_exports_is_refused(exported):
    shutil.copyfile(RELEASES["0.4.0"] / "parquet" / "best.parquet", exported / "best.parquet")
    with pytest.raises(CatalogError, match="come from different exports"):
        Catalog(exported)
