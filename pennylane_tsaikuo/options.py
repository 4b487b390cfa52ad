"""The options that decide an oracle's circuit, checked before any work is done."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .errors import TsaiKuoError, brief, one_of, whole_number
from .lowering.objectives import OBJECTIVES
from .synthesis.search import METHODS
from .values.registers import Registers, total_width

Preserve = int | str | Iterable[str]


@dataclass(frozen=True)
class Options:
    """`preserved` holds the positions of the input bits that must survive."""

    preserved: tuple[int, ...]
    xor: bool
    method: str
    objective: str
    effort: int
    seed: int


def checked_options(
    inputs: Registers, preserve: Preserve, xor: bool | None, method: str, objective: str, effort: int, seed: int
) -> Options:
    """The options as `tsaikuo_oracle` takes them, or an error that names the bad one."""
    preserved = _positions(preserve, inputs)
    keeps_all = len(preserved) == total_width(inputs)
    if check_flag(xor, "xor") and not keeps_all:
        raise TsaiKuoError(
            f'xor=True needs every input, but preserve={brief(preserve)}. Use preserve="all" or xor=False.'
        )
    return Options(
        preserved,
        keeps_all if xor is None else bool(xor),
        one_of(method, "method", ["auto", "trace", *METHODS]),
        one_of(objective, "objective", [*OBJECTIVES, "depth"]),
        whole_number(effort, "effort"),
        whole_number(seed, "seed"),
    )


def check_flag(value: Any, what: str) -> bool | None:
    """True, False or None. Anything else, such as "no", would be misread."""
    if value is not None and not (isinstance(value, int | np.bool_) and value in (0, 1)):
        raise TsaiKuoError(f"{what}={brief(value)} is not a flag. Give True or False.")
    return None if value is None else bool(value)


def _positions(preserve: Preserve, inputs: Registers) -> tuple[int, ...]:
    m = total_width(inputs)
    if isinstance(preserve, str) and preserve == "all":
        return tuple(range(m))
    if not isinstance(preserve, Iterable):
        if whole_number(preserve, "preserve") > m:
            raise TsaiKuoError(f'preserve={brief(preserve)} is more than the {m} input bits. Give 0 to {m}, or "all".')
        return tuple(range(preserve))
    given = [preserve] if isinstance(preserve, str) else list(preserve)
    known = [register.name for register in inputs]
    names = {name for name in given if isinstance(name, str)}.intersection(known)
    if unknown := [name for name in given if not isinstance(name, str) or name not in names]:
        raise TsaiKuoError(f'preserve names {brief(unknown)}. Use some of {brief(known)}, a number of bits, or "all".')
    owners = [name for name, width in inputs for _ in range(width)]
    return tuple(position for position, owner in enumerate(owners) if owner in names)
