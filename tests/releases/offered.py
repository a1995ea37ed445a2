"""The names that a release offers to programs, each with its parameters."""

import inspect
import pkgutil
import typing
from enum import EnumType
from importlib import import_module

PACKAGES = ("keycomp", "reports", "comparisons", "estimators")
# Every public name of these is offered: the actions, and the modules that docs/python.md lists.
WHOLE = (
    *("comparisons.actions.", "reports.actions."),
    *("estimators.material", "estimators.purity", "estimators.rounding"),
)


def signature(thing):
    """Without annotations, and with None for each default. Empty if there is none to keep."""
    # An enum's is Python's own, and changes with it.
    if isinstance(thing, EnumType) or not _is_ours(thing):
        return ""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return ""
    bare = [
        each.replace(annotation=each.empty, default=each.empty if _required(each) else None)
        for each in found
    ]
    return str(inspect.Signature(bare))


def _is_ours(thing):
    return str(getattr(thing, "__module__", "")).startswith(PACKAGES)


def _required(parameter):
    return parameter.default is parameter.empty


def offered():
    """With the site's classes that they take and return, which a caller cannot do without."""
    things = dict(_declared())
    waiting = list(things.values())
    while waiting:
        for kind in _classes_in(_hints(waiting.pop())):
            if not any(kind is known for known in things.values()):
                things[f"{kind.__module__}:{kind.__qualname__}"] = kind
                waiting.append(kind)
    things |= dict(each for name, thing in things.items() for each in _members(name, thing))
    return {name: signature(things[name]) for name in sorted(things)}


def _declared():
    for package in map(import_module, PACKAGES):
        inside = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        names = [each.name for each in inside if not each.name.endswith("__main__")]
        for module in (package, *map(import_module, names)):
            public = getattr(module, "__all__", [])
            if not public and module.__name__.startswith(WHOLE):
                public = [
                    name
                    for name, thing in vars(module).items()
                    if name[0] != "_" and getattr(thing, "__module__", "") == module.__name__
                ]
            yield from ((f"{module.__name__}:{name}", getattr(module, name)) for name in public)


def _members(name, kind):
    """The public methods and attributes that KeyComp gives a class."""
    ours = [each for each in getattr(kind, "__mro__", ()) if _is_ours(each)]
    for member in {member for each in ours for member in vars(each) if member[0] != "_"}:
        if hasattr(kind, member):
            yield f"{name}.{member}", getattr(kind, member)


def _hints(thing):
    try:
        return list(typing.get_type_hints(thing).values())
    except (NameError, TypeError):  # a constant, or a hint that only the type checker resolves
        return []


def _classes_in(hints):
    for hint in hints:
        yield from _classes_in(hint if isinstance(hint, list) else typing.get_args(hint))
        if isinstance(hint, type) and hint.__module__.startswith(("comparisons.", "reports.")):
            yield hint
