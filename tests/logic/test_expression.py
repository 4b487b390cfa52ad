"""The parser of formulas, against Python's own."""

import random
import re

import pytest
from networks import results

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.logic.expression import build_expression


class Flag(int):
    """A bool whose `~` is `not`."""

    def __invert__(self):
        return Flag(not self)


def random_formula(rng, depth):
    if not depth:
        return rng.choice(["a", "b", "c", "d", "~a", "~~b", "1", "False"])
    first, second = (random_formula(rng, rng.randrange(depth)) for _ in range(2))
    shapes = ["{} & {}", "{} | {}", "{} ^ {}", "{} and {}", "{} or {}", "({}) & {}", "(not {} or {})"]
    return rng.choice(shapes).format(first, second)


@pytest.mark.parametrize("seed", range(25))
def test_precedence_is_pythons(seed):
    text = random_formula(random.Random(seed), 6)
    _, builder, literal = build_expression(text, "a b c d")
    for row in range(16):
        values = {name: Flag(row >> bit & 1) for name, bit in zip("dcba", range(4))}
        wanted = eval(text.replace("~~", ""), values)
        assert results(builder.nodes, 4, [literal], row) == [wanted], text


@pytest.mark.parametrize(
    ("text", "variables", "names"),
    [
        ("x10 & x2 & x1", None, ["x1", "x2", "x10"]),
        ("b & a", "b, a, unused", ["b", "a", "unused"]),
        ("true", ("p",), ["p"]),
    ],
)
def test_the_order_of_the_variables(text, variables, names):
    assert build_expression(text, variables)[0] == names


@pytest.mark.parametrize(
    ("text", "variables", "message"),
    [
        ("a &", None, "Add a name or a constant"),
        ("(a & b", None, "Add the closing `)`"),
        ("a & b)", None, "at character 6"),
        ("a b", None, "Write one of & | ^ and or ) there"),
        ("a & 2", None, "Write a name, 0, 1"),
        ("a & not b", None, "put brackets round `not ...`"),
        ("(" * 201 + "a" + ")" * 201, None, "nests deeper"),
        ("a & b", ["a"], "uses ['b']"),
        ("a", ["a", "a"], "Give distinct identifiers"),
        ("a", {"a"}, "has no order"),
        ("1", None, "has no variable"),
        (b"a", None, "must be a string"),
    ],
    ids=range(12),
)
def test_refusals(text, variables, message):
    with pytest.raises(TsaiKuoError, match=re.escape(message)):
        build_expression(text, variables)


def test_a_long_chain_needs_no_recursion():
    names, builder, _ = build_expression(" ^ ".join(f"x{k}" for k in range(3000)), None)
    assert len(builder.nodes) == 2 * len(names)
