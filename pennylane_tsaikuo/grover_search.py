"""Grover search over an oracle's inputs."""

import math
import warnings
from fractions import Fraction
from typing import Any

from .errors import TsaiKuoError, brief, whole_number
from .oracle import Oracle, route_of
from .quantum.amplification import amplify
from .quantum.placing import inputs_placed, operation
from .routes.route import Form, Route

# Below this share of solutions, the rounds have more digits than floats are sure to give.
_SMALL_SHARE = Fraction(1, 2**40)


def grover_rounds(oracle: Oracle, solutions: int | None = None) -> int:
    """The number of rounds at which the chance of a solution first peaks.

    `solutions` is counted in the table if there is one. Codes outside a domain are inputs that are no solutions.
    It warns, and gives 0, if there is no solution or if half the inputs or more are solutions.

    >>> from pennylane_tsaikuo import tsaikuo_oracle
    >>> grover_rounds(tsaikuo_oracle(lambda x: x == 5, bits=3))
    2
    """
    return _best_rounds(route_of(oracle), solutions)


def grover(
    oracle: Oracle, wires: Any = None, rounds: int | None = None, work_wires: Any = None, solutions: int | None = None
) -> None:
    """Prepares the uniform state on the input wires, which must start at 0, and amplifies the solutions.

    `wires` defaults to 0 to m - 1, and `rounds` to `grover_rounds(oracle, solutions)`. The `work_wires` must be 0,
    and serve the oracle and the reflection. A don't-care input is no solution. More than 8 rounds are one operation,
    which `qml.estimator` counts at once, however many they are.
    """
    route = route_of(oracle)
    route.check_form(Form.MARKS)
    if rounds is None or solutions is not None or route.solutions() is not None:
        best = _best_rounds(route, solutions)
    count = best if rounds is None else whole_number(rounds, "rounds")
    wires = range(route.source.num_inputs) if wires is None else wires
    where = inputs_placed(route, wires, work_wires, "zeroed")
    amplify(lambda: operation(route, Form.MARKS, wires, work_wires, "zeroed"), where.own, where.work, count)


def _best_rounds(route: Route, given: int | None) -> int:
    route.check_form(Form.MARKS)
    name, inputs = route.source.name, 1 << route.source.num_inputs
    solutions = route.solutions() if given is None else whole_number(given, "solutions")
    if solutions is None:
        raise TsaiKuoError(
            f"{name} has no table in which to count its solutions. Give solutions=, or grover its rounds=."
        )
    if solutions > inputs:
        raise TsaiKuoError(f"solutions={brief(solutions)} is more than {name}'s {brief(inputs)} inputs. Give fewer.")
    if not solutions:
        warnings.warn(f"{name} has no solution, so a search finds none.", stacklevel=3)
        return 0
    if 2 * solutions >= inputs:
        warnings.warn(
            f"{brief(solutions)} of the {brief(inputs)} inputs solve {name}, half or more, so amplification cannot "
            f"help. A random input succeeds with probability {solutions / inputs:.3g}.",
            stacklevel=3,
        )
        return 0
    if Fraction(solutions, inputs) < _SMALL_SHARE:
        return _many_rounds(solutions, inputs)
    return int(math.pi / 4 / math.asin(math.sqrt(solutions / inputs)))


def _many_rounds(solutions: int, inputs: int) -> int:
    """pi / 4 over the angle, in whole numbers. Machin's formula gives the first, and the angle's tangent the second."""
    one = 1 << inputs.bit_length() + 64
    tangent = math.isqrt(one * one * solutions // (inputs - solutions))
    return (4 * _arctan(one // 5, one) - _arctan(one // 239, one)) // _arctan(tangent, one)


def _arctan(x: int, one: int) -> int:
    total, power, odd, square = 0, x, 1, x * x >> one.bit_length() - 1
    while power:
        total += power // odd * (2 - odd % 4)
        power, odd = power * square >> one.bit_length() - 1, odd + 2
    return total
