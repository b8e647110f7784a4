"""The rows of a sheet that break a rule."""

import pandas as pd
import pytest

from spacefill import Space


def test_score_names_the_rows_that_break_a_rule(cli, tmp_path):
    (factors := tmp_path / "f.yaml").write_text("a: [0, 1]\nb: [0, 1]\nconstraints: [a + b <= 1]")
    (runs := tmp_path / "r.csv").write_text("a,b\n0.9,0.2\n0.7,0.3\n0.1,0.1\n1,1\n")
    with pytest.warns(UserWarning, match='"a \\+ b <= 1" is broken in rows 0, 3.$'):
        Space.read(factors).score(pd.read_csv(runs))
    assert "is broken in lines 2, 5." in cli("score", runs, "--factors", factors).err
