"""Method "conjugation": changes the inputs in place so that the function has a shorter ESOP.

After b ^= a an equality is one gate, and a comparison a chain of them. Each attempt starts from another
ESOP and weighs cubes a little differently, since what a cube really costs depends on its neighbours.
"""

from ..circuit import Gate
from ..lowering.cost import weights
from . import xor_form
from .cubes.conjugating import MAX_CONJUGATED, MAX_CONJUGATED_WIDTH, Conjugator
from .problem import Attempt, Candidate, Method, Problem


def run(problem: Problem, attempt: Attempt) -> list[Candidate]:
    """XOR and phase oracles whose ESOP has up to a few hundred cubes."""
    rng = attempt.rng()
    frame, outputs = xor_form.cheaper_basis(problem, rng) if attempt.number % 2 else ([], xor_form.functions(problem))
    terms = xor_form.minimised(problem, outputs, rng, 6 * attempt.round if attempt.number % 4 < 2 else 0)
    if len(outputs) > 1 and attempt.number % 3 == 2:
        terms = xor_form.shared(problem, terms, rng, 8)
    cubes = xor_form.as_signs(problem, terms)
    if len(cubes) <= MAX_CONJUGATED and problem.width <= MAX_CONJUGATED_WIDTH and problem.width > 2:
        discount = rng.choice([1.0, 1.0, 0.75, 0.5]) if problem.objective == "cnots" else 1.0
        conjugator = Conjugator(
            free=(len(problem.table) - 1) << xor_form.output_wires(problem),
            cube_weights=[weight * discount for weight in weights(problem.objective, problem.width, "sign")],
            gate_weights=weights(problem.objective, problem.width, "flip"),
            rng=rng,
            noise=0.6 * min(attempt.number, 1),
        )
        gates = conjugator.gates(cubes)
    else:
        gates = [Gate(*cube, 0) for cube in cubes]
    return [Candidate(xor_form.from_signs(problem, frame + gates + frame[::-1]))]


def _attempts(problem: Problem, round: int) -> int:
    bits = len(problem.table) * problem.table.num_outputs
    return 0 if bits > 1 << 17 else round**2 * (8 if bits <= 1 << 12 else 3 if bits <= 1 << 14 else 1)


METHOD = Method(run, _attempts, xor_form.refusal)
