"""Checks that the user's `inverse` takes each result back to its input.

A table is compared on every row. Two networks are joined end to end, and run on a sample and on the rare rows of both.
A SAT solver is then asked for an input that does not come back.
"""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from ..bits.columns import variable
from ..errors import TsaiKuoError
from ..logic.builder import Builder, TooManyNodes
from ..logic.network import Network
from ..logic.nodes import Algebra, evaluate, on_columns
from ..logic.samples import columns_of, neighbours, rows_of, sample_rows
from ..logic.solver import Solver, Verdict
from ..logic.table import TruthTable
from ..values.interface import Interface
from .established import EVERY_INPUT, PROVED, SAMPLED
from .network_to_program import inside_domains

_EXHAUSTIVE_BITS = 1 << 30
_SAMPLED_ROWS = 1024
_CONFLICTS, _STEPS = 20_000, 3_000_000


def check_inverse_of_table(table: TruthTable, back: TruthTable, replaced: Sequence[int], interface: Interface) -> None:
    """`replaced` are the positions of the bits that the results take."""
    m, rows = table.num_inputs, np.arange(len(table))

    def after(values: np.ndarray, rows: np.ndarray) -> np.ndarray:
        for place, position in enumerate(reversed(replaced)):
            rows = rows & ~(1 << m - 1 - position) | (values >> place & 1) << m - 1 - position
        return rows

    images = after(np.asarray(table), rows)
    is_lost = (after(np.asarray(back)[images], images) != rows) | ~np.asarray(interface.is_valid(images))
    if len(wrong := np.flatnonzero(is_lost & interface.is_valid(rows) & (np.asarray(table._blank_bits) == 0))):
        raise _refusal(table.name, int(wrong[0]), int(images[wrong[0]]), interface)


def check_inverse(network: Network, back: Network, replaced: Sequence[int], interface: Interface) -> str:
    """The same for networks. Gives a note on how it was established."""
    m = network.num_inputs

    def after(given: Network, inputs: list[int], algebra: Algebra) -> list[int]:
        results = dict(zip(replaced, evaluate(given.nodes, inputs, given.results, algebra)))
        return [results.get(position, bit) for position, bit in enumerate(inputs)]

    def lost(inputs: list[int], algebra: Algebra) -> int:
        and_, xor, one = algebra
        images = after(network, inputs, algebra)
        kept = (xor(xor(a, b), one) for a, b in zip(inputs, after(back, images, algebra)))
        is_right = reduce(and_, kept, inside_domains(network.gaps, images, algebra))
        return and_(inside_domains(network.gaps, inputs, algebra), xor(is_right, one))

    def check(inputs: list[int], count: int) -> None:
        if wrong := lost(inputs, on_columns(count)):
            start = [column >> (wrong & -wrong).bit_length() - 1 & 1 for column in inputs]
            [row], [image] = rows_of(start, 1), rows_of(after(network, start, on_columns(1)), 1)
            raise _refusal(network.name, row, image, interface)

    if len(network.nodes) + len(back.nodes) << m <= _EXHAUSTIVE_BITS:
        check([variable(bit, m) for bit in reversed(range(m))], 1 << m)
        return f"its inverse was checked on {EVERY_INPUT}"
    # Where the inverse does something rare, it says which input should lead there.
    known = [*network.rare_rows, *back.rare_rows, 0]
    known += rows_of(after(back, columns_of(known, m), on_columns(len(known))), len(known))
    rows = [*known, *(row for given in known for row in neighbours(given, m, False))]
    rows = list(dict.fromkeys(map(interface.nearest_valid, rows + sample_rows(network.inputs, _SAMPLED_ROWS))))
    check(columns_of(rows, m), len(rows))
    builder = Builder(m, most=_STEPS // 20)
    try:
        found = Solver(builder.nodes, m, needed=False).find(lost(builder.inputs, builder.algebra), _CONFLICTS, _STEPS)
    except TooManyNodes:
        found = Verdict.UNKNOWN
    if isinstance(found, int):
        check(columns_of([found], m), 1)
    return (
        f"its inverse is {PROVED}" if found is Verdict.NEVER else f"its inverse was {SAMPLED}, on {len(rows):,} inputs"
    )


def _refusal(name: str, row: int, image: int, interface: Interface) -> TsaiKuoError:
    if not interface.is_valid(image):
        return TsaiKuoError(
            f"{name}({interface.describe(row)}) gives a result outside the domain of the argument that it replaces. "
            "With inverse=, a function must be a bijection of that domain."
        )
    return TsaiKuoError(
        f"The inverse does not undo {name}: ({interface.describe(row)}) becomes ({interface.describe(image)}), which "
        "it does not take back. Give the function that does, for every input."
    )
