"""Adding in place, and XORing a sum onto wires, in logarithmic depth (Draper et al. 2004).

Action: as in `blocks/adders.py`.
Cost: a Toffoli depth of about log n for a sum onto other wires, on about 3n + n log n free wires. In place it is twice
that: the carries are kept, added, and then cleared, since the sum's opposite and the row have the same ones.
"""

from collections.abc import Mapping, Sequence

from ..blocks.bench import Bench, bits_on, negated
from ..parities import ONE, ZERO, Parity
from .layers import in_layers
from .trees import Trees


def xor_sum(
    bench: Bench,
    targets: Mapping[int, int],
    left: Sequence[Parity],
    right: Sequence[Parity],
    carry: Parity,
    control: Parity,
) -> None:
    """Both rows reach the highest target's place."""
    _xor(bench, targets, left, right, carry, control, True)


def add(bench: Bench, register: Sequence[int], row: Sequence[Parity], carry: Parity, control: Parity) -> None:
    """The row is as long as the register."""

    def masked() -> list[Parity]:
        trees, literals, inputs = _described([*row, carry, control])
        *bits, given = literals
        return in_layers(bench, trees, inputs, [trees.builder.and_(bit, given) for bit in bits], len(bits))

    with bench.within(masked) as (*bits, first):
        carries = dict(enumerate(bench.take(len(register) - 1), 1))
        _xor(bench, carries, bits_on(register), bits, first, ONE, False)
        for place, (wire, bit) in enumerate(zip(register, bits)):
            bench.add_into(wire, bit.plus(Parity(frozenset([carries[place]])) if place else first))
        opposite = negated(bits_on(register))
        bench.clear(carries.values(), lambda: _xor(bench, carries, opposite, bits, first, ONE, False))
        bench.give(carries.values())


def _described(bits: Sequence[Parity]) -> tuple[Trees, list[int], list[Parity]]:
    """A network whose inputs are those bits that are not constant."""
    inputs = list(dict.fromkeys(Parity(bit.wires) for bit in bits if bit.wires))
    trees = Trees(len(inputs))
    literals = dict(zip(inputs, trees.builder.inputs)) | {ZERO: 0}
    return trees, [literals[Parity(bit.wires)] ^ bit.negated for bit in bits], inputs


def _xor(
    bench: Bench,
    targets: Mapping[int, int],
    left: Sequence[Parity],
    right: Sequence[Parity],
    carry: Parity,
    control: Parity,
    with_rows: bool,
) -> None:
    trees, (*rows, first, given), inputs = _described([*left, *right, carry, control])
    carries, builder = trees.carries(rows[: len(left)], rows[len(left) :], first), trees.builder
    wanted = [builder.xor(carries(k), builder.xor(rows[k], rows[len(left) + k]) * with_rows) for k in targets]
    wanted = [builder.and_(literal, given) for literal in wanted]
    with bench.within(lambda: in_layers(bench, trees, inputs, wanted, 2 * len(left))) as values:
        for wire, value in zip(targets.values(), values):
            bench.add_into(wire, value)
