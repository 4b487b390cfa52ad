"""Rewrites a circuit to keep ANDs on wires that start at 0, and to clear them again.

Gates that share literals share the AND of them, as unary iteration does. The result is an ordinary
circuit, in which lowering finds the compute and uncompute pairs.

Unary iteration is from Babbush et al. (2018). Here abc and abd, onto two targets, share the AND of a and b:

>>> gates = [Gate(0b000111, 0, 0b010000), Gate(0b001011, 0, 0b100000)]
>>> [gate.controls.bit_count() for gate in with_zeroed_wires(gates, 6, 1, keep_last=False)]
[2, 2, 2, 2]
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from ...bits.columns import algebraic_normal_form, bits_of, scatter
from ...bits.cubes import Cube
from ...circuits.circuit import Gate, narrowed, touched
from ...circuits.simulator import added_columns
from ..controls.conditionally_clean import Literal, fold
from .uncompute_pairs import trace

_MAX_EXPANDED_INPUTS = 14


def with_zeroed_wires(gates: Sequence[Gate], width: int, count: int, keep_last: bool) -> list[Gate]:
    """The circuit with `count` zeroed wires above its own. `keep_last` saves one for folding long gates."""
    partners = trace(gates, width)[0]
    # Half of a pair is already cheaper than any exact gate.
    paired = {*partners, *partners.values()}
    zeroed = list(range(width, width + count))
    result: list[Gate] = []
    layer: list[Gate] = []
    reads = targets = 0
    for index, gate in enumerate(gates):
        if index in paired or gate.I & reads or gate.controls & targets:
            result += _shared(layer, (0, 0), zeroed, keep_last)
            layer, reads, targets = [], 0, 0
        if index in paired:
            result.append(gate)
        else:
            layer.append(gate)
            reads, targets = reads | gate.controls, targets | gate.I
    return result + list(_shared(layer, (0, 0), zeroed, keep_last))


def _shared(gates: list[Gate], held: Cube, zeroed: list[int], keep_last: bool) -> Iterator[Gate]:
    """The gates, each with the one literal `held` as a further control."""
    waiting = [gate for gate in gates if gate.controls]
    while len(zeroed) > keep_last and len(waiting) > 1:
        wire, count = Counter(wire for gate in waiting for wire in bits_of(gate.controls)).most_common(1)[0]
        if count < 2:
            break
        bit = 1 << wire
        high = [Gate(gate.S ^ bit, gate.R, gate.I) for gate in waiting if gate.S & bit]
        low = [Gate(gate.S, gate.R ^ bit, gate.I) for gate in waiting if gate.R & bit]
        waiting = [gate for gate in waiting if not gate.controls & bit]
        if held == (0, 0):
            yield from _shared(high, (bit, 0), zeroed, keep_last)
            yield from _shared(low, (0, bit), zeroed, keep_last)
            continue
        store = 1 << zeroed[0]
        compute = Gate(held[0] | bit, held[1], store) if high else Gate(held[0], held[1] | bit, store)
        yield compute
        yield from _shared(high or low, (store, 0), zeroed[1:], keep_last)
        if high and low:
            yield from [Gate(*held, store), *_shared(low, (store, 0), zeroed[1:], keep_last), Gate(*held, store)]
        yield compute
    for ones, zeros, target in waiting + [gate for gate in gates if not gate.controls]:
        yield from _folded(Gate(ones | held[0], zeros | held[1], target), zeroed)


def _folded(gate: Gate, zeroed: list[int]) -> list[Gate]:
    literals = [(wire, gate.S >> wire & 1) for wire in bits_of(gate.controls)]
    # A sign's first literal takes the place of a target.
    kept, literals = ([], literals) if gate.I else (literals[:1], literals[1:])
    if not zeroed or len(literals) < 3:
        return [gate]
    ands, pair = fold(literals, (zeroed[0], 0))
    compute = [_gate([first, second], 1 << wire) for first, second, wire in ands]
    return [*compute, _gate(kept + pair, gate.I), *reversed(compute)]


def _gate(literals: list[Literal], target: int) -> Gate:
    ones = sum(value << wire for wire, value in literals)
    return Gate(ones, sum(1 << wire for wire, _ in literals) ^ ones, target)


def as_monomials(gates: Sequence[Gate], outputs: int) -> list[Gate] | None:
    """An XOR oracle with one gate for each monomial, which never takes more ANDs than unary iteration.

    `outputs` come from `hadamard_view`, so the circuit is affine in them. None if it is no XOR oracle.
    """
    inputs = list(bits_of(touched(gates) & ~outputs))
    if len(inputs) > _MAX_EXPANDED_INPUTS or not all(gate.I for gate in gates):
        return None

    order = [*bits_of(outputs), *inputs]
    added = added_columns(narrowed(gates, order), len(inputs), outputs.bit_count())
    if added is None:
        return None
    return [
        Gate(scatter(monomial, inputs), 0, 1 << wire)
        for wire, column in zip(order, added)
        for monomial in bits_of(algebraic_normal_form(column, len(inputs)))
    ]
