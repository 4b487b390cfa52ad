"""What a model may ask of the trace. Each is a plain function too, so that a model also runs as ordinary Python."""

from collections.abc import Callable
from typing import Any, NoReturn


def is_known(value: Any) -> bool:
    """True if the value is the same on every input."""
    return True


def is_guarded() -> bool:
    """False if no handler would see an error, so that it cannot matter what a step had done before it raised."""
    return True


def widest(number: int) -> int:
    """A plain number of bits that holds its magnitude on every input."""
    return number.bit_length()


def alphabet_of(text: str) -> str:
    """A plain text with every character that it may have."""
    return text


def digits_of(number: int, alphabet: str, least: int) -> str:
    """A number that is not negative, in the base that the digits' alphabet gives, padded to so many digits."""
    text = ""
    while number or len(text) < max(least, 1):
        number, digit = divmod(number, len(alphabet))
        text = alphabet[digit] + text
    return text


def shortest(members: list[Any]) -> list[Any]:
    """The same list. The trace stops making room for lengths that it cannot have."""
    return members


def from_table(function: Callable[..., Any], *args: Any) -> Any:
    """The call, if its arguments are narrow enough to tabulate; otherwise `NotImplemented`."""
    return function(*args)


def for_each_length(function: Callable[..., Any], data: bytes, *args: Any) -> Any:
    """The call. Where the length of the bytes depends on the input, the trace makes it once for each length."""
    return function(data, *args)


def inverse_of(number: int, modulus: int, inverse: int) -> int:
    """The last of these, which is that of the number modulo an odd modulus wherever there is one, and 0 for 0."""
    return inverse


def refuse(reason: str) -> NoReturn:
    """Ends the trace with this reason and remedy, if any input comes here."""
    raise NotImplementedError(reason)
