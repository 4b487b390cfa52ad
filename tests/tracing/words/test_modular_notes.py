"""Each spelling of a modular step becomes calls of the outline, and the outline gives what Python does."""

import pytest

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.logic.calls import Affine, Euclid
from pennylane_tsaikuo.logic.nodes import CALL, evaluate, on_columns

P = 1000003


def reduced(a, b, c):
    total = a + b
    if total >= P:
        total -= P
    return total


def squaring(a, b, c):
    result, base = 1, 3
    for place in range(20):
        if a >> place & 1:
            result = result * base % P
        base = base * base % P
    return result


SPELLINGS = {
    "a sum": (lambda a, b, c: (a + b) % P, [Affine]),
    "a sum less the modulus": (reduced, [Affine]),
    "a difference plus the modulus": (lambda a, b, c: a - b if a >= b else a - b + P, [Affine]),
    "a negation": (lambda a, b, c: -a % P, [Affine]),
    "a negation that spares 0": (lambda a, b, c: P - a if a else 0, [Affine]),
    "a multiple under a condition": (lambda a, b, c: a * 7 % P if c else a, [Affine]),
    "a multiple by a power": (lambda a, b, c: a * pow(7, c, P) % P, [Affine]),
    "one of two multiples": (lambda a, b, c: a * 7 % P if c else a * 11 % P, [Affine]),
    "a sum under a condition": (lambda a, b, c: (a + 12) % P if c else a, [Affine]),
    "two steps": (lambda a, b, c: (a * 7 % P + 12) % P, [Affine]),
    "a power": (lambda a, b, c: pow(3, a, P), [Affine, Affine]),
    "a loop that squares": (squaring, [Affine, Affine]),
    "a power of two for a modulus": (lambda a, b, c: (a + b) % 2**20, []),
    "a choice that is no remainder": (lambda a, b, c: a + b - P if a + b > 3 * P // 2 else a + b, []),
}


def outline_of(function):
    return tsaikuo_oracle(function, domain={"a": range(P), "b": range(P)})._route.network.outline


def on_row(outline, bits):
    return int("".join(map(str, evaluate(outline.nodes, bits, outline.results, on_columns(1)))), 2)


@pytest.mark.parametrize(("function", "kinds"), SPELLINGS.values(), ids=SPELLINGS)
@pytest.mark.sweep(quick=5)
def test_a_spelling(function, kinds):
    outline = outline_of(function)
    assert [type(node.action) for node in (outline.nodes if outline else ()) if node.kind == CALL] == kinds
    rows = [(a, b, c) for a in (0, 1, 12, 654321, P - 12, P - 1) for b in (0, 1, 13, P - 1) for c in (0, 1)]
    for a, b, c in rows if outline else ():
        assert on_row(outline, list(map(int, f"{a:020b}{b:020b}{c}"))) == function(a, b, c)


@pytest.mark.slow
def test_an_inverse_is_euclid_and_a_scaling():
    outline = outline_of(lambda a, b: pow(a, -1, P) if a else 0)
    assert [type(node.action) for node in outline.nodes if node.kind == CALL][:2] == [Euclid, Affine]
    for a in (1, 2, 65536, P - 1):
        assert on_row(outline, list(map(int, f"{a:020b}{0:020b}"))) * a % P == 1
