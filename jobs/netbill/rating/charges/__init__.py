"""The kinds of charge. Each is a subclass of `kind.ChargeKind`, in a module here that is found by its presence."""

import importlib
import pkgutil
from functools import cache
from typing import get_args, get_type_hints

from netbill.rating.charges.kind import ChargeKind, Key


@cache
def kinds() -> dict[str, type[ChargeKind]]:
    """Return every kind of charge by its name in a spec, in the order that messages list them."""
    found: dict[str, type[ChargeKind]] = {}
    for module in pkgutil.iter_modules(__path__, f"{__name__}."):
        for one in vars(importlib.import_module(module.name)).values():
            is_kind = isinstance(one, type) and issubclass(one, ChargeKind) and "kind" in vars(one)
            if is_kind and found.setdefault(one.kind, one) is not one:
                raise TypeError(f"two kinds of charge are called {one.kind}")
    return {one.kind: one for one in sorted(found.values(), key=lambda one: one.listed)}


@cache
def keys_of(kind: type[ChargeKind]) -> dict[str, Key]:
    """Return a kind's own keys: those of its fields that have a `Key`."""
    hints = get_type_hints(kind, include_extras=True)
    return {name: mark for name, hint in hints.items() for mark in get_args(hint) if isinstance(mark, Key)}


def own_keys() -> dict[str, Key]:
    """Return the own keys of every kind."""
    found: dict[str, Key] = {}
    for kind in kinds().values():
        for name, key in keys_of(kind).items():
            if found.setdefault(name, key) != key:
                raise TypeError(f"two kinds of charge have different keys called {name}")
    return found
