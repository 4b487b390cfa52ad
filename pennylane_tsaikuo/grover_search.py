"""Grover search over an oracle's inputs."""

import math
import warnings
from typing import Any

from .errors import TsaiKuoError, brief, whole_number
from .logic.table import check_boolean
from .oracle import Oracle
from .quantum.amplification import amplify


def grover_rounds(oracle: Oracle) -> int:
    """The number of rounds at which the chance of a solution first peaks, from the oracle's table.

    It warns, and gives 0, if there is no solution or if half the inputs or more are solutions.

    >>> from pennylane_tsaikuo import tsaikuo_oracle
    >>> grover_rounds(tsaikuo_oracle(lambda x: x == 5, bits=3))
    2
    """
    return _best_rounds(oracle)


def grover(oracle: Oracle, wires: Any, rounds: int | None = None) -> None:
    """Prepares the uniform state on the input wires, which must start at 0, and amplifies the solutions.

    `rounds` defaults to `grover_rounds(oracle)`. A don't-care input is no solution.
    """
    best = _best_rounds(oracle)
    count = best if rounds is None else whole_number(rounds, "rounds")
    amplify(
        lambda: oracle._signs("marks", wires, None, "borrowed"), oracle._on_inputs(wires, None, "borrowed")[0], count
    )


def _best_rounds(oracle: Oracle) -> int:
    if not isinstance(oracle, Oracle):
        raise TsaiKuoError(f"{brief(oracle)} is not an oracle. Pass the result of tsaikuo_oracle itself.")
    table = oracle.table
    check_boolean(table)
    solutions = table.columns[0].bit_count()
    if not solutions:
        warnings.warn(f"{table.name} has no solution, so a search finds none.", stacklevel=3)
        return 0
    if 2 * solutions >= len(table):
        warnings.warn(
            f"{solutions} of the {len(table)} inputs solve {table.name}, half or more, so amplification cannot "
            f"help. A random input succeeds with probability {solutions / len(table):.3g}.",
            stacklevel=3,
        )
        return 0
    return int(math.pi / 4 / math.asin(math.sqrt(solutions / len(table))))
