"""The public interface as plain data. `python interface.py > interface.json` records a release."""

import dataclasses
import inspect
import json
import pkgutil

import click

from verify import result
from verify.cli import heat_verify
from verify.plugin.catalogue import discover

MODULES = ["verify", "verify.shapes", "verify.exact", "verify.testing", "verify.solvers"]


def signature(function):
    """Each argument's name, kind and default, in order."""
    arguments = []
    for argument in inspect.signature(function).parameters.values():
        default = argument.default
        if default is argument.empty:
            shown = None
        elif callable(default):
            shown = default.__name__
        else:
            shown = repr(default)
        arguments.append([argument.name, argument.kind.name, shown])
    return arguments


def names():
    found = {}
    for module in MODULES:
        for name in pkgutil.resolve_name(module).__all__:
            thing = pkgutil.resolve_name(f"{module}:{name}")
            is_error = inspect.isclass(thing) and issubclass(thing, Exception)
            found[f"{module}.{name}"] = signature(thing) if callable(thing) and not is_error else []
            if inspect.isclass(thing) and not is_error:
                found |= members(f"{module}.{name}", thing)
    return found


def members(prefix, owner):
    return {
        f"{prefix}.{name}": signature(member) if inspect.isfunction(member) else []
        for name, member in inspect.getmembers(owner)
        if not name.startswith("_")
    }


def options():
    found = {}
    for name, command in heat_verify.commands.items():
        for option in command.params:
            if isinstance(option, click.Option):
                default = option.default if isinstance(option.default, int | float | str) else None
                if option.is_flag and default is False:  # which older Click gives an unset flag
                    default = None
                for spelling in option.opts:
                    found[f"{name} {spelling}"] = [option.is_flag, option.multiple, default]
    return found


def result_keys():
    classes = [thing for thing in vars(result).values() if dataclasses.is_dataclass(thing)]
    return {thing.__name__: [f.name for f in dataclasses.fields(thing)] for thing in classes}


def cases():
    return {
        id: {name: [p.default, p.unit] for name, p in entry.working().parameters.items()}
        for id, entry in discover().items()
    }


if __name__ == "__main__":
    parts = {"names": names(), "options": options(), "keys": result_keys(), "cases": cases()}
    blocks = []
    for part, entries in parts.items():
        lines = [f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items()]
        blocks.append(f' "{part}": {{\n' + ",\n".join(lines) + "\n }")
    print("{\n" + ",\n".join(blocks) + "\n}")
