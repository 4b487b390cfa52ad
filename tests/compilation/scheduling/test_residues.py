"""Modular arithmetic in place, however it is spelt."""

import inspect
import itertools
import pickle
import random

import pennylane as qml
import pytest
from reference import count
from wide import assert_replaces, bits_of, gates_of, run_flips

from pennylane_tsaikuo import TsaiKuoError, tsaikuo_oracle


def spellings(p, k):
    """`c` is a flag, and `e` a short exponent. The last argument is replaced."""

    def by_subtracting(a, x):
        total = a + x
        if total >= p:
            total -= p
        return total

    def by_adding_back(a, x):
        x -= a
        return x + p if x < 0 else x

    def by_statement(c, x):
        if c:
            x = x * k % p
        return x

    def in_two_steps(a, x):
        x = (x + a) % p
        return x * k % p

    return {
        "constant": lambda x: (x + k) % p,
        "less a constant": lambda x: (x - k) % p,
        "from a constant": lambda x: (k - x) % p,
        "constant by a comparison": lambda x: x + k - p if x + k >= p else x + k,
        "constant by its own comparison": lambda x: x - (p - k) if x >= p - k else x + k,
        "sum": lambda a, x: (a + x) % p,
        "difference": lambda a, x: (x - a) % p,
        "other difference": lambda a, x: (a - x) % p,
        "sum by subtracting": by_subtracting,
        "difference by adding back": by_adding_back,
        "sum by a flag": lambda a, x: a + x - p * (a + x >= p),
        "sum by division": lambda a, x: a + x - (a + x) // p * p,
        "sum by divmod": lambda a, x: divmod(a + x, p)[1],
        "sum of a multiple": lambda a, x: (x + k * a) % p,
        "negation": lambda x: -x % p,
        "negation from p": lambda x: (p - x) % p,
        "negation by a test": lambda x: p - x if x else 0,
        "negation by equality": lambda x: 0 if x == 0 else p - x,
        "double": lambda x: (x << 1) % p,
        "half": lambda x: x * pow(2, -1, p) % p,
        "multiple": lambda x: k * x % p,
        "affine": lambda x: (k * x + 3) % p,
        "two steps": in_two_steps,
        "constant if": lambda c, x: (x + k) % p if c else x,
        "constant times a flag": lambda c, x: (x + c * k) % p,
        "sum if": lambda c, a, x: (a + x) % p if c else x,
        "sum times a flag": lambda c, a, x: (x + c * a) % p,
        "sum or difference": lambda c, a, x: (x + a) % p if c else (x - a) % p,
        "negation if": lambda c, x: -x % p if c else x,
        "negation by a sign": lambda c, x: (-x if c else x) % p,
        "multiple if": lambda c, x: x * k % p if c else x,
        "multiple unless": lambda c, x: x if c else x * k % p,
        "multiple by a statement": by_statement,
        "multiple by a power": lambda c, x: x * pow(k, c, p) % p,
        "multiple by a choice": lambda c, x: x * (k if c else 1) % p,
        "choice of a multiple": lambda c, x: (x * k if c else x) % p,
        "multiple by an exponent": lambda e, x: x * pow(k, e, p) % p,
        "multiple if odd": lambda a, x: x * k % p if a & 1 else x,
    }


NAMES = list(spellings(3, 2))


def made(name, p, k, **options):
    function = spellings(p, k)[name]
    names = list(inspect.signature(function).parameters)
    sizes = [{"c": 2, "e": 8}.get(given, p) for given in names]
    domain = {given: range(size) for given, size in zip(names, sizes)}
    oracle = tsaikuo_oracle(function, domain=domain, preserve=names[:-1], method="trace", effort=0, **options)
    return oracle, function, [(size - 1).bit_length() for size in sizes], sizes


@pytest.mark.parametrize(("p", "k"), [(13, 6), (21, 10), (31, 3), (17, 16)])
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.sweep(quick=7)
def test_on_every_input(name, p, k):
    oracle, function, widths, sizes = made(name, p, k)
    for work in (oracle.min_work_wires, oracle.min_work_wires + 3, 60):
        assert_replaces(oracle, function, widths, list(itertools.product(*map(range, sizes))), work)


@pytest.mark.parametrize(("p", "k"), [(2**31 - 1, 123456789), (1000003 * 1009, 65537)])
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.sweep(quick=2)
def test_on_a_wide_modulus(name, p, k):
    oracle, function, widths, sizes = made(name, p, k)
    rng, ends = random.Random(0), [0, 1, p - 1, p - k, p - k - 1, k, p // 2, p // 2 + 1]
    rows = [[rng.choice([rng.choice(ends), rng.randrange(p)]) % size for size in sizes] for _ in range(100)]
    assert oracle.min_work_wires <= 4 * widths[-1]
    assert_replaces(oracle, function, widths, rows, 4 * widths[-1])


@pytest.mark.parametrize("to", ["mcx", "cnot", "clifford_t"])
@pytest.mark.parametrize("name", ["sum", "negation if", "multiple if"])
@pytest.mark.sweep(quick=2)
def test_every_target_has_the_exact_phase(name, to):
    oracle, function, widths, sizes = made(name, 11, 7)
    assert_replaces(oracle, function, widths, list(itertools.product(*map(range, sizes)))[::7], to=to)


@pytest.mark.parametrize("p", [2039, 2**23 + 9])
def test_a_function_that_is_narrow_enough_for_a_table_gains_too(p):
    oracle = tsaikuo_oracle(lambda x: (x + 1234) % p, domain=range(p), preserve=0, effort=0)
    assert oracle.costs(30).measured_toffolis <= 3 * p.bit_length()
    rows = [[0], [p - 1235], [p - 1234], [p - 1]]
    assert_replaces(pickle.loads(pickle.dumps(oracle)), lambda x: (x + 1234) % p, [p.bit_length()], rows, 30)


def test_a_constant_sum_at_zero():
    oracle, function, widths, _ = made("constant", 2**31 - 1, 123456789)
    assert function(0) == 123456789
    assert_replaces(oracle, function, widths, [[0]])


@pytest.mark.parametrize("name", ["constant", "negation", "multiple"])
def test_controls_adjoints_and_powers(name):
    oracle, function, [width], _ = made(name, 23, 5)
    work = oracle.min_work_wires + 2

    def rows(pairs):
        return [bits_of(pair, [1, width]) + [0] * work for pair in pairs]

    pairs = list(itertools.product(range(2), range(23)))
    for wrap, starts, ends in (
        (lambda op: qml.ctrl(op, 0), pairs, [(c, function(x) if c else x) for c, x in pairs]),
        (qml.adjoint, [(c, function(x)) for c, x in pairs], pairs),
        (lambda op: qml.pow(op, 2), pairs, [(c, function(function(x))) for c, x in pairs]),
    ):
        assert run_flips(gates_of(oracle, work, wrap=wrap, first=1), rows(starts)) == (rows(ends), [0] * 46)


@pytest.mark.parametrize(
    "function",
    [
        lambda c, x: x * 10 % 21 if x < 21 else x,
        lambda c, x: x * 10 % 21 if c and x < 21 else x,
        lambda c, x: x if x >= 21 else (x + 8) % 21,
    ],
)
def test_codes_past_the_modulus_may_be_left_as_they_are(function):
    oracle = tsaikuo_oracle(function, bits={"x": 5}, preserve=["c"], method="trace", effort=0)
    assert_replaces(oracle, function, [1, 5], list(itertools.product(range(2), range(32))))


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (lambda x: (x + 5) % 1000003, {"bits": 20}),
        (lambda x: x * 1009 % (1009 * 1013), {"domain": range(1009 * 1013)}),
        (lambda x: x**3 % 1000037, {"domain": range(1000037)}),
    ],
)
def test_what_has_no_known_inverse_is_refused(function, options):
    with pytest.raises(TsaiKuoError, match="inverse="):
        tsaikuo_oracle(function, preserve=0, method="trace", **options)


def test_a_sum_costs_about_four_toffolis_a_bit():
    oracle, *_ = made("sum", 2**20 - 3, 1)
    ops = gates_of(oracle, 60)
    assert count(ops, "Toffoli") + count(ops, "TemporaryAND") == oracle.costs(60).measured_toffolis <= 4 * 20


def test_the_simulator_says_when_a_state_is_outside_the_domain():
    oracle, function, *_ = made("constant", 13, 6)

    @qml.qnode(qml.device("default.qubit"))
    def circuit(x):
        qml.BasisState(x, range(4))
        oracle(wires=range(4))
        return qml.probs(range(4))

    assert circuit(9)[function(9)] == 1
    with pytest.warns(UserWarning, match="within its domain"):
        assert min(sum(circuit(x)) for x in (13, 14, 15)) == 0
