"""YAML's aliases and numbers."""

import pytest
import yaml

from spacefill import Space
from spacefill.pipeline.config import parse_config, read_config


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


def test_a_config_means_the_same_when_snakemake_has_read_it(tmp_path):
    text = """grids:
    - {methods: near-orthogonal, n: 8, p: 2, effort: 2e-2, options: {max_correlation: 2e-2}}"""
    (tmp_path / "c.yaml").write_text(text)
    assert parse_config(yaml.safe_load(text)) == read_config(tmp_path / "c.yaml")
