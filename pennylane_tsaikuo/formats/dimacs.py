"""DIMACS CNF."""

import operator
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from ..errors import brief
from ..limits import check_table_size
from ..logic.columns import all_rows
from ..logic.cubes import Cube, cover
from ..logic.registers import Register
from ..logic.table import TruthTable
from .files import FilePath, count_in, damage, read_lines

_BATCH = 1 << 16


def read_dimacs(path: FilePath) -> TruthTable:
    """The table of a CNF formula: 1 where it is satisfied. Variable 1, named x1, is the first wire."""
    lines = read_lines(path)
    header_line, variables, clauses = _header(path, lines)
    check_table_size(variables, 1, f"{path}, line {header_line}: the formula")
    cubes = _falsifying_cubes(path, lines, header_line, variables, clauses)
    false = 0
    while batch := list(islice(cubes, _BATCH)):
        false |= cover(batch, variables, operator.or_)
    inputs = tuple(Register(f"x{number + 1}", 1) for number in range(variables))
    column = all_rows(variables) ^ false
    return TruthTable(variables, (column,), (0,), inputs, (Register("f", 1),), Path(path).stem)


def _header(path: FilePath, lines: Iterator[tuple[int, str]]) -> tuple[int, int, int]:
    number = 1
    for number, line in lines:
        words = line.lower().split()
        if words[0] == "p":
            counts = [count_in(word) for word in words[2:]]
            if len(words) == 4 and words[1] == "cnf" and counts[0] and counts[1] is not None:
                return number, counts[0], counts[1]
            raise damage(
                path, number, f"{brief(line)} is not a header. Write `p cnf VARIABLES CLAUSES`, with 1+ variables."
            )
        # Anything else before the header is a title, unless it could be a clause.
        if words[-1] == "0" and all(count_in(word.removeprefix("-")) is not None for word in words):
            raise damage(path, number, "a clause comes before the header. Put `p cnf VARIABLES CLAUSES` first.")
    raise damage(path, number, "the file has no header. Add `p cnf VARIABLES CLAUSES` before the clauses.")


def _falsifying_cubes(
    path: FilePath, lines: Iterator[tuple[int, str]], number: int, variables: int, declared: int
) -> Iterator[Cube]:
    ones = zeros = found = 0
    for number, line in lines:
        if line[0] in "cC":
            continue
        if line[0] == "%":
            break
        for word in line.split():
            index = count_in(word[1:] if word[0] in "+-" else word)
            if index is None or (index == 0 and word[0] == "-"):
                raise damage(path, number, f"{brief(word)} is not a literal. Write a signed variable number.")
            if index > variables:
                raise damage(
                    path, number, f"variable {index} is out of range 1 to {variables}. Correct it or the header."
                )
            if found == declared:
                raise damage(path, number, f"there are more clauses than the header's {declared}. Correct it.")
            if index == 0:
                if not ones & zeros:
                    yield ones, zeros
                ones, zeros, found = 0, 0, found + 1
            elif word[0] == "-":
                ones |= 1 << (variables - index)
            else:
                zeros |= 1 << (variables - index)
    if ones | zeros:
        found += 1
        if not ones & zeros:
            yield ones, zeros
    if found < declared:
        raise damage(
            path,
            number,
            f"the file ends after {found} of its {declared} clauses, so it looks truncated. "
            "Restore the rest, or correct the header.",
        )
