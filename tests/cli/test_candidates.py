"""The select command, where the factors are guessed from the candidates."""

import pytest
from support import frame

pytestmark = pytest.mark.usefixtures("folder")

QUICK = ("--effort", 0.05)


def test_distances_between_candidates_are_true_even_on_a_log_grid(cli, folder):
    (folder / "sites.csv").write_text("x\n1\n2\n4\n8\n16\n32\n64\n")
    assert frame(cli("select", "sites.csv", 3, *QUICK)).x.tolist() == [1, 32, 64]


def test_every_candidate_is_eligible(cli, folder):
    text = "x,soil,sown\n1.5,sand,2024-03-01\n7.0,Sand,2024-05-09\n2.0,clay,2024-04-02\n"
    (folder / "sites.csv").write_text(text)
    assert cli("select", "sites.csv", 3, *QUICK).out == text


def test_earlier_runs_may_lie_outside_the_candidates(cli, folder):
    (folder / "sites.csv").write_text("x,soil\n2.5,sand\n4.5,clay\n3.5,sand\n")
    (folder / "done.csv").write_text("x,soil\n0.5,loam\n")
    chosen = frame(cli("select", "sites.csv", 1, "--existing", "done.csv", *QUICK))
    assert chosen.x.tolist() == [4.5]
