"""The list of commands. Only the one that is run is imported, so that the help comes at once."""

import importlib
from collections.abc import Iterator, Mapping
from typing import Any

import typer
from typer.core import TyperGroup

# Under each heading: a command, its module, and what it is for.
_MENU = {
    "Get a design": (
        ("plan", "designs", "Plan an experiment in your own factors and rules"),
        ("augment", "judging", "Add runs or factors to a sheet"),
        ("select", "judging", "Choose the best rows of a table"),
        ("get", "designs", "Look up a stored design"),
        ("generate", "designs", "Search for a design, or build one by a recipe"),
    ),
    "Judge a design": (
        ("score", "judging", "Evaluate every criterion"),
        ("compare", "judging", "Set it beside the best of its size"),
        ("plot", "judging", "Draw it"),
    ),
    "See what there is": (
        ("methods", "catalogs", "List the goals and recipes"),
        ("list", "catalogs", "List the stored designs"),
    ),
    "Keep a catalog": (
        ("build", "catalogs", "Run the workflow on a config"),
        ("add", "catalogs", "Store your own design"),
        ("merge", "catalogs", "Join catalogs and builds"),
        ("verify", "catalogs", "Recheck every design"),
        ("table", "publishing", "Write a table for a paper"),
        ("publish", "publishing", "Write a static site"),
    ),
}
_MODULES = {name: module for entries in _MENU.values() for name, module, _ in entries}


class _Commands(Mapping[str, Any]):
    def __getitem__(self, name: str) -> Any:
        module = importlib.import_module(f"spacefill.cli.{_MODULES[name]}")
        return typer.main.get_group(module.app).commands[name]

    def __iter__(self) -> Iterator[str]:
        return iter(_MODULES)

    def __len__(self) -> int:
        return len(_MODULES)


class Menu(TyperGroup):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.commands = _Commands()  # type: ignore[assignment]

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for heading, entries in _MENU.items():
            with formatter.section(heading):
                formatter.write_dl([(name.ljust(8), summary) for name, _, summary in entries])
