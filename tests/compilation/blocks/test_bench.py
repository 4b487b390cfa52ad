"""The free wires of a block, its frames, and the choice among ways by their stated prices."""

import pytest
from benches import assert_acts
from networks import after

from pennylane_tsaikuo.circuits.program import CLEAN, LOOSE, UNDO
from pennylane_tsaikuo.compilation.blocks.bench import GATES_PER_TOFFOLI, Bench, NoRoom, Price, bits_on, row_of
from pennylane_tsaikuo.compilation.parities import ONE, ZERO, on


def test_the_clean_wires_go_first_and_come_back_lowest_first():
    bench = Bench([7, 2], 10, 12)
    assert (bench.free, bench.take(3), bench.free) == (4, [2, 7, 10], 1)
    bench.give([10, 2])
    assert bench.take(3) == [2, 10, 11]
    with pytest.raises(NoRoom):
        bench.take(1)


def test_only_the_first_gate_onto_a_new_wire_claims_that_it_is_0():
    bench = Bench([], 3, 4)
    bench.add_into(bench.product(bits_on([0, 1])).wire, on(2))
    assert [step.flags & CLEAN for step in bench.steps] == [CLEAN, 0]


def test_frames_nest_and_are_loose_round_their_effect():
    bench = Bench([], 4, 6)
    with (
        bench.within(lambda: bench.product([on(0), on(1, 1)])) as first,
        bench.within(lambda: bench.product([first, on(2)])) as second,
    ):
        assert bench.free == 0
        bench.add_into(3, second)
    assert bench.free == 2 and [bool(step.flags & UNDO) for step in bench.steps] == [False, False, False, True, True]
    assert_acts(bench.steps, range(16), lambda state: state ^ 8 * (state & 7 == 0b101))


def test_a_frame_that_clears_by_arithmetic_is_not_loose():
    bench = Bench([], 2, 3)

    def there_and_back():
        both = bench.product(bits_on([0, 1]))
        bench.clear([both.wire], lambda: bench.flip(both.wire, bits_on([1, 0])))
        bench.give([both.wire])

    with bench.within(there_and_back):
        assert bench.is_trusting
    assert not any(step.flags & LOOSE for step in bench.steps)
    assert [after(bench.steps, state) for state in range(4)] == [0, 1, 2, 3]


def test_backwards_is_the_inverse():
    def count_up(bench):
        bench.flip(2, bits_on([0, 1]))
        bench.add_into(1, on(0))
        bench.add_into(0, ONE)

    bench = Bench([], 3, 3)
    bench.backwards(lambda: count_up(bench))
    assert [after(bench.steps, state) for state in range(8)] == [7, 0, 1, 2, 3, 4, 5, 6]


def way(name, built, *price):
    return lambda bench: bench.pay(*price) if bench.is_sketch else built.append(name)


@pytest.mark.parametrize(("free", "name"), [(1, "narrow"), (4, "narrow"), (5, "roomy"), (99, "roomy")])
def test_the_cheapest_way_that_fits_is_the_only_one_built(free, name):
    built = []
    ways = [way("narrow", built, 20, 10, 1), way("roomy", built, 9, 10, 5)]
    Bench([], 0, free).cheapest("shape", [*ways, way("long", built, 8, 10 + 2 * GATES_PER_TOFFOLI, 5)])
    assert built == [name]


def test_no_way_that_fits_is_no_room():
    with pytest.raises(NoRoom):
        Bench([], 0, 0).cheapest("shape", [way("narrow", [], 20, 10, 1)])


def test_one_shape_is_weighed_once_for_each_supply():
    bench, sketches = Bench([], 0, 3), []
    for _ in range(2):
        for _ in range(5):
            bench.cheapest("shape", [lambda given: sketches.append(given.is_sketch)])
        bench.take(1)
    assert (sketches.count(True), sketches.count(False)) == (2, 10)


def test_a_sketch_pays_for_a_frame_twice_and_changes_nothing():
    def block(bench):
        with bench.within(lambda: bench.product(bits_on([0, 1, 2]))) as value:
            bench.add_into(3, value)

    bench = Bench([], 4, 6)
    assert bench.price_of(block) == Price(6, 3, 1) and (bench.steps, bench.free) == ([], 2)
    assert Bench([], 4, 4).price_of(block) is None


def test_a_row_that_a_condition_chooses():
    assert row_of(0b0011, 4, on(9), 0b0101) == [ONE, on(9, 1), on(9), ZERO]
    assert row_of(0b0011, 4, ONE, 0b0101) == row_of(0b0101, 4) == [ONE, ZERO, ONE, ZERO]
