"""DIMACS CNF."""

import operator
import re
from collections.abc import Iterator

from ..bits.columns import all_rows
from ..bits.cubes import Cube, cover, length
from ..errors import brief
from ..limits import MAX_INPUTS, check_network_size
from ..logic.builder import Builder
from ..logic.network import Network, network_of
from ..logic.table import TruthTable
from ..values.registers import Register
from .cubes import MAX_REMEMBERED_LITERALS, check_literals, cube_literal
from .files import FilePath, count_in, damage, name_of, read_lines, warn_if_cut

_BATCH = 1 << 16
_COMMENT = re.compile(r"#|//|(?:^|\s)[cC](?:\s|$)|\s%")


def read_dimacs(path: FilePath) -> TruthTable | Network:
    """A CNF formula, 1 where it is satisfied: its table, or past 26 variables its network.

    Variable 1, named x1, is the first wire.
    """
    lines = _lines(path)
    header_line, variables, clauses = _header(path, lines)
    check_network_size(variables, 1, f"{path}, line {header_line}: the formula")
    is_wide = variables > MAX_INPUTS
    false = size = 0
    batch: list[Cube] = []
    kept: list[Cube] = []
    for number, cube in _falsifying_cubes(path, lines, header_line, variables, clauses):
        size += length(cube)
        kept += [cube] * (is_wide or size <= MAX_REMEMBERED_LITERALS)
        if is_wide:
            check_literals(path, number, size)
            continue
        batch.append(cube)
        if len(batch) == _BATCH:
            false, batch = false | cover(batch, variables, operator.or_), []
    names = tuple(Register(f"x{number + 1}", 1) for number in range(variables)), (Register("f", 1),)
    network = None
    if is_wide or size <= MAX_REMEMBERED_LITERALS:
        builder = Builder(variables)
        network = network_of(
            builder, *names, [builder.all_([cube_literal(builder, c) ^ 1 for c in kept])], name_of(path)
        )
        if is_wide:
            return network
    column = all_rows(variables) ^ (false | cover(batch, variables, operator.or_))
    return TruthTable(variables, (column,), (0,), *names, name_of(path), _network=network)


def _lines(path: FilePath) -> Iterator[tuple[int, list[str]]]:
    """The words of each line that has any, without comments."""
    for number, line in read_lines(path):
        if line[0] not in "cC" and (words := _COMMENT.split(line, maxsplit=1)[0].split()):
            yield number, words


def _header(path: FilePath, lines: Iterator[tuple[int, list[str]]]) -> tuple[int, int, int]:
    number = 1
    for number, words in lines:
        if words[0].lower() == "p":
            counts = [count_in(word) for word in words[2:]]
            kind = words[1].lower() if words[1:] else "cnf"
            if len(words) == 4 and kind == "cnf" and counts[0] and counts[1] is not None:
                return number, counts[0], counts[1]
            if kind != "cnf" and kind.isalpha():
                raise damage(
                    path, number, f"`p {kind}` is not read, and means something else. Convert it to plain CNF."
                )
            raise damage(
                path,
                number,
                f"{brief(' '.join(words))} is not a header. Write `p cnf VARIABLES CLAUSES`, with 1+ variables.",
            )
        # Anything else before the header is a title, unless it could be a clause.
        if words[-1] == "0" and all(count_in(word.removeprefix("-")) is not None for word in words):
            raise damage(path, number, "a clause comes before the header. Put `p cnf VARIABLES CLAUSES` first.")
    raise damage(path, number, "the file has no header. Add `p cnf VARIABLES CLAUSES` before the clauses.")


def _falsifying_cubes(
    path: FilePath, lines: Iterator[tuple[int, list[str]]], number: int, variables: int, declared: int
) -> Iterator[tuple[int, Cube]]:
    ones = zeros = found = 0
    # Until the first 0, each line may be a clause by itself.
    by_line: list[tuple[int, Cube]] = []
    for number, words in lines:
        if words[0][0] == "%":
            break
        line = [0, 0]
        for word in words:
            literal = _literal(path, number, word, variables)
            if found == declared:
                remedy = (
                    "Correct the header" if literal else "Remove this lone 0, unless it is meant as an empty clause"
                )
                raise damage(path, number, f"there are more clauses than the header's {declared}. {remedy}.")
            if literal:
                line[literal > 0] |= (bit := 1 << variables - abs(literal))
                ones, zeros = (ones, zeros | bit) if literal > 0 else (ones | bit, zeros)
                continue
            if not ones & zeros:
                yield number, (ones, zeros)
            ones, zeros, found = 0, 0, found + 1
        by_line += [(number, (line[0], line[1]))] * (not found and len(by_line) <= declared)
    if ones | zeros:
        warn_if_cut(path, number, word)
    if not found and len(by_line) == declared:
        yield from ((at, cube) for at, cube in by_line if not cube[0] & cube[1])
        return
    if ones | zeros:
        found += 1
        if not ones & zeros:
            yield number, (ones, zeros)
    if found < declared:
        raise damage(
            path,
            number,
            f"the file ends after {found} of its {declared} clauses, so it is truncated or lacks some zeros. "
            "Restore the rest, and end every clause with 0.",
        )


def _literal(path: FilePath, number: int, word: str, variables: int) -> int:
    index = count_in(word[1:] if word[0] in "+-" else word)
    if word[0] in "xXaAeE" and (len(word) == 1 or count_in(word[1:].removeprefix("-"))):
        raise damage(path, number, "XOR clauses and quantifiers are not read. Convert the formula to plain CNF.")
    if index is None or (index == 0 and word[0] == "-"):
        raise damage(path, number, f"{brief(word)} is not a literal. Write a signed variable number.")
    if index > variables:
        raise damage(path, number, f"variable {index} is out of range 1 to {variables}. Correct it or the header.")
    return -index if word[0] == "-" else index
