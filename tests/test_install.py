"""The package as users get it: from a wheel or a git URL, run outside the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import PurePosixPath

import pytest
from support import ROOT, answers, build

BASE_ONLY = """
import sys
sys.modules.update(dict.fromkeys(["snakemake", "jinja2"]))
from spacefill.cli import main
main()
"""
_NOT_IN_GIT = (".*", "results", "__pycache__", "spacefill.sqlite")


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout


def assert_holds_no_tools(wheel):
    """The generators in tools/ were run once, and users need only what they made."""
    tools = {path.name for path in (ROOT / "tools").glob("[!_]*.py")}
    assert tools >= {"base_search.py", "core_search.py"}
    with zipfile.ZipFile(wheel) as archive:
        files = [PurePosixPath(name) for name in archive.namelist()]
    assert PurePosixPath("spacefill/design.py") in files
    assert [file for file in files if "tools" in file.parts or file.name in tools] == []


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_builds_and_looks_up(source, tmp_path, monkeypatch):
    project, target = tmp_path / "project", tmp_path / "installed"
    shutil.copytree(ROOT, project, ignore=shutil.ignore_patterns(*_NOT_IN_GIT))
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", project)
        [requirement] = project.glob("dist/*.whl")
        assert requirement.stat().st_size < 90_000_000
        assert_holds_no_tools(requirement)
    else:
        identity = [
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.org",
            "-c",
            "core.compression=0",
        ]
        for step in (["init"], ["add", "."], ["commit", "--message", "All"]):
            run("git", *identity, *step, cwd=project)
        requirement = f"git+{project.as_uri()}"
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--target",
        target,
        requirement,
    )
    shutil.rmtree(project)

    monkeypatch.chdir(tmp_path)
    env = os.environ | {"PYTHONPATH": str(target)}
    code = "import spacefill; print(spacefill.Catalog().path, spacefill.lookup(20, 5).n)"
    assert (
        run(sys.executable, "-c", code, env=env)
        == f"{target}/spacefill/shipped/catalog/spacefill.sqlite 20\n"
    )
    shipped = target / "spacefill" / "shipped" / "catalog"
    assert answers(shipped / "spacefill.sqlite") == answers(None)
    assert not (shipped / "volumes").exists()
    build(tmp_path, [{"methods": "williams", "n": 11, "p": 10}], env=env)
    lookup = ["get", "11", "10", "--method", "williams", "--catalog", "out/catalog.sqlite"]
    assert (
        len(run(sys.executable, target / "bin" / "spacefill", *lookup, env=env).splitlines()) == 12
    )


def test_the_base_install_plans_and_plots_and_says_how_to_get_the_rest(tmp_path):
    command = [sys.executable, "-c", BASE_ONLY]
    run(*command, "plan", "263", "45", "--effort", "0.01", "-o", tmp_path / "design.csv")
    run(*command, "plot", "20", "2", "-o", tmp_path / "design.png")
    assert "min_l2sq" in run(*command, "score", tmp_path / "design.csv")
    for arguments in (
        ["build", "--config", ROOT / "config.yaml"],
        ["publish", "--out", "x"],
    ):
        done = subprocess.run([*command, *arguments], capture_output=True, text=True, cwd=tmp_path)
        assert (done.returncode, done.stderr[:6]) == (1, "Error:")
        assert "spacefill-catalog[build]" in done.stderr
