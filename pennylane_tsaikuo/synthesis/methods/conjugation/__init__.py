"""Method "conjugation": changes the inputs in place so that the function has a shorter ESOP.

After b ^= a an equality is one gate, and a comparison a chain of them. Half the attempts begin with a linear
change found from the table, which works at any width. All then look for Toffolis on the cubes. Each weighs
cubes a little differently, since what a cube really costs depends on its neighbours.

Equality of two numbers of two bits:

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> print(tsaikuo_oracle(lambda a, b: a == b, bits=2, method="conjugation").circuit)
T(00100,00000,10000)
T(00010,00000,01000)
T(00000,11000,00001)
T(00010,00000,01000)
T(00100,00000,10000)
"""

from ....bits.linear import Cnot
from ....circuits.circuit import Gate
from ....lowering.objectives import weights
from ...cubes.conjugating import MAX_CONJUGATED, MAX_CONJUGATED_WIDTH, Conjugator
from ...problem import Attempt, Candidate, Method, Problem
from .. import xor_form
from .linearising import linearised

_MAX_BITS = 1 << 24
_NARROW_BITS = 1 << 14
_BLOCK_BYTES = 32
_MAX_DISTINCT_BLOCKS = 1000
_MAX_WIDE_OUTPUTS = 32


def run(problem: Problem, attempt: Attempt) -> list[Candidate]:
    """XOR and phase oracles. Where the ESOP stays long, the attempt gives nothing."""
    if attempt.round and any(map(_looks_random, problem.table.columns)):
        return []
    rng = attempt.rng()
    m, below = problem.table.num_inputs, xor_form.output_wires(problem)
    frame, outputs = (
        xor_form.cheaper_basis(problem, rng) if attempt.number % 4 > 1 else ([], xor_form.functions(problem))
    )
    cnots: list[Cnot] = []
    if attempt.number % 2 == 0:
        cnots, outputs = linearised(outputs, m, rng.choice([0.05, 0.2, 0.5]) if attempt.number else 0.2)
        frame += [Gate(1 << (control + below), 0, 1 << (target + below)) for control, target in cnots]
    terms = xor_form.minimised(problem, outputs, rng, 6 * attempt.round if attempt.number % 8 < 4 else 0)
    if len(outputs) > 1 and attempt.number % 3 == 2:
        terms = xor_form.shared(problem, terms, rng, 8)
    cubes = xor_form.as_signs(problem, terms)
    signs = [Gate(*cube, 0) for cube in cubes]
    forms = [signs] if (cnots and len(cubes) <= MAX_CONJUGATED) or not attempt.round else []
    if len(cubes) <= MAX_CONJUGATED and 2 < problem.width <= MAX_CONJUGATED_WIDTH:
        discount = rng.choice([1.0, 1.0, 0.75, 0.5]) if problem.objective == "cnots" else 1.0
        conjugator = Conjugator(
            free=(len(problem.table) - 1) << below,
            cube_weights=[weight * discount for weight in weights(problem.objective, problem.width, "sign")],
            gate_weights=weights(problem.objective, problem.width, "flip"),
            rng=rng,
            noise=0.6 * min(attempt.number, 1),
            # Stopping early leaves a core that is still one cheap parity network.
            moves_left=rng.randint(1, 4) if attempt.number % 5 == 4 else 60,
        )
        if (conjugated := conjugator.gates(cubes)) != signs:
            forms.append(conjugated)
    return [Candidate(xor_form.from_signs(problem, frame + gates + frame[::-1])) for gates in forms]


def _looks_random(column: int) -> bool:
    """A function with a short circuit tends to repeat its blocks of rows, and this is far quicker to see."""
    data = column.to_bytes(-(-column.bit_length() // 8), "little")
    return (
        len({data[start : start + _BLOCK_BYTES] for start in range(0, len(data), _BLOCK_BYTES)}) > _MAX_DISTINCT_BLOCKS
    )


def _attempts(problem: Problem, round: int) -> int:
    bits = len(problem.table) * problem.table.num_outputs
    if bits > _NARROW_BITS:
        return 2 * round * (bits <= _MAX_BITS) if problem.table.num_outputs <= _MAX_WIDE_OUTPUTS else 0
    return round**2 * (16 if bits <= 1 << 11 else 10 if bits <= 1 << 13 else 4)


METHOD = Method(run, _attempts, xor_form.refusal)
