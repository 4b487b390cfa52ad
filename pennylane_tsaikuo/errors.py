"""The one exception that every refusal raises, and warnings."""

import operator
import sys
import warnings
from collections.abc import Collection
from typing import Any


class TsaiKuoError(ValueError):
    """A refusal. The message gives the offending input and the remedy."""


def warn(message: str) -> None:
    """A warning that points at the user's own line."""
    frame, level = sys._getframe(), 1
    while (
        frame.f_back
        and frame.f_globals.get("__package__", "")
        and frame.f_globals["__package__"].startswith(__package__)
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def brief(value: object) -> str:
    """A repr short enough for a message, whatever the value's size."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"{'a negative' if value < 0 else 'an'} integer of {value.bit_length()} bits"
    text = repr(value)
    return text if len(text) <= 80 else text[:77] + "..."


def whole_number(value: Any, what: str, least: int = 0) -> int:
    """`value` as a plain int, refusing bools, fractions and anything below `least`."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise TsaiKuoError(f"{what} is {brief(value)}. Give a whole number of at least {least}.")
    return operator.index(value)


def one_of(value: Any, what: str, choices: Collection[str]) -> str:
    """`value`, if it is among `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise TsaiKuoError(f"{what}={brief(value)} is unknown. Use one of {', '.join(map(repr, choices))}.")
    return value


class InternalFault(TsaiKuoError):
    """A failed check, which no fallback may hide."""


def internal_fault(what: str) -> TsaiKuoError:
    """The error for a result of ours that failed its check, and so is withheld."""
    return InternalFault(
        f"{what}. This is a fault in pennylane_tsaikuo: please report it with the function. "
        "Another seed or method may avoid it."
    )
