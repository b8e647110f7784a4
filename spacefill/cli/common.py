"""Arguments and output that several commands share."""

import functools
import inspect
import io
import re
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from spacefill._utils.limits import whole
from spacefill._utils.warning import warn
from spacefill.errors import NotInCatalog
from spacefill.files.columns import Columns
from spacefill.files.writing import print_delimited, texts_in, write_table
from spacefill.methods.registry import METHODS

if TYPE_CHECKING:
    from spacefill.space import Space

NEGATIVE_NUMBERS = {"ignore_unknown_options": True}  # so that -5 is a size, to be refused as one

Runs = Annotated[str, Argument(metavar="N", help="The number of runs.")]
Factors = Annotated[str, Argument(metavar="P", help="The number of factors.")]
MethodName = Annotated[str, Option("--method", "-m", help=f"One of: {', '.join(METHODS)}.")]
Levels = Annotated[int | None, Option(help="Levels per factor; by default N, or the recipe's own.")]
CatalogPath = Annotated[
    Path | None,
    Option("--catalog", help="A SQLite file or a Parquet folder; by default the shipped one."),
]
Output = Annotated[
    Path | None, Option("--output", "-o", help="A .csv, .tsv, .json, .parquet, .npy or .xlsx file.")
]
Plain = Annotated[
    bool, Option("--plain", help="CSV for a program: no apostrophe before text such as -O2.")
]
FactorFile = Annotated[
    Path | None, Option(help="The factors in real units: YAML, CSV or a workbook.")
]
Seed = Annotated[int, Option(help="The seed of all random choices.")]
Effort = Annotated[float | None, Option(help="Work; 1 takes about a second at 100 x 10.")]
Seconds = Annotated[float | None, Option(help="A time limit, instead of --effort.")]
Sheet = Annotated[str | None, Option(help="The sheet of a workbook.")]
Decimal = Annotated[str | None, Option(help="The decimal mark in the file: . or ,")]
Encoding = Annotated[str | None, Option(help="The file's encoding, such as cp1251.")]


def integer(name: str, text: str) -> int:
    """A positive whole number from an argument, where an unknown option may have landed too."""
    if text.startswith("--"):
        raise ValueError(f"There is no option {text}.")
    return whole(name, int(text) if re.fullmatch(r"[-+]?\d{1,30}", text) else text)


def size(n: str, p: str) -> tuple[int, int]:
    return integer("n (runs)", n), integer("p (factors)", p)


def read_space(
    path: Path | None, sheet: str | None, encoding: str | None, decimal: str | None
) -> "Space | None":
    if path is None:
        return None
    from spacefill.space import Space  # pandas is slow to import

    return Space.read(path, sheet=sheet, encoding=encoding, decimal=decimal)


def quoted(argument: object) -> str:
    return shlex.quote(str(argument))


@contextmanager
def advising_plan(n: int, p: int, option: Sequence[str] = (), **flags: object) -> Iterator[None]:
    """Let a miss in the catalog name the command that would search."""
    given = [*flags.items(), *(("option", text) for text in option)]
    try:
        yield
    except NotInCatalog as miss:
        words = (
            f" --{name.replace('_', '-')} {quoted(value)}"
            for name, value in given
            if value is not None
        )
        raise miss.advising(f"spacefill plan {n} {p}{''.join(words)}") from None


def _make_printable(texts: list[str]) -> None:
    """Switch a file or a pipe to UTF-8, if its encoding lacks a letter of these texts.

    A terminal shows escapes for such letters. Anywhere else, they would be wrong data.
    """
    if not isinstance(sys.stdout, io.TextIOWrapper) or sys.stdout.isatty():
        return
    try:
        "".join(texts).encode(sys.stdout.encoding)
    except UnicodeEncodeError:
        warn(f"The table is printed in UTF-8, as {sys.stdout.encoding} lacks some of its letters.")
        sys.stdout.reconfigure(encoding="utf-8")


def emit(columns: Columns, output: Path | None, *, plain: bool) -> None:
    """Write a table to the output file, or else print it as CSV."""
    if output:
        write_table(columns, output, plain=plain)
    else:
        _make_printable(texts_in(columns))
        print_delimited(columns, sys.stdout, plain=plain)


def _cell_text(cell: object) -> str:
    return f"{cell:.6g}" if isinstance(cell, float) else str(cell)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns. They are never cut short, so that they can be piped."""
    lines = [list(header), *(list(map(_cell_text, row)) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print(
            "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip()
        )


Command = Callable[..., None]


def with_options(name: str, group: Callable[..., Any]) -> Callable[[Command], Command]:
    """Give a command the options of `group`. What that returns is passed to it as `name`."""
    shared = inspect.signature(group).parameters

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            made = group(**{key: arguments.pop(key) for key in shared})
            command(**arguments, **{name: made})

        own = inspect.signature(command).parameters
        parameters = [
            parameter.replace(kind=parameter.KEYWORD_ONLY)
            for parameter in (*own.values(), *shared.values())
            if parameter.name != name
        ]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate


def new_app() -> typer.Typer:
    return typer.Typer(rich_markup_mode=None)
