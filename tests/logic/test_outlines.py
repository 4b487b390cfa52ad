"""A network's outline: whole operations in the places of their gates."""

from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.logic.calls import Affine
from pennylane_tsaikuo.logic.nodes import CALL, TABLE, evaluate, on_columns
from pennylane_tsaikuo.logic.outlines import Whole, outline_of


def times(builder, factor, bits):
    """Its gates are one table."""
    columns = [sum((x * factor % 7 >> place & 1) << x for x in range(8)) for place in range(3)]
    last = max(bits) >> 1
    return Whole(Affine(7, size=3, constant=factor), bits, builder.table(bits, columns), last)


def values(outline):
    rows = ([x >> 2, x >> 1 & 1, x & 1] for x in range(8))
    return [evaluate(outline.nodes, bits, outline.results, on_columns(1)) for bits in rows]


def kinds(outline):
    return [node.kind for node in outline.nodes if node.kind in (CALL, TABLE)]


def test_a_chain_of_operations_with_gates_between_them():
    builder = Builder(3)
    first = times(builder, 3, builder.inputs[::-1])
    second = times(builder, 5, [builder.xor(first.bits[0], first.bits[2]), *first.bits[1:]])
    outline = outline_of(builder.nodes, 3, [bit ^ 1 for bit in second.bits], [first, second])
    middle = [y ^ y >> 2 for y in (3 * x % 7 for x in range(8))]
    assert kinds(outline) == [CALL, CALL]
    assert values(outline) == [[~(5 * y % 7) >> place & 1 for place in range(3)] for y in middle]


def test_an_operation_that_no_result_reads_is_left_out():
    builder = Builder(3)
    wanted, unread = (times(builder, factor, builder.inputs[::-1]) for factor in (3, 5))
    outline = outline_of(builder.nodes, 3, wanted.bits[1:2], [unread, wanted])
    assert [node.action.constant for node in outline.nodes if node.kind == CALL] == [3]
    assert values(outline) == [[3 * x % 7 >> 1 & 1] for x in range(8)]
    assert outline_of(builder.nodes, 3, [builder.and_(*builder.inputs[:2])], [unread, wanted]) is None


def test_gates_that_were_not_noted_stay():
    builder = Builder(3)
    first = times(builder, 3, builder.inputs[::-1])
    second = times(builder, 5, first.bits)
    outline = outline_of(builder.nodes, 3, second.bits, [first])
    assert kinds(outline) == [CALL, TABLE]
    assert values(outline) == [[x % 7 >> place & 1 for place in range(3)] for x in range(8)]
