"""The command line. Data goes to standard output, and all else to standard error."""

import atexit
import gc
import io
import os
import sys
import warnings

import typer

from spacefill._utils.options import named_as_flags
from spacefill._utils.progress import printable, say
from spacefill.cli.menu import Menu
from spacefill.errors import MissingExtra, NotInCatalog
from spacefill.version import VERSION

_LONGEST_MESSAGE = 10_000

app = typer.Typer(
    cls=Menu,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback(invoke_without_command=True)
def _options(version: bool = typer.Option(False, "--version", help="Print the version.")) -> None:
    """Space-filling designs for computer experiments."""
    if version:
        print(VERSION)
        raise typer.Exit


def _in_words(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    text = str(error)  # it may quote all of a long list
    return text if len(text) <= _LONGEST_MESSAGE else f"{text[:_LONGEST_MESSAGE]}..."


def main() -> None:
    """Run a command, with its errors and warnings as plain messages that name flags."""
    # Imports and large tables make many objects and little garbage, and at exit none matters.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    warnings.showwarning = lambda message, *_, **__: say(f"Warning: {message}")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console may lack a name's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with named_as_flags():
            app(prog_name="spacefill")
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, OSError, NotInCatalog, MissingExtra) as error:
        sys.exit(printable(f"Error: {_in_words(error)}"))
    except MemoryError:
        sys.exit("Error: there is not enough memory for this size.")
