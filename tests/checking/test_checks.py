"""Each check can fail: a fault is planted behind it, and must come out as an error."""

import subprocess
import sys

import pytest
from reference import transformed

from pennylane_tsaikuo import TsaiKuoError, decompose_oracles, tsaikuo_oracle
from pennylane_tsaikuo.circuits.program import LOOSE, UNDO, Program
from pennylane_tsaikuo.compilation import entries
from pennylane_tsaikuo.routes.bodies import body, from_table, from_trace
from pennylane_tsaikuo.tracing.words import comparisons


def test_the_report_says_how_each_link_was_checked():
    hows = [
        [check.how for check in tsaikuo_oracle(function, **options).report.checked]
        for function, options in [
            (lambda x: x > 9, {"bits": 4}),
            (lambda x: x > 9, {"bits": 4, "method": "trace"}),
            (lambda a, b: a < b, {"bits": 32}),
            (lambda a, b: a < b, {"bits": 32, "effort": 0}),
        ]
    ]
    assert hows == [
        ["every input"] * 3,
        ["every input"] * 2 + ["proved"],
        ["sampled", "proved", "proved"],
        ["sampled", "sampled", "proved"],
    ]
    checked = tsaikuo_oracle(lambda x: x == 0xBADC0DE, bits=32).report.checked
    assert all(check.rows > 1 for check in checked) and "SAT solver" in str(checked)


def test_a_comparison_that_is_off_by_one(monkeypatch):
    right = comparisons.at_least
    monkeypatch.setattr(comparisons, "at_least", lambda bits, threshold: right(bits, threshold + (threshold < 2**39)))
    with pytest.raises(TsaiKuoError, match=r"x=123456789012\), the trace gives \[0\] and Python \[1\]"):
        tsaikuo_oracle(lambda x: 123456789012 <= x <= 123456789019, bits=40)


@pytest.mark.parametrize(
    ("function", "is_dropped"),
    [
        (lambda a, b: a < b, lambda index, step: index == 20),
        (lambda a, b: a + b == 2**32 + 12345, lambda index, step: not step.flags & LOOSE),
        (lambda a, b: a == b ^ 0x9E3779B9, lambda index, step: step.flags & UNDO and step.target == 65),
    ],
    ids=["a dropped gate", "a dropped gate that acts on one row in 2^32", "a missed uncomputation"],
)
def test_a_wrong_circuit(function, is_dropped, monkeypatch):
    tidied = entries.tidied

    def faulty(steps, own):
        program = tidied(steps, own)
        return Program(own, program.work, tuple(s for k, s in enumerate(program.steps) if not is_dropped(k, s)))

    monkeypatch.setattr(entries, "tidied", faulty)
    with pytest.raises(TsaiKuoError, match=r"is wrong on a=.*fault in pennylane_tsaikuo"):
        tsaikuo_oracle(function, bits=32).costs(work_wires=40)


WIDE = tsaikuo_oracle(lambda a, b: a < b, bits=20, effort=0)
TABLE = tsaikuo_oracle(lambda x: x * x % 251 // 32, bits=10, vectorized=True, effort=0)


@pytest.mark.parametrize("kind", ["cx", "p"])
@pytest.mark.parametrize(
    ("name", "to", "make"),
    [
        ("lower_program", "cnot", lambda: WIDE(wires=range(41))),
        ("lower", "cnot", lambda: TABLE(wires=range(13))),
        ("lower_to_controlled_u", "controlled_u", lambda: TABLE(wires=range(13))),
        ("lower_rotation", "cnot", lambda: tsaikuo_oracle(lambda x: x % 5, bits=12).phase(0.1, wires=range(12))),
    ],
)
def test_wrong_elementary_gates(name, to, make, kind, monkeypatch):
    module = from_trace if name == "lower_program" else from_table
    right = getattr(module, name)

    def faulty(*args):
        ops = list(right(*args))
        places = [index for index, op in enumerate(ops) if op[0] in (kind, "t" * (kind == "p"))]
        del ops[places[len(places) // 2]]
        return ops

    monkeypatch.setattr(module, name, faulty)
    body._remembered_gates.cache_clear()
    with pytest.raises(TsaiKuoError, match="lowered circuit failed its check"):
        transformed(decompose_oracles, [make()], to=to)


@pytest.mark.slow
def test_ctrl_c_in_the_solver_is_a_keyboard_interrupt():
    """Twice, in a process of its own. The question is to factor a prime, which takes the whole budget."""
    script = """
import os, signal, threading
from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.values.interface import Interface, Parameter
from pennylane_tsaikuo.logic.solver import Solver
from pennylane_tsaikuo.tracing.trace import trace

signal.signal(signal.SIGINT, signal.default_int_handler)  # A job in the background inherits it as ignored.
builder = Builder(64)
interface = Interface((Parameter("a", 32), Parameter("b", 32)))
[[literal]] = [field.bits for field in trace(lambda a, b: a * b == 2**61 - 1, interface, "f", builder).fields]
solver = Solver(builder.nodes, 64, needed=False)
solver.find(literal, 1)
for _ in range(2):
    try:
        threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
        while True:
            solver.find(literal, 2000)
    except KeyboardInterrupt:
        print("interrupted")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=100)
    assert (done.returncode, done.stdout.split()) == (0, ["interrupted"] * 2), done.stderr
