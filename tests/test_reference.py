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
PUBLIC_CRITERIA = ("projection_profile", "draguljic")


def signature(name, public):
    if not callable(public) or (inspect.isclass(public) and issubclass(public, Exception)):
        return name
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(public).parameters.values()
        if parameter.name != "self"
    ]
    return name + str(inspect.Signature(parameters)).replace("'", '"')


def is_option(parameter):
    return parameter.param_type_name == "option"


def usage(name, command):
    words = ["spacefill", name]
    for parameter in sorted(command.params, key=is_option):
        if is_option(parameter):
            word = "/".join([*parameter.opts, *parameter.secondary_opts])
        else:
            word = parameter.metavar or parameter.name.upper()
        words.append(word if parameter.required or word.startswith("[") else f"[{word}]")
    return " ".join(words)


def public_objects():
    objects = {name: getattr(spacefill, name) for name in spacefill.__all__}
    objects |= {f"algebra.{name}": getattr(algebra, name) for name in algebra.__all__}
    objects |= {f"criteria.{name}": getattr(criteria, name) for name in PUBLIC_CRITERIA}
    for owner in WITH_MEMBERS:
        members = (name for name in vars(objects[owner]) if not name.startswith("_"))
        objects |= {f"{owner}.{name}": getattr(objects[owner], name) for name in members}
    return {name: public for name, public in objects.items() if not inspect.ismodule(public)}


def signatures():
    found = {name: signature(name, public) for name, public in public_objects().items()}
    # Design's arguments are private, and `vars` misses a field that has no default.
    found |= {name: name for name in ("Design", "Design.levels")}
    commands = typer.main.get_command(app).commands
    return found | {f"spacefill {name}": usage(name, command) for name, command in commands.items()}


def test_the_page_has_every_name_parameter_and_flag_and_no_other():
    listed = {entry for entry, _ in ENTRY.findall(PAGE.read_text())}
    actual = set(signatures().values())
    changes = [f"add:    - `{entry}`" for entry in sorted(actual - listed)]
    changes += [f"remove: - `{entry}`" for entry in sorted(listed - actual)]
    advice = "`python tests/test_reference.py` renews the entries that docs/reference.md has."
    assert not changes, "\n".join([advice, *changes])


if __name__ == "__main__":
    actual = signatures()
    PAGE.write_text(
        ENTRY.sub(lambda match: f"- `{actual.get(match[2], match[1])}`", PAGE.read_text())
    )
