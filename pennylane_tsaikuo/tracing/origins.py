"""Whose code something is. The user's is interpreted, and a library's is handled or run."""

import sys
from types import FunctionType, ModuleType
from typing import Any

_LIBRARIES = sys.stdlib_module_names | {
    "numpy",
    "scipy",
    "networkx",
    "sympy",
    "pandas",
    "pennylane",
    __name__.partition(".")[0],
}


def is_users(thing: Any) -> bool:
    """True for a function, a class or a module that is not a known library's."""
    # An example in a library's docstring bears the name of its module.
    if isinstance(thing, FunctionType) and thing.__code__.co_filename.startswith("<doctest"):
        return True
    module = thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", None)
    if module == "functools" and isinstance(thing, FunctionType):
        # The comparisons that `total_ordering` adds to the user's class.
        return "_from_" in thing.__code__.co_name
    return (module if isinstance(module, str) else "__main__").partition(".")[0] not in _LIBRARIES


def users_method(value: Any, name: str) -> Any:
    """A method that the user has written for a value's class; otherwise None."""
    if not is_users(type(value)):
        return None
    method = getattr(type(value), name, None)
    return method if type(method) is FunctionType and is_users(method) else None
