"""`help()` is enough to use every public name."""

import inspect
import re

import pytest

import spacefill
from spacefill import algebra, criteria

WITH_MEMBERS = (spacefill.Space, spacefill.Design, spacefill.Catalog, spacefill.CatalogEngine)
NAMES = {
    **{name: getattr(spacefill, name) for name in spacefill.__all__},
    **{f"algebra.{name}": getattr(algebra, name) for name in algebra.__all__},
    **{f"criteria.{name}": getattr(criteria, name) for name in ("projection_profile", "draguljic")},
    **{
        f"{owner.__name__}.{name}": getattr(owner, name)
        for owner in WITH_MEMBERS
        for name in vars(owner)
        if not name.startswith("_")
    },
}
CALLABLES = [name for name, public in NAMES.items() if callable(public)]
ATTRIBUTES = [
    name for name, public in NAMES.items() if hasattr(public, "fget") or hasattr(public, "attrname")
]


def section(docstring, title):
    found = re.search(rf"^{title}:\n((?:    .*\n?|\n)+)", docstring, re.MULTILINE)
    return found[1] if found else ""


def test_the_names_are_found():
    assert {"Space", "Space.read", "Design.scale", "algebra.hadamard_matrix"} <= {*CALLABLES}
    assert {"Space.constraints", "Design.id"} <= {*ATTRIBUTES}


@pytest.mark.parametrize("name", CALLABLES)
def test_a_callable_gives_its_arguments_result_errors_and_an_example(name):
    public = NAMES[name]
    docstring = inspect.cleandoc(public.__doc__)
    assert docstring.splitlines()[0].endswith(".")
    assert ">>>" in section(docstring, "Example")
    if inspect.isclass(public) and issubclass(public, Exception):
        return
    signature = inspect.signature(public)
    described = re.findall(r"^    (\w+): \S", section(docstring, "Args"), re.MULTILINE)
    assert described == [parameter for parameter in signature.parameters if parameter != "self"]
    assert section(docstring, "Raises") or not described
    if not inspect.isclass(public) and signature.return_annotation is not None:
        assert section(docstring, "Returns")


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_an_attribute_says_what_it_is(name):
    assert inspect.cleandoc(NAMES[name].__doc__).splitlines()[0].endswith(".")
