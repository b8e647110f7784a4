"""Looking designs up in a catalog."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import FORMAT_1, FORMAT_2

from spacefill import Catalog, NotInCatalog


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
    assert [catalog.lookup(16, 6, "osoa", levels=levels).levels for levels in (None, 16)] == [8, 16]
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
    assert "spacefill.store.catalog" in modules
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


def test_a_limit_on_correlation_chooses_only_among_the_levels_asked_for():
    catalog = Catalog(FORMAT_1)
    for levels in (4, 12):
        found = catalog.lookup(12, 3, levels=levels, max_correlation=1)
        assert found == catalog.lookup(12, 3, levels=levels)


def test_part_of_an_orthogonal_design_keeps_the_id_that_it_had_in_0_4_0():
    catalog = Catalog(FORMAT_2)
    assert catalog.get("4083c401342cb4c0") == catalog.lookup(12, 3, "orthogonal")
