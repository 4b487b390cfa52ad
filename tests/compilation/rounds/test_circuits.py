"""The gates of one box: beside its inputs, and in their places."""

import pytest
from networks import after, number
from sboxes import PRESENT, columns_of, disguised_inversion, shuffled

from pennylane_tsaikuo.circuits.counting import is_paid
from pennylane_tsaikuo.compilation.boxes.recipes import Recipe
from pennylane_tsaikuo.compilation.rounds.circuits import beside, in_place, without_negations

BOXES = {
    "PRESENT": PRESENT,
    "five bits": shuffled(1, 5),
    "six bits": shuffled(2, 6),
    "inversion": disguised_inversion(2),
}
EVERY_BOX = pytest.mark.parametrize("table", BOXES.values(), ids=BOXES)


def columns_in(table):
    return columns_of(table, len(table).bit_length() - 1)


@EVERY_BOX
@pytest.mark.parametrize("is_zero", [False, True])
def test_beside(table, is_zero):
    columns = columns_in(table)
    width, gates = len(columns), beside(columns, len(columns), Recipe(), is_zero)
    for x, value in enumerate(table):
        y = 0 if is_zero else (5 * x + 3) % len(table)
        assert after(gates.steps, y << width | x) == (y ^ value) << width | x


@EVERY_BOX
def test_in_place_every_other_wire_ends_at_0(table):
    gates = in_place(columns_in(table), Recipe())
    for x, value in enumerate(table):
        assert after(gates.steps, x) == sum((value >> place & 1) << wire for place, wire in enumerate(gates.ends))


def test_a_wide_table_is_left_as_it_is_but_for_its_first_value():
    columns = columns_in(table := shuffled(3, 12))
    assert without_negations(columns, 12) == (columns_in([value ^ table[0] for value in table]), 0, table[0])


def test_the_stated_costs():
    small, field = (in_place(columns_in(BOXES[name]), Recipe()) for name in ("PRESENT", "inversion"))
    assert (small.width, sum(map(is_paid, small.steps)), small.is_trusting) == (4, 4, False)
    assert field.is_trusting and sum(map(is_paid, field.steps)) < 2 * 32


@pytest.mark.parametrize("mask", [0, 5, 15])
def test_a_box_under_any_round_key_is_one_box(mask):
    keyed = [PRESENT[x ^ mask] ^ 9 for x in range(16)]
    columns, inputs, outputs = without_negations(columns_in(keyed), 4)
    assert columns == without_negations(columns_in(PRESENT), 4)[0]
    assert keyed == [number([column >> (x ^ inputs) & 1 for column in columns]) ^ outputs for x in range(16)]
