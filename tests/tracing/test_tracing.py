"""Traced Python means what Python means, or is refused with its line."""

import math
import random
import subprocess
import sys

import pytest
from programs import PROGRAMS, SBOX, pieces
from wide import assert_computes

from pennylane_tsaikuo import DONT_CARE, TsaiKuoError, tsaikuo_oracle
from pennylane_tsaikuo.tracing.words.word import from_bits


@pytest.mark.parametrize("function", PROGRAMS, ids=lambda function: function.__name__)
@pytest.mark.sweep(quick=2)
def test_ordinary_programs(function):
    width = 32 // function.__code__.co_argcount
    assert_computes(tsaikuo_oracle(function, bits=width, effort=0), function, width, count=200)


def generated_source(seed):
    """A function of two arguments, made of random statements and expressions."""
    rng = random.Random(seed)

    def number(depth):
        if not depth or rng.random() < 0.2:
            return rng.choice(["a", "b", "c", "c", "cells[1]", str(rng.randint(-9, 40)), "(a & 7)", "(b >> 5)"])
        x, y = number(depth - 1), number(depth - 1)
        return rng.choice(
            [
                *(f"({x} {sign} {y})" for sign in "++--&|^"),
                f"({x} * ({y} % 5 - 2))",
                f"({x} {rng.choice(['//', '%'])} {rng.choice([3, -4, 7, 8, f'({y} % 8 - 4 | 1)'])})",
                f"({x} {rng.choice(['<<', '>>'])} {rng.choice([1, 3, f'({y} & 3)'])})",
                f"{rng.choice(['-', '~', 'abs', 'int'])}({x})",
                f"{rng.choice(['min', 'max'])}({x}, {y})",
                f"({x} if {test(depth - 1)} else {y})",
                f"({x} {rng.choice(['and', 'or'])} {y})",
                f"cells[{x} % 6 - 3]",
                f"SBOX[{x} & 15]",
                f"({x}).{rng.choice(['bit_count', 'bit_length'])}()",
                f"sum(v for v in cells if {test(depth - 1)} or v > 3)",
                f"int({test(depth - 1)})",
            ]
        )

    def test(depth):
        x, y, sign = number(depth), number(depth), rng.choice(["<", "<=", "==", "!=", ">", ">="])
        return rng.choice([f"({x} {sign} {y})"] * 3 + [f"(not {x})", f"({x} in (0, 3, {y}))", f"(-2 < {x} {sign} {y})"])

    def block(depth, in_loop):
        lines = []
        for _ in range(rng.randint(1, 3)):
            kind = rng.randrange(8 if depth else 4)
            if kind < 2:
                lines.append(f"{rng.choice('abc')} {rng.choice(['=', '+=', '-=', '^='])} {number(2)}")
            elif kind == 2:
                lines.append(rng.choice([f"cells[{number(1)} % 3] = {number(1)}", f"cells.append({number(1)})"]))
            elif kind == 3:
                leave = rng.choice([f"return {number(1)}", *["break", "continue"] * in_loop])
                lines += [f"if {test(1)}:", f"    {leave}"]
            elif kind < 7:
                lines += [f"if {test(1)}:", *block(depth - 1, in_loop), "else:", *block(depth - 1, in_loop)]
            else:
                lines += [f"for _ in range({rng.choice([2, 'b & 1'])}):", *block(depth - 1, True)]
        return ["    " + line for line in lines]

    return "\n".join(["def f(a, b):", "    c, cells = 1, [a, 5, b]", *block(2, False), f"    return {number(2)} + c"])


def check_generated(seed, folder):
    path = folder / f"generated_{seed}.py"
    path.write_text(generated_source(seed))
    names = {"SBOX": SBOX}
    exec(compile(path.read_text(), str(path), "exec"), names)
    oracle = tsaikuo_oracle(names["f"], bits=7, method="trace", returns="signed", effort=0)
    assert_computes(oracle, names["f"], 7, work=3000 * (seed % 2) or None)


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.sweep(quick=2)
def test_generated_programs(seed, tmp_path):
    check_generated(seed, tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "lambda a, b: (a * 3 + b) % 1000",
        "lambda a, b: a - b if a > b and b > 5 else max(a, b, 7)",
        "lambda a, b: sum(SBOX[d] for d in pieces(a, 4, 4)) + math.isqrt(b >> 10) + int(b > a)",
        "lambda a, b: all(a >> k & 1 != b >> k & 1 for k in range(16)) or isinstance(a, int) and a == 5",
    ],
)
@pytest.mark.sweep(quick=1)
def test_functions_without_source(text):
    function = eval(text, {"SBOX": SBOX, "pieces": pieces, "math": math})
    assert_computes(tsaikuo_oracle(function, bits=16, effort=0), function, 16, extra=[[0xFF00, 0x00FF], [5, 9]])


def test_a_file_that_has_changed_is_not_believed(tmp_path):
    path, names = tmp_path / "edited.py", {}
    exec(compile("def f(x):\n    return x == 123456789\n", str(path), "exec"), names)
    path.write_text("def f(x):\n    return x == 987654321\n")
    oracle = tsaikuo_oracle(names["f"], bits=32)
    assert (oracle(123456789), oracle(987654321)) == (True, False)


def test_two_lambdas_on_one_line():
    low, high = (tsaikuo_oracle(f, bits=32) for f in (lambda x: x < 99, lambda x: x > 99))
    assert (low(5), high(5), low(500), high(500)) == (True, False, False, True)


CALLS = []


def test_tracing_leaves_no_trace(capsys):
    def noisy(x):
        print("called")
        CALLS.append(x)
        return x * x > 90

    oracle = tsaikuo_oracle(noisy, bits=4)
    before = list(CALLS), capsys.readouterr(), sys.getrecursionlimit()
    assert oracle.report.trace == "used"
    assert (CALLS, capsys.readouterr().out, sys.getrecursionlimit()) == (before[0], "", before[2])


def test_dont_cares_read_zero():
    oracle = tsaikuo_oracle(lambda x: (x >> 30, 1) if x & 1 else DONT_CARE, bits=32)
    assert (oracle(2**31 + 1), oracle(2**31)) == ((2, 1), (0, 0))


def collatz(x):
    while x > 1:
        x = x // 2 if x % 2 == 0 else 3 * x + 1
    return x


def swallowing(x):
    try:
        return int(math.sin(x + 1))
    except Exception:
        return 0


def forgets_to_return(x):
    if x != 0xDEADBEEF:
        return 1


def raises_once(x):
    if x * 3 + 1 == 3 * 0xC0FFEE + 1:
        raise ValueError(f"bad {x}")
    return x & 1


def endless_recursion(x):
    return endless_recursion(x + 1) if x else 0


def in_set_order(x):
    return [*set(pieces(x, 4, 3))][0]  # noqa: RUF015


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda x: "7" in str([x]), {}, r"line \d+ of .*test_tracing.py.*str cannot be traced.*32 bits"),
        (swallowing, {}, r"math.sin\(x \+ 1\).*sin cannot be traced"),
        (lambda x: hash(x) & 1, {}, "hash cannot be traced"),
        (lambda x: x is x + 0, {}, "Write =="),
        (lambda x: 0.1 * x > 5000, {}, "rounded float"),
        (lambda x: x / 3 < 7.1, {}, "rounded float"),
        (collatz, {}, r"while x > 1.*Bound it"),
        (endless_recursion, {}, "loop of fixed length"),
        (lambda x: sum(range(x)), {}, "limit of 20,000"),
        (lambda x: 1 << x, {}, "limit of 32,832 bits"),
        (in_set_order, {}, "order depends on the input"),
        (forgets_to_return, {}, r"x=3735928559\) returned None"),
        (raises_once, {}, r"x=12648430\) raised ValueError.*line"),
        (lambda x: 5 // (x ^ 77777), {}, r"x=77777\) raised ZeroDivisionError"),
        (lambda x: SBOX[(x == 99999) * 16], {}, r"x=99999\) raised IndexError"),
        (lambda x: (x ^ 424242) - 1, {}, r'x=424242\) returned -1.*returns="signed"'),
        (lambda x: 1 + (x == 31337), {"out_bits": 1}, r"x=31337\) returned 2.*raise out_bits"),
        (lambda x: x * x % 2**32, {"preserve": 0}, "invertible by its steps"),
        (lambda x: x & 1, {"method": "esop"}, "needs a table"),
        (lambda x: random.getrandbits(8) ^ x, {}, "same result on every call"),
        (lambda x: random.randrange(x & 7) if x & 7 else 0, {}, "Draw them before the function"),
        (eval("lambda x: len([k for k in range(32) if x >> k & 1])"), {}, "no source, and more than 1,024 paths"),
    ],
)
@pytest.mark.sweep(quick=8)
def test_refusals(function, options, message):
    with pytest.raises(TsaiKuoError, match=message):
        tsaikuo_oracle(function, bits=32, **options)


def test_a_narrower_out_bits_is_proved():
    assert tsaikuo_oracle(lambda a, b: (a | b) - (a & b), bits=16, out_bits=16)(5, 6) == 3


def test_a_trace_that_fails_is_dropped_beside_a_table():
    oracle = tsaikuo_oracle(lambda x: [*{x & 3, x >> 2}][0], bits=4)  # noqa: RUF015
    assert_computes(oracle, lambda x: oracle.table[x], 4, work=4)
    assert "order depends on the input" in oracle.report.trace and "The trace was dropped" in str(oracle.report)


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
@pytest.mark.slow
def test_limits_refuse_under_a_memory_cap():
    script = """
import resource
from pennylane_tsaikuo import TsaiKuoError, tsaikuo_oracle
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 2**30,) * 2)
def growing(x):
    for _ in range(99):
        x = x * x
    return x
for function, bits in [(lambda x: (1,) * 5000, 16), (lambda x: 1 << 10**6, 16), (lambda x: x, 10**9),
                       (lambda a, b: a * b, 8000), (lambda x: x**10**9, 32), (growing, 32)]:
    try:
        tsaikuo_oracle(function, bits=bits)
    except TsaiKuoError as error:
        print("limit" in str(error))
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert result.stdout.split() == ["True"] * 6


def test_an_error_names_none_of_our_classes(monkeypatch):
    monkeypatch.setattr("pennylane_tsaikuo.tracing.words.comparisons.at_least", lambda bits, _: len(from_bits(bits)))
    with pytest.raises(TsaiKuoError, match="object of type 'traced value' has no len"):
        tsaikuo_oracle(lambda x: x > 12345, bits=32)
