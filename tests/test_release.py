"""What each release offered and stored. The files in data/ are never made again."""

import datetime
import io
import json
import operator
import pickle

import numpy as np
import pandas as pd
import pytest
from interface import interface
from support import FORMAT_1, FORMAT_2, RELEASES, answers

import spacefill
from spacefill import Catalog, Integer, Log, Space, Step, Weighted

OUTPUTS = {
    version: json.loads((folder / "outputs.json").read_text())
    for version, folder in RELEASES.items()
}
CATALOGS = {"0.3.0": FORMAT_1, "0.4.0": FORMAT_2}
each_release = pytest.mark.parametrize("version", RELEASES)


def unpickled(version, name):
    return pickle.loads((RELEASES[version] / f"{name}.pickle").read_bytes())


def changes(released, present, path=""):
    """What is gone or different, and any new parameter that a caller would have to give."""
    if not (isinstance(released, dict) and isinstance(present, dict)):
        return [] if released == present else [f"{path} was {released}, and is {present}"]
    added = present.keys() - released.keys()
    found = [f"{path}/{key} is new" for key in added if str(present[key]).endswith(" required")]
    for key, value in released.items():
        found += changes(value, present.get(key), f"{path}/{key}")
    return found


def test_a_loss_a_change_and_a_new_required_argument_would_be_noticed():
    released = {"f": {"a": "0 required", "b": "1 None"}}
    assert changes(released, {"f": {**released["f"], "c": "2 None"}, "g": {}}) == []
    assert changes(released, {"f": {"a": "1 required", "c": "0 required"}}) == [
        "/f/c is new",
        "/f/a was 0 required, and is 1 required",
        "/f/b was 1 None, and is None",
    ]


@each_release
def test_names_arguments_flags_and_keys_stay(version):
    released = json.loads((RELEASES[version] / "interface.json").read_text())
    assert changes(released, interface()) == []


@pytest.mark.parametrize(
    ("version", "command"),
    [(version, command) for version in OUTPUTS for command in OUTPUTS[version]],
)
def test_an_id_and_a_factor_file_give_the_same_output(version, command, cli, monkeypatch):
    monkeypatch.chdir(RELEASES[version])
    outcome = cli(*command.split())
    assert not outcome.failed, outcome.err
    now = pd.read_csv(io.StringIO(outcome.out))
    then = pd.read_csv(io.StringIO("\n".join(OUTPUTS[version][command])))
    pd.testing.assert_frame_equal(now, then, rtol=1e-12, atol=0)  # exp differs between machines


@each_release
def test_pickled_functions_and_classes_load(version):
    for name, public in unpickled(version, "names").items():
        assert public is operator.attrgetter(name)(spacefill)


def test_the_pickled_objects_of_0_3_0_load(monkeypatch):
    monkeypatch.chdir(RELEASES["0.3.0"])
    stored = unpickled("0.3.0", "objects")
    design = Catalog(FORMAT_1).lookup(12, 3)
    assert stored["design"] == stored["catalog"].lookup(12, 3) == stored["reading"].design == design
    assert stored["design"].provenance == design.provenance
    assert stored["continuous"] == Catalog(FORMAT_1).lookup(12, 3, "maxpro-continuous")
    assert stored["mixed"].levels == (2, 3)
    assert (stored["engine"].random(12) == design.points).all()
    assert stored["standings"] == design.standings
    assert [point.q for point in stored["profile"]] == [1, 2, 3]
    factors = {"a": stored["log"], "b": stored["integer"], "c": (0, 1)}
    assert design.scale(factors).equals(
        design.scale({"a": Log(1e-4, 1), "b": Integer(1, 8), "c": (0, 1)})
    )


def test_the_pickled_objects_of_0_4_0_load(monkeypatch):
    monkeypatch.chdir(RELEASES["0.4.0"])
    stored = unpickled("0.4.0", "objects")
    design = Catalog(FORMAT_2).lookup(9, 2)
    assert stored["design"] == stored["catalog"].lookup(9, 2) == stored["reading"].design == design
    assert stored["design"].provenance == design.provenance
    assert stored["continuous"] == Catalog(FORMAT_2).lookup(9, 2, "maximin-continuous")
    assert stored["mixed"].levels == (2, 3)
    assert stored["augmented"].provenance["parent"] == design.id
    assert stored["reading"].coding.kind == "levels"
    assert stored["sheet reading"].names == ["temp", "solver", "sown"]
    assert stored["engine"].random(9).tolist() == stored["next sample"]
    assert stored["standings"] == design.standings
    assert [point.q for point in stored["profile"]] == [1, 2]
    assert [stored[name] for name in ("log", "integer", "step", "weighted")] == [
        Log(1e-4, 1),
        Integer(1, 8),
        Step(0.2, 0.8, 0.05),
        Weighted({"sand": 1, "clay": 3}),
    ]
    assert all(map(np.array_equal, stored["field"], spacefill.algebra.galois_field(4)))
    assert list(map(type, stored["errors"])) == [
        spacefill.NotInCatalog,
        spacefill.CatalogError,
        spacefill.InvalidDesign,
    ]
    assert str(stored["errors"][0].advising("ask")) == str(stored["errors"][0])
    assert stored["plan"](5, quiet=True).shape == (5, 2)


@pytest.mark.filterwarnings("ignore:Some rank correlations")
@pytest.mark.parametrize("name", ["cube", "kinds", "rules", "correlations", "file", "file kinds"])
@pytest.mark.parametrize("file", ["spaces", "used-spaces"])
def test_a_pickled_space_reads_its_old_sheet_and_extends_it(file, name):
    """A space that has been used also holds what its factors have cached."""
    space, then = unpickled("0.4.0", file)[name], unpickled("0.4.0", "sheets")[name]
    assert str(space) == then["text"]
    np.testing.assert_allclose(space.points(then["columns"]), then["points"], atol=1e-12)
    grown = space.extend(then["columns"], 3, effort=0.01, quiet=True)
    assert len(space.points(grown)) == 23
    assert grown.attrs.keys() >= then["attrs"].keys()


def test_a_factor_file_with_rules_gives_the_same_space():
    space, then = Space.read(RELEASES["0.4.0"] / "rules.yaml"), unpickled("0.4.0", "spaces")
    assert str(space) == str(then["file"])
    assert space.constraints == then["file"].constraints
    assert space.correlations == {("mass", "temp"): 0.5}
    assert then["kinds"]["sown"].first == datetime.date(2024, 3, 1)


@each_release
def test_a_parquet_folder_opens_whole(version):
    assert answers(RELEASES[version] / "parquet") == answers(CATALOGS[version])


@each_release
def test_a_catalog_passes_verification(version, cli):
    assert not cli("verify", CATALOGS[version]).failed


@pytest.mark.parametrize(
    ("version", "method"), [("0.3.0", "maxpro-continuous"), ("0.4.0", "minimax-continuous")]
)
def test_the_results_of_a_build_merge(version, method, cli, small_catalog):
    assert not cli("merge", RELEASES[version] / "build", "--into", small_catalog).failed
    assert answers(small_catalog).keys() - answers(FORMAT_1).keys() >= {
        (9, 2, 9, "maximin"),
        (9, 2, 9, method),
        (7, 6, 7, "williams"),
    }
