"""Tables on standard output."""

import csv
import io
import sys

import pytest


@pytest.fixture
def flags(tmp_path):
    (tmp_path / "f.yaml").write_text("温度: [0, 1]\nflag: [-O2]", "utf-8")
    return tmp_path / "f.yaml"


def test_the_apostrophe_is_announced_and_can_be_left_out(cli, flags):
    def printed(*arguments):
        outcome = cli(*arguments, "--factors", flags)
        found = {row["flag"] for row in csv.DictReader(io.StringIO(outcome.out))}
        return found, "--plain" in outcome.err

    for command in (("plan", 4), ("get", 4, 1)):
        assert printed(*command) == ({"'-O2"}, True)
        assert printed(*command, "--plain") == ({"-O2"}, False)


@pytest.mark.parametrize(("is_terminal", "name"), [(True, r"\u6e29\u5ea6"), (False, "温度")])
def test_a_console_that_lacks_a_letter_does_not_stop(is_terminal, name, cli, flags, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    console.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stdout", console)
    assert not cli("plan", 4, "--factors", flags).failed
    assert console.buffer.getvalue().decode().startswith(f"{name},flag")
