"""Whose code something is. The user's is interpreted, and a library's is handled or run."""

import sys
from numbers import Number
from types import FunctionType, ModuleType
from typing import Any

_MODELS = f"{__package__}.library."
_LIBRARIES = sys.stdlib_module_names | {
    "numpy",
    "scipy",
    "networkx",
    "sympy",
    "pandas",
    "pennylane",
    __name__.partition(".")[0],
}


def is_model(thing: Any) -> bool:
    """True for a function or a class of `library/`, which stands for one of Python's."""
    return str(getattr(thing, "__module__", "")).startswith(_MODELS)


def is_users(thing: Any) -> bool:
    """True for a function, a class or a module that is not a known library's. A model counts as the user's."""
    # An example in a library's docstring bears the name of its module.
    if isinstance(thing, FunctionType) and thing.__code__.co_filename.startswith("<doctest"):
        return True
    module = thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", None)
    if module == "functools" and isinstance(thing, FunctionType):
        # The comparisons that `total_ordering` adds to the user's class.
        return "_from_" in thing.__code__.co_name
    module = module if isinstance(module, str) else "__main__"
    return module.partition(".")[0] not in _LIBRARIES or module.startswith(_MODELS)


def is_plain_number(value: Any) -> bool:
    """True for a number of Python's or of a library's, and for a user's subclass of one."""
    return isinstance(value, int | float) or (isinstance(value, Number) and not is_users(type(value)))


def users_method(value: Any, name: str) -> Any:
    """A method that the user has written for a value's class; otherwise None."""
    if not is_users(type(value)):
        return None
    method = getattr(type(value), name, None)
    return method if type(method) is FunctionType and is_users(method) else None
