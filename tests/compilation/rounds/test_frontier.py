"""Values as parities of wires, and the CNOTs that give each a wire."""

import random

import pytest

from pennylane_tsaikuo.compilation.parities import Parity, on
from pennylane_tsaikuo.compilation.rounds.frontier import Frontier
from pennylane_tsaikuo.compilation.rounds.linear import onto_wires, private_rows


def rank(vectors):
    basis = []
    for vector in vectors:
        for old in basis:
            vector = min(vector, vector ^ old)
        basis += [vector] * bool(vector)
    return len(basis)


def held_after(cnots, width):
    """What each wire holds, as a mask of the wires at the start."""
    held = [1 << wire for wire in range(width)]
    for control, target in cnots:
        held[target] ^= held[control]
    return held


def sparse_rows(rng, count, width):
    return [sum({1 << rng.randrange(width) for _ in range(rng.randint(1, 4))}) for _ in range(count)]


@pytest.mark.parametrize("seed", range(30))
def test_independent_parities_end_on_wires(seed):
    rng = random.Random(seed)
    rows = sparse_rows(rng, rng.randint(1, 30), 20)
    masks = tuple(rows[place] for place in private_rows(tuple(rows))[0])
    assert len(masks) == rank(rows) and set(masks) <= set(held_after(onto_wires(masks), 20))


@pytest.mark.parametrize("seed", range(15))
def test_a_private_row_is_one_whose_loss_lowers_the_rank(seed):
    rows = sparse_rows(random.Random(seed), 10, 12)
    assert private_rows(tuple(rows))[1] == {k for k in range(10) if rank(rows[:k] + rows[k + 1 :]) < rank(rows)}


def test_keccaks_layer_takes_four_cnots_a_wire():
    def column(x, z):
        return sum(1 << 64 * (x % 5 + 5 * y) + z % 64 for y in range(5))

    masks = tuple(
        1 << 64 * lane + z | column(lane - 1, z) | column(lane + 1, z - 1) for lane in range(25) for z in range(64)
    )
    cnots = onto_wires(masks)
    assert len(cnots) <= 10_000 and set(held_after(cnots, 1600)) == set(masks)


def loaded(rows, width):
    frontier = Frontier(width, 0)
    for node, mask in enumerate(rows, 1):
        frontier.put(node, Parity(frozenset(wire for wire in range(width) if mask >> wire & 1)))
    return frontier


def values_of(frontier, count, width):
    held = held_after([(step.controls[0] >> 1, step.target) for step in frontier.steps], width)
    found = []
    for node in range(1, count + 1):
        found.append(0)
        for wire in frontier.value(2 * node).wires:
            found[-1] ^= held[wire] if wire >= 0 else 0
    return found


@pytest.mark.parametrize("seed", range(20))
def test_isolating_and_gathering_change_no_value(seed):
    rng = random.Random(seed)
    frontier = loaded(rows := sparse_rows(rng, 9, 10), 10)
    frontier.gather([2, 5, 7])
    for node in frontier.isolate([1, 2, 3, 4]):
        assert frontier.columns[frontier.value(2 * node).wire] == {node}
    assert values_of(frontier, 9, 10) == rows


def test_a_result_goes_onto_the_wires_that_always_come_with_it():
    frontier = loaded([0b001, 0b010, 0b100], 3)
    for node, wires in ((1, {0, -1, -2}), (2, {1, -2})):
        frontier.drop(node)
        frontier.put(node, Parity(frozenset(wires)))
    first, second = frontier.hosts_for([-1, -2])
    assert (frontier.columns[first], frontier.columns[second]) == ({1}, {1, 2})
    frontier.put(4, on(-1))
    assert frontier.hosts_for([-1]) is None and frontier.hosts_for([-1, -2]) is None
