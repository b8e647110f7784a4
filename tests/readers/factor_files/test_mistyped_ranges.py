"""Lists in YAML that were likely meant as ranges."""

import pytest

from spacefill import Space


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
