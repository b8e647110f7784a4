"""What release 0.3.0 offered and stored. The files in data/0.3.0 are never made again."""

import io
import json
import operator
import pickle

import pandas as pd
import pytest
from interface import interface
from support import FORMAT_1, RELEASE, answers

import spacefill
from spacefill import Catalog, Integer, Log

OUTPUTS = json.loads((RELEASE / "outputs.json").read_text())


def changes(released, present, path=""):
    """What is gone or different, and any new parameter that a caller would have to give."""
    if not (isinstance(released, dict) and isinstance(present, dict)):
        return [] if released == present else [f"{path} was {released}, and is {present}"]
    added = present.keys() - released.keys()
    found = [f"{path}/{key} is new" for key in added if str(present[key]).endswith(" required")]
    for key, value in released.items():
        found += changes(value, present.get(key), f"{path}/{key}")
    return found


def test_names_arguments_flags_and_keys_stay():
    assert changes(json.loads((RELEASE / "interface.json").read_text()), interface()) == []


@pytest.mark.parametrize("command", OUTPUTS)
def test_an_id_and_a_factor_file_give_the_same_output(command, cli, monkeypatch):
    monkeypatch.chdir(RELEASE)
    outcome = cli(*command.split())
    assert not outcome.failed, outcome.err
    now, then = (pd.read_csv(io.StringIO(it)) for it in (outcome.out, "\n".join(OUTPUTS[command])))
    pd.testing.assert_frame_equal(now, then, rtol=1e-12, atol=0)  # exp differs between machines


def test_pickled_functions_and_classes_load():
    for name, public in pickle.loads((RELEASE / "names.pickle").read_bytes()).items():
        assert public is operator.attrgetter(name)(spacefill)


def test_pickles_load(monkeypatch):
    monkeypatch.chdir(RELEASE)
    stored = pickle.loads((RELEASE / "objects.pickle").read_bytes())
    design = Catalog(FORMAT_1).lookup(12, 3)
    assert stored["design"] == stored["catalog"].lookup(12, 3) == stored["reading"].design == design
    assert stored["design"].provenance == design.provenance
    assert stored["continuous"] == Catalog(FORMAT_1).lookup(12, 3, "maxpro-continuous")
    assert stored["mixed"].levels == (2, 3)
    assert (stored["engine"].random(12) == design.points).all()
    assert stored["standings"] == design.standings
    assert [it.q for it in stored["profile"]] == [1, 2, 3]
    factors = {"a": stored["log"], "b": stored["integer"], "c": (0, 1)}
    assert design.scale(factors).equals(
        design.scale({"a": Log(1e-4, 1), "b": Integer(1, 8), "c": (0, 1)})
    )


def test_a_parquet_folder_opens_whole():
    assert answers(RELEASE / "parquet") == answers(FORMAT_1)


def test_the_results_of_a_build_merge(cli, small_catalog):
    assert not cli("merge", RELEASE / "build", "--into", small_catalog).failed
    assert answers(small_catalog).keys() - answers(FORMAT_1).keys() >= {
        (9, 2, 9, "maximin"),
        (9, 2, 9, "maxpro-continuous"),
        (7, 6, 7, "williams"),
    }
