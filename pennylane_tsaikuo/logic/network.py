"""The network that every source too wide for a table becomes."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, is_dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ..bits.columns import variable
from ..values.registers import Gap, Register, Registers, total_width
from .builder import Builder, pruned
from .expression import build_expression
from .nodes import Node, evaluate, on_columns
from .samples import columns_of, rows_of

# Rows are evaluated in blocks, so that a large network never holds many full columns.
_BLOCK_BITS = 1 << 31
_MAX_BLOCK_WIDTH = 18

Weighted = tuple[tuple[int, Any], ...]
"""(literal, weight) pairs that add up to a number."""


class Outline(NamedTuple):
    """The same function with whole operations on words, where the trace saw them."""

    nodes: tuple[Node, ...]
    results: tuple[int, ...]


@dataclass(frozen=True, repr=False)
class Network:
    """A function from `num_inputs` bits to `num_outputs` bits, as word and bit operations rather than a table.

    Make one with `from_expression`, `read_aiger` or `read_bristol`, or from a PLA or DIMACS file of more than 26
    inputs, and give it to `tsaikuo_oracle`.

    >>> Network.from_expression(" | ".join(f"a{i} & b{i}" for i in range(20)))
    <Network 'expression': 40 inputs, 1 outputs, 39 nodes>
    """

    inputs: Registers = field(compare=False)
    outputs: Registers = field(compare=False)
    nodes: tuple[Node, ...]
    results: tuple[int, ...]
    """The literal of each output bit, in wire order."""
    name: str = field(compare=False, default="oracle")
    returns_tuple: bool = field(compare=False, default=False)
    booleans: tuple[int, ...] = field(compare=False, default=())
    summands: Weighted | None = None
    """The value before its last addition, which a phase with an angle need not carry out."""
    rare_rows: tuple[int, ...] = field(compare=False, default=())
    """The user's examples and the solver's rows, on which every later link is checked too."""
    outline: Outline | None = field(compare=False, default=None)
    gaps: tuple[Gap, ...] = field(compare=False, default=())
    """In place, the entries that have codes outside their domain. On those the function may be anything."""
    inverse: "Network | None" = field(compare=False, default=None)
    """In place, the user's way back: from the preserved inputs and the results, to the other inputs."""
    lean: "Network | None" = field(compare=False, default=None)
    """The same function, traced in the manner that may need fewer work wires."""

    @classmethod
    def from_expression(cls, text: str, variables: Sequence[str] | str | None = None) -> "Network":
        """The network of a formula of any width, written as for `TruthTable.from_expression`."""
        names, builder, result = build_expression(text, variables)
        inputs = tuple(Register(name, 1) for name in names)
        return network_of(builder, inputs, (Register("f", 1),), [result], "expression")

    @property
    def num_inputs(self) -> int:
        """The width of the arguments together."""
        return total_width(self.inputs)

    @property
    def num_outputs(self) -> int:
        """The width of a value."""
        return len(self.results)

    def __repr__(self) -> str:
        count = len(self.nodes) - self.num_inputs - 1
        return f"<Network {self.name!r}: {self.num_inputs} inputs, {self.num_outputs} outputs, {count} nodes>"

    @cached_property
    def _digest(self) -> str:
        more: tuple[Any, ...] = (self.outline, self.gaps, self.inverse and self.inverse._digest)
        more += (self.lean._digest,) if self.lean else ()
        return digest((self.nodes, self.results, self.summands, *more * any(more)))


def digest(content: Any) -> str:
    """A short text that tells nested tuples of numbers apart, however long the numbers."""

    def text(value: Any) -> str:
        if isinstance(value, tuple):
            return f"({','.join([f'{part:x}' if type(part) is int else text(part) for part in value])})"
        return text(astuple(value)) if is_dataclass(value) else repr(value)  # type: ignore[arg-type]

    return hashlib.blake2b(text(content).encode(), digest_size=16).hexdigest()


def network_of(
    builder: Builder,
    inputs: Registers,
    outputs: Registers,
    results: Sequence[int],
    name: str,
    returns_tuple: bool | None = None,
    booleans: tuple[int, ...] = (),
    summands: Weighted | None = None,
) -> Network:
    """What the results need of a builder's nodes."""
    roots = [*results, *(literal for literal, _ in summands or ())]
    nodes, roots = pruned(builder.nodes, len(builder.inputs), roots)
    if summands is not None:
        summands = tuple((literal, weight) for literal, (_, weight) in zip(roots[len(results) :], summands))
    is_tuple = len(outputs) > 1 if returns_tuple is None else returns_tuple
    return Network(inputs, outputs, nodes, tuple(roots[: len(results)]), name, is_tuple, booleans, summands)


def values_on(network: Network, rows: Sequence[int]) -> list[int]:
    """The output bits on each row, joined."""
    inputs = columns_of(rows, network.num_inputs)
    return rows_of(evaluate(network.nodes, inputs, network.results, on_columns(len(rows))), len(rows))


def sums_on(network: Network, rows: Sequence[int]) -> list[Any]:
    """The sum of the summands on each row."""
    assert network.summands is not None
    literals = [literal for literal, _ in network.summands]
    columns = evaluate(network.nodes, columns_of(rows, network.num_inputs), literals, on_columns(len(rows)))
    total: Any = math.fsum if any(isinstance(weight, float) for _, weight in network.summands) else sum
    return [
        total(weight for column, (_, weight) in zip(columns, network.summands) if column >> row & 1)
        for row in range(len(rows))
    ]


def all_columns(nodes: Sequence[Node], m: int, literals: Sequence[int]) -> list[int]:
    """The literals' columns over all 2^m rows."""
    width = min(m, _MAX_BLOCK_WIDTH, max((_BLOCK_BITS // len(nodes)).bit_length() - 1, 3))
    algebra = on_columns(1 << width)
    blocks: list[list[bytes]] = [[] for _ in literals]
    for block in range(1 << m - width):
        inputs = [variable(bit, width) if bit < width else algebra.one * (block >> bit - width & 1) for bit in range(m)]
        for parts, column in zip(blocks, evaluate(nodes, inputs[::-1], literals, algebra)):
            parts.append(column.to_bytes(((1 << width) + 7) // 8, "little"))
    return [int.from_bytes(b"".join(parts), "little") for parts in blocks]
