"""Linear algebra over GF(2). A vector is an int, and a matrix a list of its rows."""

from bisect import insort
from collections.abc import Iterable, Iterator, Sequence
from operator import neg

from .columns import bits_of, mask_of

Cnot = tuple[int, int]
"""(control, target)"""


class Span:
    """Columns, each with a label, and all their XORs."""

    def __init__(self) -> None:
        self._rows: dict[int, tuple[int, int]] = {}
        self._tops: list[int] = []

    def reduced(self, column: int, label: int = 0) -> tuple[int, int]:
        """What is left of a column, which is 0 if it is among them; and the label with those that were taken out."""
        while column and (known := self._rows.get(column.bit_length())):
            column, label = column ^ known[0], label ^ known[1]
        return column, label

    def remainder(self, column: int) -> int:
        """What is left of a column once all that can be is taken out. It is linear in the column."""
        for top in self._tops:
            if column >> top - 1 & 1:
                column ^= self._rows[top][0]
        return column

    def add(self, column: int, label: int = 0) -> bool:
        """False if the column was among them already."""
        column, label = self.reduced(column, label)
        if column:
            self._rows[column.bit_length()] = column, label
            insort(self._tops, column.bit_length(), key=neg)
        return bool(column)


def dependencies(vectors: Iterable[int]) -> Iterator[int]:
    """For each vector that earlier ones span, the mask of indices, its own included, that XOR to 0.

    >>> list(dependencies([0b01, 0b10, 0b11]))
    [7]
    """
    basis: dict[int, tuple[int, int]] = {}
    for index, vector in enumerate(vectors):
        used = 1 << index
        while vector and (known := basis.get(vector.bit_length())):
            vector, used = vector ^ known[0], used ^ known[1]
        if vector:
            basis[vector.bit_length()] = vector, used
        else:
            yield used


def combine(rows: Sequence[int], chosen: int) -> int:
    """The XOR of the chosen rows."""
    result = 0
    for index in bits_of(chosen):
        result ^= rows[index]
    return result


def transpose(rows: Sequence[int], width: int) -> list[int]:
    """The `width` columns."""
    return [mask_of(index for index, row in enumerate(rows) if row >> bit & 1) for bit in range(width)]


def cnot_circuit(rows: Sequence[int]) -> list[Cnot]:
    """CNOTs after which wire i holds the parity `rows[i]`. The matrix must be invertible.

    Greedy descent on the number of ones, from both ends, on the matrix and on its inverse.
    """
    inverse = [1 << wire for wire in range(len(rows))]
    for control, target in _eliminate(list(rows)):
        inverse[target] ^= inverse[control]
    return min(_descend(list(rows)), _descend(inverse)[::-1], _eliminate(list(rows))[::-1], key=len)


def _descend(rows: list[int]) -> list[Cnot]:
    size = len(rows)
    first: list[Cnot] = []
    last: list[Cnot] = []
    while True:
        columns = transpose(rows, size)
        by_row, by_column = _best_addition(rows), _best_addition(columns)
        gain, source, changed = max(by_row, by_column)
        if gain <= 0:
            return first + (last + _eliminate(rows))[::-1]
        if by_row >= by_column:
            rows[changed] ^= rows[source]
            last.append((source, changed))
        else:
            columns[changed] ^= columns[source]
            rows = transpose(columns, size)
            first.append((changed, source))


def _best_addition(rows: list[int]) -> tuple[int, int, int]:
    best = 0, 0, 0
    for changed, row in enumerate(rows):
        if wrong := row ^ 1 << changed:
            weight = wrong.bit_count()
            for source, other in enumerate(rows):
                gain = weight - (wrong ^ other).bit_count()
                if gain > best[0] and source != changed:
                    best = gain, source, changed
    return best


def _eliminate(rows: list[int]) -> list[Cnot]:
    """Gauss-Jordan: row additions that leave the identity."""
    steps = []
    for pivot in range(len(rows)):
        if not rows[pivot] >> pivot & 1:
            source = next(row for row in range(pivot, len(rows)) if rows[row] >> pivot & 1)
            rows[pivot] ^= rows[source]
            steps.append((source, pivot))
        for row in range(len(rows)):
            if row != pivot and rows[row] >> pivot & 1:
                rows[row] ^= rows[pivot]
                steps.append((pivot, row))
    return steps
