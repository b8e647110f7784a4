"""The docs' examples run, their links lead somewhere, and their generated tables are up to date."""

import doctest
import re
import shlex
from pathlib import Path

import pytest
from support import ROOT

from spacefill.criteria import CRITERIA
from spacefill.methods.registry import METHODS

README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = [README, *sorted(DOCS.glob("*.md"))]
CODE_BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)  # language, code
LINK = re.compile(r"\]\(([^)#]*)#?([^)]*)\)")  # file, anchor


def prose(page):
    return CODE_BLOCK.sub("", page.read_text())


def anchors(page):
    """The anchors that GitHub gives to the page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def check_session(code, namespace):
    session = doctest.DocTestParser().get_doctest(code, namespace, "session", None, 0)
    outcome = doctest.DocTestRunner(verbose=False).run(session)
    assert outcome.attempted
    assert not outcome.failed


def run_commands(code, cli):
    for line in code.splitlines():
        program, *arguments = shlex.split(line, comments=True)
        assert program == "spacefill", "Indent, and do not fence, a command that is not to be run."
        outcome = cli(*arguments)
        assert not outcome.failed, outcome.err


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```" in page.read_text()], ids=lambda page: page.name
)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, namespace = page.read_text(), {}
    blocks = CODE_BLOCK.findall(text)
    assert 2 * len(blocks) == text.count("```"), "A block has no language, or is indented."
    for language, code in blocks:
        if language == "python":
            exec(code, namespace)
        elif language == "pycon":
            check_session(code, namespace)
        elif language == "sh":
            run_commands(code, cli)
        elif file_name := re.match(r"# (\S+\.\w+)\n", code):
            Path(file_name[1]).write_text(code)


def test_every_link_leads_to_a_file_and_to_a_heading_in_it():
    links = [(page, *link) for page in PAGES for link in LINK.findall(prose(page))]
    assert any(anchor for _, _, anchor in links)
    broken = []
    for page, file, anchor in links:
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []


def test_the_readme_links_to_every_page():
    linked = {ROOT / file for file, _ in LINK.findall(prose(README)) if file.endswith(".md")}
    assert linked == set(DOCS.glob("*.md"))


def named_rows(page, heading):
    """The first two cells of the rows of the table whose header starts with this cell."""
    table = (DOCS / page).read_text().partition(f"\n| {heading} |")[2].partition("\n\n")[0]
    return dict(re.findall(r"^\| `(.+?)` \| (.+?) \|", table, re.MULTILINE))


@pytest.mark.parametrize(("heading", "is_goal"), [("Goal", True), ("Recipe", False)])
def test_the_list_of_methods_matches_the_registry(heading, is_goal):
    methods = [method for method in METHODS.values() if method.is_goal == is_goal]
    assert methods
    assert named_rows("methods.md", heading) == {method.name: method.summary for method in methods}


def test_the_list_of_criteria_matches_the_registry():
    definitions = {criterion.name: criterion.definition for criterion in CRITERIA.values()}
    assert definitions
    assert named_rows("criteria.md", "Name") == definitions


def test_the_standings_are_those_of_the_shipped_catalog(cli):
    outcome = cli("table", "--standings")
    assert not outcome.failed, outcome.err
    table = outcome.out.partition("\n\n")[2].strip()
    [totals] = re.findall(r"^\| All \|  \| (\d+) \| (\d+) \| (\d+) \| (\d+) \|", table, re.M)
    assert f"\n\n{table}\n\n" in (DOCS / "benchmarks.md").read_text()

    beaten, tied, behind, missing = map(int, totals)
    headline = (
        f"Of {beaten + tied + behind + missing:,} published scores, "
        f"the catalog beats {beaten:,}, ties {tied:,} and is behind {behind:,}."
    )
    assert headline in " ".join(README.read_text().split())


def test_the_shipped_catalog_has_a_design_for_every_row_of_the_searched_tables(cli):
    outcome = cli("table", "--papers")
    assert not outcome.failed, outcome.err
    searched = outcome.out.partition("\nXiao and Xu, Table 2")[2]
    assert "Li, Liu and Yang" in searched
    assert "none" not in searched
