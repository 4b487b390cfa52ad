"""What the methods for XOR and phase oracles share.

Between Hadamards on its outputs an XOR oracle is the sign of y1.f1 ^ y2.f2 ^ ..., so both kinds are sought
as signs of cubes. The outputs are the low bits of a cube, and each cube holds one of them.

With the output on bit 0, the sign of a.b.y is a Toffoli onto y:

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> oracle = tsaikuo_oracle("0001")
>>> from_signs(Problem(oracle.table, oracle.layout, "cnots"), [Gate(0b111, 0, 0)])
[Gate(S=6, R=0, I=1)]
"""

import random
from collections.abc import Iterable

from ...bits.columns import all_rows, bits_of
from ...bits.cubes import Cube
from ...bits.linear import Cnot
from ...circuits.circuit import Gate
from ...logic.table import cares
from ...lowering.objectives import weights
from ..cubes.completion import complete
from ..cubes.kronecker import sizes
from ..cubes.minimise import MAX_REWRITTEN, affordable, minimise
from ..cubes.rewriting import Esop, Term
from ..problem import Problem

_MAX_COMBINED_OUTPUTS = 24
_MAX_COMBINED_WIDTH = 12


def refusal(problem: Problem) -> str | None:
    """Why an XOR method cannot take the problem."""
    return None if problem.has_room_to_xor else "it needs a wire for each input and each output"


def output_wires(problem: Problem) -> int:
    """How many low bits are outputs."""
    return problem.width - problem.table.num_inputs


def functions(problem: Problem) -> list[tuple[int, int]]:
    """Each output's column and the rows that it cares about, the lowest bit first."""
    return list(zip(problem.table.columns, cares(problem.table)))[::-1]


def term_weights(problem: Problem) -> tuple[float, ...]:
    """What a cube of inputs costs, by its length."""
    return weights(problem.objective, problem.width, "sign")[bool(problem.layout) :]


def minimised(problem: Problem, outputs: Iterable[tuple[int, int]], rng: random.Random, steps: int) -> list[Term]:
    """A short ESOP for each output."""
    width, costs = problem.table.num_inputs, term_weights(problem)
    return [
        (cube, 1 << index)
        for index, (column, care) in enumerate(outputs)
        for cube in minimise(column, care, width, costs, rng, steps)
    ]


def shared(problem: Problem, terms: list[Term], rng: random.Random, steps: int) -> list[Term]:
    """The terms rewritten so that outputs share cubes."""
    costs = term_weights(problem)
    sharing = costs[0] if problem.objective == "gates" else 2 * weights(problem.objective, problem.width, "flip")[1]
    esop = Esop(terms, (1 << problem.table.num_inputs) - 1, costs, sharing)
    if len(esop.terms) <= MAX_REWRITTEN:
        esop.anneal(affordable(steps, len(esop.terms)), rng)
    return list(esop.terms.items())


def cheaper_basis(problem: Problem, rng: random.Random) -> tuple[list[Gate], list[tuple[int, int]]]:
    """Replaces outputs by XORs of outputs while that shortens them. Gives the gates to go round the result."""
    width = problem.table.num_inputs
    if not 1 < problem.table.num_outputs <= _MAX_COMBINED_OUTPUTS or width > _MAX_COMBINED_WIDTH:
        return [], functions(problem)
    columns = [complete(column, care, width, rng, 1) for column, care in functions(problem)]
    pairs = [
        (source, changed) for source in range(len(columns)) for changed in range(len(columns)) if source != changed
    ]
    additions: list[Cnot] = []
    for _ in range(2 * len(columns)):
        literals = sizes(columns + [columns[a] ^ columns[b] for a, b in pairs], width)[1].tolist()
        gains = [literals[changed] - after for (_, changed), after in zip(pairs, literals[len(columns) :])]
        if max(gains) <= 1:
            break
        source, changed = pairs[gains.index(max(gains))]
        columns[changed] ^= columns[source]
        additions.append((source, changed))
    if not additions:
        return [], functions(problem)
    frame = [Gate(1 << changed, 0, 1 << source) for source, changed in additions]
    return frame, [(column, all_rows(width)) for column in columns]


def as_signs(problem: Problem, terms: Iterable[Term]) -> list[Cube]:
    """One cube for each output of each term."""
    below = output_wires(problem)
    return [
        (ones << below | (1 << output if below else 0), zeros << below)
        for (ones, zeros), outputs in terms
        for output in bits_of(outputs)
    ]


def from_signs(problem: Problem, gates: Iterable[Gate]) -> list[Gate]:
    """The oracle's own gates for a circuit of signs: the Hadamards are taken off again."""
    outputs = (1 << output_wires(problem)) - 1
    result = [
        Gate(ones & ~outputs | target, zeros, ones & outputs) if ones & outputs else Gate(ones, zeros, target)
        for ones, zeros, target in gates
    ]
    return result + moves_to_layout(problem)


def moves_to_layout(problem: Problem) -> list[Gate]:
    """CNOTs that bring the outputs up from the last wires, where the layout has them before garbage."""
    gates = []
    if layout := problem.layout:
        for source, wire in enumerate(layout.outputs, problem.table.num_inputs):
            if source != wire:
                gates += move_wire(1 << (problem.width - 1 - source), 1 << (problem.width - 1 - wire))
    return gates


def move_wire(source: int, destination: int) -> list[Gate]:
    """Two CNOTs that put a value on another wire, and leave garbage where it was."""
    return [Gate(destination, 0, source), Gate(source, 0, destination)]
