"""Method "esop": one gate for each cube of a short ESOP.

Round 0 is a bare pseudo-Kronecker expansion. Later rounds rewrite the cubes, take a cheaper basis of the
outputs, and make a cube once for all the outputs that share it.

An ESOP is an XOR of cubes (Fazel, Thornton and Rice 2007). a or b is two of them:

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> print(tsaikuo_oracle(lambda a, b: a or b, method="esop").circuit)
T(000,110,001)
T(000,000,001)
"""

from collections import defaultdict

from ...bits.columns import bits_of
from ...circuits.circuit import Gate
from ...limits import check_gate_count
from ..cubes.completion import complete
from ..cubes.kronecker import expand
from ..cubes.rewriting import Term
from ..problem import Attempt, Candidate, Method, Problem
from . import xor_form

_MAX_SEARCHED_BITS = 1 << 18


def run(problem: Problem, attempt: Attempt) -> list[Candidate]:
    """XOR and phase oracles. O(3^m) for each output in round 0."""
    if attempt.round == 0:
        return [Candidate(_expanded(problem))]
    rng = attempt.rng()
    steps = max(24 * attempt.round**2 // problem.table.num_outputs, 2)
    frame, outputs = xor_form.cheaper_basis(problem, rng) if attempt.number % 2 else ([], xor_form.functions(problem))
    terms = xor_form.minimised(problem, outputs, rng, steps)
    forms = [[Gate(*cube, 0) for cube in xor_form.as_signs(problem, terms)]]
    if len(outputs) > 1:
        terms = xor_form.shared(problem, terms, rng, 16 * attempt.round**2)
        forms.append(_fanned_out(problem, terms))
    return [Candidate(xor_form.from_signs(problem, frame + gates + frame[::-1])) for gates in forms]


def _expanded(problem: Problem) -> list[Gate]:
    width, below = problem.table.num_inputs, xor_form.output_wires(problem)
    gates: list[Gate] = []
    for index, (column, care) in reversed(list(enumerate(xor_form.functions(problem)))):
        cubes, target = expand(complete(column, care, width), width), 1 << index if below else 0
        check_gate_count(len(gates) + len(cubes))
        gates += [Gate(ones << below, zeros << below, target) for ones, zeros in cubes]
    return gates + xor_form.moves_to_layout(problem)


def _fanned_out(problem: Problem, terms: list[Term]) -> list[Gate]:
    """Cubes with the same outputs go onto one of them, between CNOTs to the others."""
    groups: dict[int, list[Term]] = defaultdict(list)
    for term in terms:
        groups[term[1]].append(term)
    costs = xor_form.term_weights(problem)
    gates = []
    for outputs, group in sorted(groups.items(), key=lambda item: (item[0].bit_count(), item[0])):
        first, *others = (1 << output for output in bits_of(outputs))
        fan = []
        if sum(costs[(ones | zeros).bit_count()] for (ones, zeros), _ in group) > 2 * costs[1]:
            fan, group = [Gate(other, 0, first) for other in others], [(cube, first) for cube, _ in group]
        gates += [*fan, *(Gate(*cube, 0) for cube in xor_form.as_signs(problem, group)), *fan[::-1]]
    return gates


def _attempts(problem: Problem, round: int) -> int:
    if round == 0:
        return 1
    bits = len(problem.table) * problem.table.num_outputs
    return 0 if bits > _MAX_SEARCHED_BITS * round**2 else round * (1 if bits > 1 << 13 else 2)


METHOD = Method(run, _attempts, xor_form.refusal)
