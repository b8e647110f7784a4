"""Messages name arguments to a caller in Python, and flags to a user of the command line."""

import ast
import inspect
import re
import warnings

import pandas as pd
import pytest
import typer
from support import ROOT

from spacefill import Space, read_design, write_table
from spacefill._utils.options import named_as_flags, option
from spacefill.cli import app

PACKAGE = ROOT / "spacefill"
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]+")
ARGUMENT = re.compile(r"`\w+`|\w=\S|\bSpace\b")
# They write the command lines of Snakemake and SLURM.
RUN_OTHER_PROGRAMS = {PACKAGE / "pipeline" / name for name in ("building.py", "orphans.py")}


def nodes(path):
    return ast.walk(ast.parse(path.read_text("utf-8")))


def texts(path):
    """The strings in a module, but for its docstrings."""
    every_node = list(nodes(path))
    docstrings = {node.value for node in every_node if isinstance(node, ast.Expr)}
    return [
        node.value
        for node in every_node
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings
    ]


def test_only_the_command_line_spells_out_flags():
    spelling = {path for path in PACKAGE.rglob("*.py") if any(map(FLAG.search, texts(path)))}
    commands = set((PACKAGE / "cli").glob("*.py"))
    assert spelling & commands
    assert spelling - commands <= {PACKAGE / "_utils" / "options.py", *RUN_OTHER_PROGRAMS}


def test_no_command_or_reader_spells_a_flag_as_an_argument():
    menu = typer.main.get_command(app)
    commands = [menu.get_command(None, name) for name in menu.list_commands(None)]
    names = {parameter.name for command in commands for parameter in command.params}
    as_argument = re.compile(rf"\b({'|'.join(names)}) ?=")
    assert as_argument.search("give max_correlation=0.1")
    spelt = [
        text
        for folder in ("cli", "files", "readers", "sheets", "factors", "constraints")
        for path in (PACKAGE / folder).rglob("*.py")
        for text in texts(path)
        if as_argument.search(text)
    ]
    assert spelt == []


def test_each_option_that_a_reader_or_writer_names_exists_both_ways():
    named = {
        node.args[0].value
        for folder in ("files", "readers", "sheets")
        for path in (PACKAGE / folder).rglob("*.py")
        for node in nodes(path)
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "option"
    }
    assert {"skip", "plain", "factors"} <= named
    arguments = {
        name
        for function in (read_design, write_table, Space)
        for name in inspect.signature(function).parameters
    }
    assert named <= arguments
    augment = typer.main.get_command(app).get_command(None, "augment")
    flags = {flag for parameter in augment.params for flag in parameter.opts}
    with named_as_flags():
        assert set(map(option, named)) <= flags


@pytest.mark.parametrize(
    ("text", "argument", "flag"),
    [
        ("9,9\n8,8\na,b\n.1,.5\n.5,.9\n.9,.1\n", "skip=2", "--skip 2"),
        ("0,1\n0.3,0.5\n0.1,0.2\n", "header=True or header=False", "--header or --no-header"),
        ("a,b\n1,0.3\n2,0.1\n3,0.8\n", "row_names=False", "--no-row-names"),
        ("a;b\n1,234;5\n2,345;6\n", 'decimal=","', "--decimal ,"),
        ("a,b\n1,2\n3,\n5,6\n", "`columns` or a Space", "--columns or --factors"),
        ("a,b\n.21,.05\n.34,.12\n.27,.09\n.3,.02\n", 'coding="units"', "--coding units"),
    ],
)
def test_a_file_gets_the_same_advice_in_the_callers_words(text, argument, flag, cli, tmp_path):
    (path := tmp_path / "d.csv").write_text(text)
    said = cli("score", path).err.replace(str(path), "")
    assert flag in said
    assert not ARGUMENT.search(said)
    # The command has ended, perhaps with an error, so Python's words are back.
    with warnings.catch_warnings(action="error"), pytest.raises((ValueError, UserWarning)) as fault:
        read_design(path)
    assert argument in str(fault.value)
    assert not FLAG.search(str(fault.value))


def test_the_sheet_of_factors_is_named_by_the_flag_that_each_command_has(cli, tmp_path):
    factors = pd.DataFrame({"name": ["a", "b"], "low": 0, "high": 1})
    with pd.ExcelWriter(path := tmp_path / "my--sheet.xlsx") as book:
        for name in ("first", "second"):
            factors.to_excel(book, sheet_name=name, index=False)
    said = cli("score", "runs.csv", "--factors", path).err
    assert f"{path} has several sheets: first, second. Choose one with --factors-sheet." in said
    assert "Choose one with --sheet." in cli("plan", 4, "--factors", path).err
    with pytest.raises(ValueError, match="Choose one with `sheet`"):
        Space.read(path)


@pytest.mark.parametrize("flag", ["--runs", "--add-factors"])
def test_a_bad_count_is_named_by_its_flag(flag, cli):
    assert f"{flag} must be at least 0" in cli("augment", "runs.csv", flag, -1).err
