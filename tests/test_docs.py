"""The docs' examples run, and their generated tables are up to date."""

import re
import shlex
from pathlib import Path

import pytest
from support import ROOT

from spacefill.criteria import CRITERIA
from spacefill.methods.registry import METHODS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_examples_run_and_links_lead_somewhere(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, namespace = page.read_text(), {}
    for language, code in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(code, namespace)
        elif named := re.match(r"# (\S+\.\w+)\n", code):
            Path(named[1]).write_text(code)
        for command in (
            re.findall(r"^spacefill (.*)", code, re.MULTILINE) if language == "sh" else ()
        ):
            outcome = cli(*shlex.split(command, comments=True))
            assert not outcome.failed, outcome.err
    links = re.findall(r"\]\(([^)#]+)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_lists_of_methods_and_criteria_match_the_registries():
    methods, criteria = (
        (ROOT / "docs" / name).read_text() for name in ("methods.md", "criteria.md")
    )
    assert [
        it.name for it in METHODS.values() if f"| `{it.name}` | {it.summary} |" not in methods
    ] == []
    assert [
        it.name for it in CRITERIA.values() if f"| `{it.name}` | {it.definition} |" not in criteria
    ] == []


def test_the_standings_are_those_of_the_shipped_catalog(cli):
    table = cli("table", "--standings").out.partition("\n\n")[2]
    assert table in (ROOT / "README.md").read_text()


def test_the_shipped_catalog_has_a_design_for_every_row_of_the_searched_tables(cli):
    searched = cli("table", "--papers").out.partition("\nXiao and Xu, Table 2")[2]
    assert "Li, Liu and Yang" in searched
    assert "none" not in searched
