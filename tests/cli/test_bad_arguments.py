"""What the commands say of arguments that they cannot use."""

import pytest
from support import FORMAT_1

SMALL = ("--catalog", FORMAT_1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["get", -5, 2], "at least 1, not -5"),
        (["get", 5.5, 2], "whole number, not '5.5'"),
        (["get", 10, 2, "--method", "unifrom"], "Did you mean 'uniform'"),
        (["get", 10, 2, "--levels", 3], "does not divide"),
        (["get", 9999, 77], "spacefill plan 9999 77 --method maximin"),
        (["get", 8, 2, "-m", "arcsine", "--matrix", *SMALL], "continuous"),
        (["generate", 10**12, 2], "past the limit"),
        (["generate", 9000, 900, "-o", "design.xls"], "Did you mean '.xlsx'"),
        (["generate", 9000, 900, "--placement", "middle"], "Unknown placement"),
        (["generate", 10, 2, "--option", "seed=1"], "--seed"),
        (["score", "absent.csv"], "No such file"),
        (["verify", "absent.sqlite"], "No such file"),
        (["merge", "absent.sqlite", "--into", "new.sqlite"], "No such file"),
        (["table", "-c", "cd3", *SMALL], "Did you mean 'cd2'"),
        (["publish", "--catalog", "absent", "--out", "site"], "No such file"),
    ],
)
def test_bad_input_names_the_cause_and_changes_no_file(
    arguments, message, cli, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    outcome = cli(*arguments)
    assert (outcome.failed, outcome.out) == (True, "")
    assert message in outcome.err
    assert not list(tmp_path.iterdir())
