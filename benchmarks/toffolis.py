"""Toffolis, with an AND that a measurement undoes as free: beside Qualtran's blocks, and at cryptographic sizes."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from statistics import geometric_mean
from typing import Any, NamedTuple

from pennylane_tsaikuo import tsaikuo_oracle

from .measure import measure, print_header, print_row

_PRIMES = {24: 13_466_917, 64: 2**64 - 59, 128: 2**128 - 159, 256: 2**256 - 2**224 + 2**192 + 2**96 - 1}


class _Case(NamedTuple):
    name: str
    bloq: Any
    function: Callable[..., Any]
    options: dict[str, Any]


def _cases(seed: int) -> Iterator[_Case]:
    """None of these blocks leaves junk, so both sides do the same."""
    from qualtran import QMontgomeryUInt, QUInt
    from qualtran.bloqs import arithmetic, basic_gates, data_loading, mod_arithmetic
    from qualtran.bloqs.arithmetic.comparison import LinearDepthGreaterThan
    from qualtran.bloqs.cryptography.rsa import ModExp

    rng, n, p = random.Random(seed), 24, _PRIMES[24]
    k, word, table = rng.randrange(p // 2, p) | 1, QUInt(n), [rng.getrandbits(12) for _ in range(512)]
    both, residue = {"a": n, "b": n}, {"domain": range(p), "preserve": 0}
    yield _Case("a + b", arithmetic.Add(word), lambda a, b: (a + b) % 2**n, {"bits": n, "preserve": ["a"]})
    yield _Case("x + k", arithmetic.AddK(word, k), lambda x: (x + k) % 2**n, {"bits": n, "preserve": 0})
    yield _Case(
        "a + b if c",
        arithmetic.CAdd(word),
        lambda c, a, b: (a + b) % 2**n if c else b,
        {"bits": both, "preserve": ["c", "a"]},
    )
    yield _Case("a > b", LinearDepthGreaterThan(n, signed=False), lambda a, b: a > b, {"bits": n})
    yield _Case(
        "swap if c", basic_gates.CSwap(n), lambda c, a, b: (b, a) if c else (a, b), {"bits": both, "preserve": ["c"]}
    )
    yield _Case("(a + b) % p", mod_arithmetic.ModAdd(n, p), lambda a, b: (a + b) % p, residue | {"preserve": ["a"]})
    yield _Case("(x + k) % p", mod_arithmetic.ModAddK(n, p, k), lambda x: (x + k) % p, residue)
    yield _Case("-x % p", mod_arithmetic.ModNeg(QMontgomeryUInt(n), p), lambda x: -x % p, residue)
    yield _Case(
        "x * k % p if c",
        mod_arithmetic.CModMulK(word, k, p),
        lambda c, x: x * k % p if c else x,
        {"domain": {"x": range(p)}, "preserve": ["c"]},
    )
    yield _Case("pow(5, e, p)", ModExp(5, p, 2 * n, n), lambda e: pow(5, e, p), {"bits": 2 * n, "xor": False})
    bloq = data_loading.QROM.build_from_data(table, target_bitsizes=(12,))
    yield _Case("a table of 512 entries", bloq, lambda i: table[i], {"bits": 9, "xor": False})


def against_qualtran(seed: int) -> None:
    """Ours gets as many qubits as the block has. Qualtran's figures are its own estimates."""
    if not find_spec("qualtran"):
        print("\nQualtran is not installed.")
        return
    from qualtran.resource_counting import QECGatesCost, QubitCount, get_cost_value

    print_header("Toffolis", "case", "Qualtran's block", "qubits", "its Toffolis", "ours", "ratio", "ours, s")
    ratios = []
    for name, bloq, function, options in _cases(seed):
        qubits = int(get_cost_value(bloq, QubitCount()))
        theirs = int(get_cost_value(bloq, QECGatesCost()).total_t_and_ccz_count()["n_ccz"])
        ours, seconds, _ = measure(partial(_toffolis, function, options, qubits))
        ratios.append(ours / theirs)
        print_row(name, type(bloq).__name__, qubits, theirs, ours, ratios[-1], seconds)
    print(f"\nThe geometric mean is {geometric_mean(ratios):.2f}.")


def _toffolis(function: Callable[..., Any], options: dict[str, Any], qubits: int) -> int | None:
    oracle = tsaikuo_oracle(function, **options)
    return oracle.costs(qubits - oracle.num_wires).measured_toffolis


def modular_growth() -> None:
    """From the function to its checked costs, on three work wires a bit."""
    print_header("x * k % p in place", "bits", "qubits", "Toffolis", "CNOTs", "seconds", "peak MB")
    for bits in (64, 128, 256):
        figures, seconds, megabytes = measure(partial(_multiplier, _PRIMES[bits]))
        print_row(bits, *figures, seconds, megabytes)


def _multiplier(modulus: int) -> tuple[int, int | None, int]:
    factor = pow(3, 1001, modulus)
    oracle = tsaikuo_oracle(lambda x: x * factor % modulus, domain=range(modulus), preserve=0)
    costs = oracle.costs(3 * oracle.num_wires)
    return costs.qubits, costs.measured_toffolis, costs.cnots
