"""The cubes of a PLA and the clauses of a formula, as nodes of a network."""

from ..bits.columns import bits_of
from ..bits.cubes import Cube
from ..limits import MAX_NODES
from ..logic.builder import Builder
from .files import FilePath, damage

MAX_REMEMBERED_LITERALS = 50_000
"""A table with more than this forgets its rows, since a circuit on them could not win."""


def cube_literal(builder: Builder, cube: Cube) -> int:
    """The AND of a cube's literals."""
    ones, zeros = cube
    return builder.all_(builder.inputs[-1 - bit] ^ zeros >> bit & 1 for bit in bits_of(ones | zeros))


def check_literals(path: FilePath, line: int, count: int) -> None:
    """Refuses a file that is too long for a network, before its nodes are built."""
    if count > MAX_NODES:
        raise damage(path, line, f"the file passes the limit of {MAX_NODES:,} literals here. Minimise it, or split it.")
