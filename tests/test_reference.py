"""The reference page lists the public interface. Run this file to renew its signatures."""

import inspect
import re
from pathlib import Path

import typer

import spacefill
from spacefill import algebra, criteria
from spacefill.cli import app

PAGE = Path(__file__).parent.parent / "docs" / "reference.md"
ENTRY = re.compile(r"^- `((spacefill \w+|[\w.]+)[^`]*)`", re.MULTILINE)  # the signature, its name
WITH_MEMBERS = ("Space", "Design", "Catalog")


def signature(name, public):
    if not callable(public) or (inspect.isclass(public) and issubclass(public, Exception)):
        return name
    parameters = [
        it.replace(annotation=it.empty)
        for it in inspect.signature(public).parameters.values()
        if it.name != "self"
    ]
    return name + str(inspect.Signature(parameters)).replace("'", '"')


def usage(name, command):
    words = ["spacefill", name]
    for it in sorted(command.params, key=lambda it: it.param_type_name == "option"):
        if it.param_type_name == "option":
            word = "/".join([*it.opts, *it.secondary_opts])
        else:
            word = it.metavar or it.name.upper()
        words.append(word if it.required or word.startswith("[") else f"[{word}]")
    return " ".join(words)


def signatures():
    names = {name: getattr(spacefill, name) for name in spacefill.__all__}
    names |= {f"algebra.{name}": getattr(algebra, name) for name in algebra.__all__}
    names |= {f"criteria.{it}": getattr(criteria, it) for it in ("projection_profile", "draguljic")}
    for owner in WITH_MEMBERS:
        members = (name for name in vars(names[owner]) if not name.startswith("_"))
        names |= {f"{owner}.{name}": getattr(names[owner], name) for name in members}
    found = {name: signature(name, it) for name, it in names.items() if not inspect.ismodule(it)}
    # Design's arguments are private, and `vars` misses a field that has no default.
    found |= {name: name for name in ("Design", "Design.levels")}
    commands = typer.main.get_command(app).commands
    return found | {f"spacefill {name}": usage(name, it) for name, it in commands.items()}


def test_the_page_has_every_name_parameter_and_flag_and_no_other():
    listed, true = {entry for entry, _ in ENTRY.findall(PAGE.read_text())}, {*signatures().values()}
    changes = [f"add:    - `{it}`" for it in sorted(true - listed)]
    changes += [f"remove: - `{it}`" for it in sorted(listed - true)]
    advice = "`python tests/test_reference.py` renews the entries that docs/reference.md has."
    assert not changes, "\n".join([advice, *changes])


def test_its_links_lead_to_headings():
    links = re.findall(r"\]\((\w*(?:\.md)?)#([^)]+)\)", PAGE.read_text())
    assert links
    for name, anchor in links:
        headings = re.findall(r"^#+ (.*)", PAGE.with_name(name or PAGE.name).read_text(), re.M)
        anchors = [re.sub(r"[^\w -]", "", it).lower().replace(" ", "-") for it in headings]
        assert anchor in anchors, name


if __name__ == "__main__":
    true = signatures()
    PAGE.write_text(ENTRY.sub(lambda it: f"- `{true.get(it[2], it[1])}`", PAGE.read_text()))
