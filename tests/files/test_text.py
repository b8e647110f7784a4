"""Text in any encoding, and as it is copied from elsewhere."""

import pandas as pd
import pytest

from spacefill import Space, read_design

pytestmark = pytest.mark.filterwarnings(
    "ignore:Column .* is taken as a factor", "ignore:Each range is guessed"
)


RUNS = pd.DataFrame({"a": [0.1, 0.5, 0.9, 0.3], "b": [4, 9, 1, 6], "by": ["cg", "lu"] * 2})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding, tmp_path):
    (tmp_path / "d.csv").write_text(
        "T (°C),µ,c\n" + RUNS.to_csv(index=False, header=False), encoding
    )
    assert read_design(tmp_path / "d.csv").names == ["T (°C)", "µ", "c"]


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


def test_a_code_fence_is_passed_over(tmp_path):
    (tmp_path / "f.yaml").write_text("```yaml\na: [0, 1]\n```\n")
    assert dict(Space.read(tmp_path / "f.yaml")) == dict(Space({"a": (0, 1)}))
