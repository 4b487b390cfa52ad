"""Reads a callable's parameters, and the options `bits`, `domain` and `shape` that describe them."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Set
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from ..errors import TsaiKuoError, brief, whole_number
from ..limits import MAX_DOMAIN, check_network_size
from .interface import Parameter

Bits = int | Mapping[str, int]
Function = Callable[..., Any]


def function_name(function: Any) -> str:
    """The name to show, seeing through `functools.partial`."""
    while not hasattr(function, "__name__") and hasattr(function, "func"):
        function = function.func
    return str(getattr(function, "__name__", type(function).__name__)).strip("<>")


def parameters_of(function: Function, bits: Bits, domain: Any, shape: Any) -> tuple[tuple[Parameter, ...], Function]:
    """The function's inputs, and the function as one that takes exactly those by position.

    A parameter with a default keeps it, and is no input, unless an option names it.
    """
    name = function_name(function)
    try:
        declared = [p for p in inspect.signature(function).parameters.values() if p.kind != p.VAR_KEYWORD]
    except (TypeError, ValueError) as error:
        raise TsaiKuoError(f"{name} has no readable signature. Wrap it: lambda x: {name}(x).") from error
    if shape is not None and not isinstance(shape, Mapping):
        raise TsaiKuoError(f"shape={brief(shape)} names no parameter. Write shape={{name: length}}.")
    options = {"bits": bits, "domain": domain, "shape": shape}
    widths, domains, shapes = (given if isinstance(given, Mapping) else {} for given in options.values())
    usable = [p for p in declared if p.kind != p.VAR_POSITIONAL or p.name in shapes]
    for option, given in zip(options, (widths, domains, shapes)):
        if unknown := [key for key in given if key not in [p.name for p in usable]]:
            raise TsaiKuoError(
                f"{option} names {unknown}, which {name} does not take. Use {[p.name for p in usable]}; "
                "*args needs its length in shape=."
            )
    inputs = [p for p in usable if p.default is p.empty or p.name in {*widths, *domains, *shapes}]
    if not inputs:
        raise TsaiKuoError(
            f"{name} has no input. Give it named parameters, or give *args a length in shape={{...}}; "
            "one with a default is an input only if named in bits={...}."
        )
    if both := [key for key in widths if key in domains] or (
        domain is not None and not domains and bits != 1 and not widths
    ):
        raise TsaiKuoError(f"bits and domain both describe {brief(both) if widths else 'every parameter'}. Keep one.")
    usual_domain = None if domain is None or isinstance(domain, Mapping) else _checked_domain(domain, "domain")
    parameters = []
    for p in inputs:
        values = None if p.name in widths else usual_domain
        values = _checked_domain(domains[p.name], f"The domain of {p.name}") if p.name in domains else values
        width = whole_number(widths.get(p.name, 1 if isinstance(bits, Mapping) else bits), f"bits for {p.name}", 1)
        width = width if values is None else max((Parameter("", 0, values).size - 1).bit_length(), 1)
        parameters.append(
            Parameter(p.name, width, values, _checked_shape(shapes[p.name], p.name) if p.name in shapes else ())
        )
    check_network_size(sum(given.width * given.count for given in parameters), 1, name)
    is_positional = inputs == usable[: len(inputs)] and inputs[-1].kind <= inspect.Parameter.POSITIONAL_OR_KEYWORD
    return tuple(parameters), function if is_positional else ByPosition(function, usable, [p.name for p in inputs])


def inverse_by_position(
    inverse: Function, parameters: tuple[Parameter, ...], bits: Bits, domain: Any, shape: Any
) -> Function:
    """The same for a function's inverse, whose parameters may have other names."""
    with suppress(TsaiKuoError):
        if (found := parameters_of(inverse, bits, domain, shape))[0] == parameters:
            return found[1]
    try:
        inspect.signature(inverse).bind(*parameters)
    except (TypeError, ValueError):
        names = ", ".join(given.name for given in parameters)
        raise TsaiKuoError(f"The inverse must take the same parameters as the function: ({names}).") from None
    return inverse


class ByPosition:
    """A function that takes just its inputs, in order."""

    def __init__(self, function: Function, declared: list[inspect.Parameter], names: list[str]) -> None:
        self.function, self._declared, self._names = function, declared, names
        spreads = any(p.kind == p.VAR_POSITIONAL for p in declared)
        self._last_by_position = inspect.Parameter.VAR_POSITIONAL if spreads else inspect.Parameter.POSITIONAL_ONLY

    def arranged(self, values: Iterable[Any]) -> tuple[list[Any], dict[str, Any]]:
        """The arguments as the function itself takes them."""
        given = dict(zip(self._names, values))
        leading: list[Any] = []
        for p in self._declared:
            if p.kind <= self._last_by_position:
                value = given.pop(p.name, p.default)
                leading += value if p.kind == p.VAR_POSITIONAL else [value]
        return leading, given

    def __call__(self, *values: Any) -> Any:
        leading, keywords = self.arranged(values)
        return self.function(*leading, **keywords)


def _checked_domain(values: Any, what: str) -> range | tuple[Any, ...]:
    if isinstance(values, Set | Mapping) or not isinstance(values, Iterable):
        raise TsaiKuoError(f"{what} is {brief(values)}, which has no order. Give a list or a range of the values.")
    if not isinstance(values, range):
        values = tuple(islice(values.tolist() if isinstance(values, np.ndarray) else values, MAX_DOMAIN + 1))
        if len(values) > MAX_DOMAIN:
            raise TsaiKuoError(f"{what} has more than the limit of {MAX_DOMAIN:,} values. Use a range, or bits=.")
        try:
            distinct = len(set(values))
        except TypeError as error:
            raise TsaiKuoError(f"{what} holds a value that can change ({error}). Use tuples for lists.") from error
        if distinct < len(values):
            raise TsaiKuoError(f"{what} lists a value twice: {brief(values)}. Give each once.")
    if not values:
        raise TsaiKuoError(f"{what} is empty. Give at least one value.")
    return values


def _checked_shape(shape: Any, name: str) -> tuple[int, ...]:
    lengths = shape if isinstance(shape, tuple | list) and shape else [shape]
    return tuple(whole_number(length, f"A length in the shape of {name}", 1) for length in lengths)
