"""Every kind of circuit behind the one interface, against the function's own matrix."""

import numpy as np
import pytest
from networks import unitary_of_steps
from reference import count_kind, unitary

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.oracle import route_of
from pennylane_tsaikuo.routes.route import Form

methods = pytest.mark.parametrize("method", ["esop", "trace", "auto"])
WORK = 2


def body_of(function, form, method, **options):
    oracle = tsaikuo_oracle(function, bits=2, method=method, effort=0, **options)
    return route_of(oracle).body(form, WORK)


def less(method):
    return body_of(lambda a, b: a < b, Form.ORACLE, method)


LESS = np.eye(32)[:, [state ^ (state >> 3 < state >> 1 & 3) for state in range(32)]]


def on_own_wires(matrix, own):
    """From a matrix in which position i is bit i, to one with the first wire on top and the work wires at 0."""
    states = [int(f"{state:0{own}b}"[::-1], 2) for state in range(2**own)]
    return matrix[np.ix_(states, states)]


@methods
def test_flips_and_toffolis(method):
    circuit = less(method).chosen(WORK, "mcx")
    for steps in (circuit.flips(), circuit.toffolis(WORK, 0)):
        assert np.array_equal(on_own_wires(unitary_of_steps(steps, 5 + WORK), 5), LESS)


@methods
@pytest.mark.parametrize("to", ["cnot", "clifford_t"])
@pytest.mark.sweep(quick=3)
def test_elementary_gates_and_their_count(method, to):
    circuit = less(method).chosen(WORK, to)
    found = circuit.lowered(WORK, 0, to)
    placed = {-1: -1} | dict(enumerate(found.positions))
    ops = [(kind, placed[wire], placed[by] if kind == "cx" else by) for kind, wire, by in found.ops]
    assert np.allclose(on_own_wires(unitary(ops, 5 + WORK), 5), LESS)
    assert to != "cnot" or circuit.count("cnots", WORK) == count_kind(ops)


@methods
def test_the_shuffle_of_a_controlled_sign(method):
    sources, signs = body_of(lambda a, b: a < b, Form.PHASE, method).controlled([0]).shuffle()
    assert sources is None
    assert signs.tolist() == [-1 if state >> 2 < state & 3 and state < 16 else 1 for state in range(32)]


@pytest.mark.parametrize("method", ["young", "trace", "auto"])
@pytest.mark.parametrize("power", [-1, 2])
def test_the_shuffle_of_a_power(method, power):
    body = body_of(lambda a, b: (a + b) % 4, Form.ORACLE, method, preserve="a").raised(power)
    assert body.shuffle().sources.tolist() == [4 * a + (b - power * a) % 4 for a in range(4) for b in range(4)]


@methods
def test_the_values_of_a_controlled_angle(method):
    body = body_of(lambda a, b: a * b, Form.ANGLE, method).controlled([1])
    assert np.allclose(body.values(), [0] * 16 + [a * b for a in range(4) for b in range(4)])


@methods
def test_bodies_are_values_whose_repr_tells_them_apart(method):
    body = less(method)
    others = body.controlled([0]), body.controlled([1]), body_of(lambda a, b: a > b, Form.ORACLE, method)
    assert (body, hash(body), repr(body)) == (less(method), hash(less(method)), repr(less(method)))
    assert len({repr(body), *map(repr, others)}) == 4
