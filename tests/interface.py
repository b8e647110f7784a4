"""The public interface as plain data, so that a release's can be stored and compared with."""

import inspect

import typer

import spacefill
from spacefill import algebra, criteria
from spacefill.cli import app
from spacefill.methods.registry import METHODS
from spacefill.pipeline.config import Config, Grid


def _parameters(function):
    """Each as "place default", where a keyword-only one has no place."""
    parameters = inspect.signature(function).parameters.values()
    return {
        parameter.name: f"{place if parameter.kind < parameter.KEYWORD_ONLY else 'keyword'} "
        + ("required" if parameter.default is parameter.empty else repr(parameter.default))
        for place, parameter in enumerate(parameters)
    }


def _described(public):
    if not inspect.isclass(public):
        return _parameters(public)
    if issubclass(public, Exception):
        return {base.__name__: "base" for base in public.__mro__}
    members = {
        name: _parameters(member) if inspect.isfunction(member) else "attribute"
        for name, member in inspect.getmembers(public)
        if not name.startswith("_")
    }
    return {"()": _parameters(public), **members}


def _flags(command):
    return {
        flag: repr(parameter.default)
        for parameter in command.params
        for flag in (*parameter.opts, *parameter.secondary_opts)
    }


def interface():
    names = {name: getattr(spacefill, name) for name in spacefill.__all__}
    names |= {f"algebra.{name}": getattr(algebra, name) for name in algebra.__all__}
    names |= {
        f"criteria.{name}": getattr(criteria, name) for name in ("projection_profile", "draguljic")
    }
    commands = typer.main.get_command(app).commands
    return {
        "names": {
            name: _described(public)
            for name, public in names.items()
            if not inspect.ismodule(public)
        },
        "commands": {name: _flags(command) for name, command in commands.items()},
        "config": {
            model.__name__: {key: str(field.default) for key, field in model.model_fields.items()}
            for model in (Config, Grid)
        },
        "methods": {
            name: dict.fromkeys(method.options, "option") for name, method in METHODS.items()
        },
        "criteria": {name: criterion.better for name, criterion in criteria.CRITERIA.items()},
    }
