"""The share of the time to a circuit that goes to checking it."""

import random
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import pennylane as qml

from pennylane_tsaikuo import decompose_oracles, tsaikuo_oracle
from pennylane_tsaikuo.checking import program_to_flips, python_to_network
from pennylane_tsaikuo.compilation import compiler
from pennylane_tsaikuo.quantum import emitting
from pennylane_tsaikuo.routes.bodies import from_trace

from .measure import measure, print_header, print_row
from .wide_cases import generated

# `program_to_flips` makes the gates that it checks, so its time is an upper bound.
_LINKS: dict[str, list[tuple[Any, str]]] = {
    "Python": [(python_to_network._Comparison, "__init__"), (python_to_network._Comparison, "of")],
    "network": [(compiler, "check_program")],
    "gates": [
        (from_trace, "check_by_parts"),
        (program_to_flips, "flips_of"),
        (emitting, "check_flips"),
        (emitting, "check_rotations"),
    ],
}
_TARGETS = ("cnot", "clifford_t")


def share(seed: int) -> None:
    """From the function to PennyLane's gates for a phase oracle, on the least work wires and as many more as inputs."""
    print_header("Checks", "case", "effort", "to", "seconds", *(f"against {link}" for link in _LINKS), "share")
    for effort in (1, 0):
        whole = checks = 0.0
        for name, function, bits in _cases(seed):
            for to in _TARGETS:
                spent, seconds, _ = measure(partial(_timed, function, bits, effort, to), warm_up=_warm_up)
                print_row(name, effort, to, seconds, *(spent[link] for link in _LINKS), spent.total() / seconds)
                whole, checks = whole + seconds, checks + spent.total()
        print_row("all", effort, "", whole, *[""] * len(_LINKS), checks / whole)


def _cases(seed: int) -> list[tuple[str, Callable[..., bool], int]]:
    rng = random.Random(seed)
    key, first, second = rng.getrandbits(64), rng.getrandbits(32) | 1, rng.getrandbits(32) | 1

    def mixed(x: int) -> int:
        state = (x ^ x >> 16) * first % 2**32
        state = ((state ^ state >> 13) * second + x) % 2**32
        return state ^ state >> 15

    digest = mixed(key % 2**32)
    rare = [("x == K, 64 bits", lambda x: x == key, 64), ("hash(x) == K, 32 bits", lambda x: mixed(x) == digest, 32)]
    return [*rare, *((case.name, case.function, case.bits) for case in generated(seed))]


def _warm_up() -> None:
    """The first trace of a process imports and builds what all later ones use."""
    _gates(lambda a, b: a - b == 77, 12, 0, "cnot")


def _gates(function: Callable[..., bool], bits: int, effort: int, to: str) -> None:
    oracle = tsaikuo_oracle(function, bits=bits, effort=effort, method="trace")
    inputs = oracle.num_wires - 1
    least = oracle.phase(wires=range(inputs)).hyperparameters["circuit"].least
    op = oracle.phase(wires=range(inputs), work_wires=range(inputs, 2 * inputs + least), work_wire_type="zeroed")
    decompose_oracles(qml.tape.QuantumScript([op]), to=to)


def _timed(function: Callable[..., bool], bits: int, effort: int, to: str) -> Counter[str]:
    spent: Any = Counter(dict.fromkeys(_LINKS, 0.0))

    def timed(link: str, check: Callable[..., Any]) -> Callable[..., Any]:
        def run(*args: Any, **kwargs: Any) -> Any:
            start = time.perf_counter()
            result = check(*args, **kwargs)
            spent[link] += time.perf_counter() - start
            return result

        return run

    for link, checks in _LINKS.items():
        for owner, name in checks:
            setattr(owner, name, timed(link, getattr(owner, name)))
    _gates(function, bits, effort, to)
    return spent
