"""From a rule as people type it to Python's syntax tree. Nothing here, or later, runs the text."""

import ast
import re
import warnings
from collections.abc import Collection

MAX_CHARACTERS = 10_000

_TOKEN = re.compile(
    r"""(?P<text>'[^']*'|"[^"]*")
    |`(?P<quoted>[^`]*)`
    |(?P<date>\d{4}-\d\d-\d\d(?:[T\ ]\d\d:\d\d(?::\d\d)?)?(?!\d))
    |(?P<number>(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)
    |(?P<word>[^\W\d]\w*)(?P<call>\s*\()?
    |(?P<sign>[<>=!]=|=[<>]|&&|\|\||\S)""",
    re.VERBOSE,
)
_SIGNS = {
    "^": "**",
    "=": "==",
    "=<": "<=",
    "=>": ">=",
    "&&": "and",
    "||": "or",
    "\N{LESS-THAN OR EQUAL TO}": "<=",
    "\N{GREATER-THAN OR EQUAL TO}": ">=",
    "\N{NOT EQUAL TO}": "!=",
    "\N{MINUS SIGN}": "-",
    "\N{MULTIPLICATION SIGN}": "*",
    "\N{MIDDLE DOT}": "*",
}
_KEYWORDS = ("and", "or", "not", "in", "if", "else")
_CURLY_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d", "''\"\"")


def parsed(rule: str, factors: Collection[str]) -> ast.expr:
    """The syntax tree of a rule. Its names may be any: with spaces, or such as `lambda`."""
    if len(rule) > MAX_CHARACTERS:
        raise ValueError(f"it is longer than the limit of {MAX_CHARACTERS:,} characters")
    bare = re.sub(r"`[^`]*`|'[^']*'|\"[^\"]*\"", "", rule)
    for name in factors:
        if re.search(r"\W", name) and re.search(rf"(?<![\w.]){re.escape(name)}(?![\w.])", bare):
            raise ValueError(f"a name with spaces or signs needs backticks: `{name}`")
    names: dict[str, str] = {}

    def python(token: re.Match[str]) -> str:
        word, call = token["word"], token["call"] or ""
        if token["text"] or token["date"]:
            return ascii(token["date"] or token["text"][1:-1])
        if token["sign"] == "#":  # Python would pass over the rest
            raise SyntaxError
        if token["sign"] or token["number"]:
            return f"{_SIGNS[token[0]]} " if token[0] in _SIGNS else token[0]
        if word and word.lower() in _KEYWORDS and word not in factors:
            return f" {word.lower()} {call}"
        stand_in = names.setdefault(word or token["quoted"], f"_{len(names)}")
        return f" {stand_in} {call}"

    try:
        with warnings.catch_warnings(action="ignore"):
            source = _TOKEN.sub(python, rule.translate(_CURLY_QUOTES))
            tree = ast.parse(re.sub(r"[^\S\n]", " ", source).strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        hint = ". In YAML, put it in quotes" if rule.count("(") != rule.count(")") else ""
        raise ValueError(f"it cannot be read as a rule such as a + 2 * b <= 1{hint}") from None
    given = {stand_in: name for name, stand_in in names.items()}
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = given.get(node.id, node.id)
    return tree
