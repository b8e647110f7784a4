"""A table as LaTeX, Markdown, HTML or CSV. Whatever its cells hold stays text."""

import csv
import html
import io
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from spacefill.criteria import CRITERIA
from spacefill.errors import unknown
from spacefill.files.writing import inert
from spacefill.store.rows import Row


class Cell(NamedTuple):
    text: str
    bold: bool = False


class Table(NamedTuple):
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


_LATEX = {mark: "\\" + mark for mark in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a line break, these two would be read as its options
    "*": "{*}",
}
_LATEX_ROWS = 40  # a float cannot break across pages


def _one_line(text: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", text).split())


def _line(cells: Sequence[Cell], escape: Callable[[str], str], bold: str, joint: str) -> str:
    return joint.join(
        bold % escape(cell.text) if cell.bold else escape(cell.text) for cell in cells
    )


def latex(table: Table) -> str:
    """The table as LaTeX, split into floats that fit a page. It needs the package booktabs."""

    def escape(text: str) -> str:
        return _one_line(text).translate(str.maketrans(_LATEX))

    def line(cells: Sequence[Cell]) -> str:
        return _line(cells, escape, r"\textbf{%s}", " & ") + r" \\"

    lines = []
    for first in range(0, max(len(table.rows), 1), _LATEX_ROWS):
        caption = escape(table.caption) + (" (continued)" if first > 0 else "")
        lines += [
            r"\begin{table}[htbp]",
            r"\centering\small",
            rf"\caption{{{caption}}}",
            rf"\begin{{tabular}}{{{'r' * len(table.header)}}}",
            r"\toprule",
            line([Cell(name) for name in table.header]),
            r"\midrule",
            *map(line, table.rows[first : first + _LATEX_ROWS]),
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table}",
        ]
        if len(table.rows) > _LATEX_ROWS:
            lines.append(r"\clearpage")
    return "\n".join(lines) + "\n"


def markdown(table: Table) -> str:
    def escape(text: str) -> str:
        return re.sub(
            r"([\\`*\[\]|~$]|\b_|_\b)", r"\\\1", html.escape(_one_line(text), quote=False)
        )

    header = [Cell(name) for name in table.header]
    rule = [Cell("--:")] * len(header)
    lines = (f"| {_line(row, escape, '**%s**', ' | ')} |\n" for row in (header, rule, *table.rows))
    return f"{escape(table.caption)}\n\n{''.join(lines)}"


def hypertext(table: Table) -> str:
    header = "".join(f'<th scope="col">{html.escape(name)}</th>' for name in table.header)
    rows = (
        f"<tr><td>{_line(row, html.escape, '<b>%s</b>', '</td><td>')}</td></tr>\n"
        for row in table.rows
    )
    return (
        f"<table>\n<caption>{html.escape(table.caption)}</caption>\n"
        f"<thead><tr>{header}</tr></thead>\n<tbody>\n{''.join(rows)}</tbody>\n</table>\n"
    )


def comma_separated(table: Table) -> str:
    def plain(text: str) -> str:
        return text if re.fullmatch(r"[-+]?[\d.]+(e[-+]\d+)?%?", text) else str(inert(text))

    out = io.StringIO()
    rows = (table.header, *([cell.text for cell in row] for row in table.rows))
    csv.writer(out, lineterminator="\n").writerows(map(plain, row) for row in rows)
    return out.getvalue()


_FORMATS = {"latex": latex, "markdown": markdown, "html": hypertext, "csv": comma_separated}
_ENDINGS = {"tex": "latex", "md": "markdown", "htm": "html"}


def renderer(name: str | None, path: Path | None) -> Callable[[Table], str]:
    """The function that writes the named format, or else that of the file's ending, or Markdown."""
    name = (name or (path.suffix[1:] if path else "markdown")).lower()
    if _ENDINGS.get(name, name) not in _FORMATS:
        raise unknown("format", name, _FORMATS)
    return _FORMATS[_ENDINGS.get(name, name)]


def score_text(scores: Row, criterion: str) -> str:
    """A score as text. A least distance is followed by its number of pairs, as in 13(2)."""
    value, pairs = scores.get(criterion), scores.get(f"{criterion}_pairs")
    if value is None:
        return ""
    if pairs:
        return f"{value:.10g}({pairs})"
    digits = 10 if CRITERIA[criterion].whole else 6
    return f"{value:.{digits}g}"
