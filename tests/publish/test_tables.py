"""Tables for papers: what they hold, and their formats."""

import shutil
import subprocess

import pytest
from support import FORMAT_1, sql

from spacefill import Catalog
from spacefill.publish import formats
from spacefill.publish.formats import Cell, Table

AWKWARD = r"[a] *b* <i>&%$#_{}~^\input|é"
TABLE = Table(
    AWKWARD, ["x_1", "y"], [[Cell(AWKWARD), Cell("-1.5", True)], [Cell("=A1"), Cell("")]] * 50
)


def test_ours_beside_theirs_with_the_best_in_bold(cli, small_catalog):
    def row():
        return cli(
            "table", "-m", "maximin", "-n", "12", "-p", "2", "--catalog", small_catalog
        ).out.splitlines()[-1]

    pairs = Catalog(FORMAT_1).lookup(12, 2).scores["min_l2sq_pairs"]
    assert row() == f"| 12 | 2 | 12 | **13({pairs})** | **13** | sfd 0.1.0 |"
    sql(small_catalog, "UPDATE designs SET min_l2sq = 10")
    assert row() == f"| 12 | 2 | 12 | 10({pairs}) | **13** | sfd 0.1.0 |"


@pytest.mark.parametrize("flag", ["-n", "-p", "--levels"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5-3", "5-3 is reversed. Did you mean 3-5?"),
        ("2,12,9-8", "9-8 is reversed"),
        ("0-3", "must be at least 1"),
        ("2-99999999999", "= 99,999,999,999 is past the limit"),
        *((text, "takes numbers and ranges") for text in ("", "5-", "-5", "2,,3", "2-3-4", "x")),
    ],
)
def test_a_reversed_or_empty_range_is_refused(cli, flag, text, cause):
    outcome = cli("table", flag, text, "--catalog", FORMAT_1)
    assert outcome.failed
    assert f"{flag} {cause}" in outcome.err


def test_ranges_include_both_ends(cli):
    outcome = cli("table", "-n", "8-8, 9-12", "-p", "2", "-f", "csv", "--catalog", FORMAT_1)
    assert [line.split(",")[0] for line in outcome.out.splitlines()] == ["n", "8", "12"]


def test_one_design_as_a_table(cli):
    design = Catalog(FORMAT_1).lookup(8, 2)
    lines = cli("table", "--design", design.id, "-f", "csv", "--catalog", FORMAT_1).out.split()
    assert lines == ["run,x1,x2", *(f"{k + 1},{a},{b}" for k, (a, b) in enumerate(design.matrix))]


def test_text_stays_text():
    for text in (formats.hypertext(TABLE), formats.markdown(TABLE)):
        assert "<i>" not in text
        assert "&lt;i&gt;" in text
    assert r"\|" in formats.markdown(TABLE)
    assert ",-1.5\n'=A1," in formats.comma_separated(TABLE)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX, which .ci/run installs")
def test_the_latex_compiles(cli, tmp_path):
    cli(
        "table",
        "-m",
        "maximin,maxpro",
        "-c",
        "min_l2sq",
        "--catalog",
        FORMAT_1,
        "-o",
        tmp_path / "scores.tex",
    )
    body = formats.latex(TABLE) + r"\input{scores}"
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "paper"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        stdin=subprocess.DEVNULL,
    )
    assert done.returncode == 0, done.stdout
