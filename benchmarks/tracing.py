"""How the time of a trace grows with the number of early exits."""

import random
import warnings
from collections.abc import Callable
from functools import partial

from pennylane_tsaikuo import tsaikuo_oracle

from .measure import measure, print_header, print_row

_VARIABLES = 100

Clauses = list[list[int]]
Formula = Callable[[list[int]], bool]


def by_all_and_any(clauses: Clauses) -> Formula:
    return lambda x: all(any(x[index] for index in clause) for clause in clauses)


def by_early_return(clauses: Clauses) -> Formula:
    def holds(x: list[int]) -> bool:
        for clause in clauses:  # noqa: SIM110
            if sum([x[index] for index in clause]) == 0:
                return False
        return True

    return holds


def clauses_growth() -> None:
    """From the function to its network, which has been compared with Python."""
    print_header("Clauses", "spelling", "clauses", "seconds", "ms for each clause", "peak MB")
    for spelling, formula in (("all(any(...))", by_all_and_any), ("a loop with a return", by_early_return)):
        for count in (1250, 5000, 20_000):
            rng = random.Random(0)
            clauses = [rng.sample(range(_VARIABLES), 3) for _ in range(count)]
            _, seconds, megabytes = measure(partial(_trace, formula(clauses)))
            print_row(spelling, count, seconds, 1000 * seconds / count, megabytes)


def _trace(formula: Formula) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        tsaikuo_oracle(formula, shape={"x": _VARIABLES}, progress=False)
