"""Compares elementary gates with the table's circuit or rotation that they were lowered from.

On few wires the gates are run on one generic state, which tests every input at once. A few long gates are proved by
their paths. Otherwise they are run on sampled basis states, half of them chosen so that some gate acts. The outputs
of an XOR oracle start as |+> or |->, since between its Hadamards those stay apart. Amplitudes are compared with the
global phase. Gates that none of these can follow are refused.
"""

import cmath
import random
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import reduce

import numpy as np

from ..bits.columns import bits_of, unpack, variable
from ..circuits.circuit import Circuit, Gate, Rotation
from ..circuits.conversion import steps_of
from ..circuits.elementary import Op, on_each, run
from ..circuits.program import Program
from ..circuits.simulator import EveryState, Run
from ..errors import TsaiKuoError, internal_fault
from ..logic.nodes import on_columns
from ..logic.samples import columns_of, neighbours, rows_of, sample_rows
from ..lowering.strategies.uncompute_pairs import hadamard_view
from ..values.registers import Register
from .established import EVERY_INPUT, PROVED, SAMPLED, Check, wrong_gates
from .parts.diagrams import TooLarge
from .parts.product_states import ProductState, TooEntangled
from .parts.wide_gates import action_of

# Amplitudes times gates that a run on a whole state may take.
_DENSE_BUDGET = 1 << 23
_LAST_RESORT_BUDGET = 1 << 30
# Gates times rows that the samples may take, on a number of rows between these two.
_SAMPLED_GATES = 100_000
_MIN_ROWS, _MAX_ROWS = 2, 32
_TRIED_ROWS = 256
_EXHAUSTIVE_BITS = 1 << 30
_MAX_GATES_BY_PATHS = 2
_AMPLITUDES_PER_GATE, _FREE_AMPLITUDES = 24, 100_000
_PATIENCE = 8
_TOLERANCE = 1e-6
_ANGLE = 0.7390851

Expected = Callable[[random.Random, int], tuple[list[int], list[int], complex]]
"""Draws one start, and gives its bits, the bits at the end, and the amplitude."""


def check_circuit(ops: Sequence[Op], circuit: Circuit, zeroed: int) -> Check:
    """Raises if the gates are not the circuit. Wires above its own are `zeroed`, and then in any state."""
    own, width = circuit.num_wires, _width(ops, circuit.num_wires)

    def whole(state: np.ndarray) -> np.ndarray:
        simulation = EveryState(width).run(circuit.gates)
        result = np.empty_like(state)
        result[simulation.images()] = state * (1 - 2.0 * unpack(simulation.sign, 1 << width))
        return result

    def sampled(turned: int, gates: Sequence[Gate]) -> Check:
        acting = _acting_rows(gates, own)

        def expected(rng: random.Random, number: int) -> tuple[list[int], list[int], complex]:
            cubes = [(row, ~row % (1 << own)) for row in acting[number // 2 :][:1] or acting]
            start = state = _start(rng, number, cubes, own, zeroed, width)
            sign = 1
            for ones, zeros, target in gates:
                if state & ones == ones and not state & zeros:
                    state, sign = state ^ target, sign if target else -sign
            return _bits(start, width), _bits(state, width), sign

        return _on_samples([*on_each("h", turned), *ops, *on_each("h", turned)], expected, own)

    def views() -> Check:
        if len(circuit.gates) <= _MAX_GATES_BY_PATHS:
            with suppress(TooLarge):
                return _by_paths(ops, circuit, zeroed, width)
        if view := hadamard_view(circuit.gates, own):
            with suppress(TooEntangled):
                return sampled(*view)
        return sampled(0, circuit.gates)

    return _checked(ops, own, zeroed, width, whole, views, 0.0)


def check_rotation(ops: Sequence[Op], rotation: Rotation, zeroed: int) -> Check:
    """The same for exp(i * angle * f), at one generic angle."""
    own, width = rotation.num_wires, _width(ops, rotation.num_wires)
    angle = generic_angle([weight for _, weight in rotation.terms])

    def expected(rng: random.Random, number: int) -> tuple[list[int], list[int], complex]:
        state = _start(rng, number, [cube for cube, _ in rotation.terms], own, zeroed, width)
        value = sum(weight for (ones, zeros), weight in rotation.terms if state & ones == ones and not state & zeros)
        return _bits(state, width), _bits(state, width), cmath.exp(1j * angle * value)

    def whole(state: np.ndarray) -> np.ndarray:
        return state * np.tile(np.exp(1j * angle * rotation.values()), 1 << width - own)

    return _checked(ops, own, zeroed, width, whole, lambda: _on_samples(ops, expected, own, angle), angle)


def generic_angle(weights: Sequence[float]) -> float:
    """An angle that is no neat share of a turn, and leaves the largest weight its precision."""
    return _ANGLE / max(max(map(abs, weights), default=1) / 1024, 1)


def check_rewritten(program: Program, circuit: Circuit) -> None:
    """Raises if flips on zeroed work wires are not the circuit: on every row, or else on those where its gates act."""
    own = circuit.num_wires
    source = Program(own, program.work, tuple(steps_of(circuit.gates, own)))
    if source.steps == program.steps:
        return
    if (len(source.steps) + len(program.steps)) << own <= _EXHAUSTIVE_BITS:
        start, count = [variable(bit, own) for bit in range(own)], 1 << own
    else:
        acting = _acting_rows(circuit.gates, own)
        near = (near for row in acting[:_MAX_ROWS] for near in neighbours(row, own))
        rows = [*acting, *near, *sample_rows((Register("", own),), _TRIED_ROWS)]
        start, count = columns_of(rows, own), len(rows)
    found, wanted = (Run(steps, start, on_columns(count)) for steps in (program, source))
    if (found.wires, found.sign) != (wanted.wires, wanted.sign):
        raise internal_fault("A circuit's Toffolis failed their check")


def _acting_rows(gates: Sequence[Gate], width: int) -> list[int]:
    """Starts that the circuit changes or negates, each found by running back from a state on which one gate acts."""
    rng = random.Random(width)
    if not gates:
        return []
    longest = max(range(len(gates)), key=lambda place: gates[place].controls.bit_count())
    places = sorted({longest, *rng.sample(range(len(gates)), min(len(gates), _TRIED_ROWS))}, reverse=True)
    rows = [(rng.getrandbits(width) | gates[place].S) & ~gates[place].R for place in places]
    columns, steps = columns_of(rows, width), steps_of(gates, width)
    back, starts = Run(Program(width, 0, ()), columns, on_columns(len(rows))), dict(zip(places, range(len(rows))))
    for place in range(places[0], -1, -1):
        back.apply(steps[place])
        if place in starts:
            # This row sets out only now.
            mask = 1 << starts[place]
            back.wires[:] = [held & ~mask | given & mask for held, given in zip(back.wires, columns)]
    run = Run(Program(width, 0, tuple(steps)), back.wires, on_columns(len(rows)))
    changed = reduce(int.__or__, map(int.__xor__, run.wires, back.wires), 0)
    # Where most rows are negated, it is the others that are rare.
    signed = run.sign ^ (1 << len(rows)) - 1 if any(not gate.controls and not gate.I for gate in gates) else run.sign
    found = [row for index, row in enumerate(rows_of(back.wires, len(rows))) if (changed | signed) >> index & 1]
    return rng.sample(found, len(found))


def _by_paths(ops: Sequence[Op], circuit: Circuit, zeroed: int, width: int) -> Check:
    own = circuit.num_wires
    turned, gates = hadamard_view(circuit.gates, own) or (0, circuit.gates)
    found = action_of([*on_each("h", turned), *ops, *on_each("h", turned)], width, range(own, own + zeroed))
    wanted = Run(Program(width, 0, tuple(steps_of(gates, width))), found.start[::-1], found.diagrams.algebra)
    if found.wires[::-1] != wanted.wires or found.phase[0] != wanted.sign or any(found.phase[1:]):
        raise wrong_gates()
    return Check(PROVED, 1 << own, "by its paths")


def _checked(
    ops: Sequence[Op],
    own: int,
    zeroed: int,
    width: int,
    whole: Callable[[np.ndarray], np.ndarray],
    sampled: Callable[[], Check],
    angle: float,
) -> Check:
    work = (len(ops) + 64) << width
    if work > _DENSE_BUDGET:
        with suppress(TooEntangled):
            return sampled()
    if work > _LAST_RESORT_BUDGET:
        raise TsaiKuoError(
            f"These {len(ops):,} elementary gates entangle too many of their {width} wires to be checked, so they are "
            'withheld. Use to="mcx" or to="temporary_and", or give zeroed work wires.'
        )
    state = np.random.default_rng(0).normal(size=(1 << width, 2)) @ [1, 1j]
    state[np.arange(1 << width) >> own & ((1 << min(zeroed, width)) - 1) != 0] = 0
    if not np.allclose(run(ops, state, angle), whole(state), rtol=0, atol=_TOLERANCE / 10):
        raise wrong_gates()
    return Check(EVERY_INPUT, 1 << own, "all at once, as one generic state")


def _on_samples(ops: Sequence[Op], expected: Expected, own: int, angle: float = 0.0) -> Check:
    rng = random.Random(own)
    rows = min(max(_SAMPLED_GATES // (len(ops) + own), _MIN_ROWS), _MAX_ROWS)
    spare: float = _AMPLITUDES_PER_GATE * len(ops) + _FREE_AMPLITUDES
    seen: set[object] = set()
    for number in range(rows):
        start, end, amplitude = expected(rng, number)
        # One row that the circuit changes, and one other, are worth a longer wait.
        state = ProductState(start, budget := spare * _PATIENCE if number < _MIN_ROWS else spare)
        try:
            state.run(ops, angle)
        except TooEntangled:
            if number < _MIN_ROWS:
                raise
            break
        outcome, spare = state.outcome(), spare - (budget - state.spare) * (number >= _MIN_ROWS - 1)
        if outcome is None or outcome[0] != end or abs(outcome[1] - amplitude) > _TOLERANCE:
            raise wrong_gates()
        seen.add(bytes(start))
    return Check(SAMPLED, len(seen), "basis states, with their phases")


def _start(rng: random.Random, number: int, cubes: Sequence[tuple[int, int]], own: int, zeroed: int, width: int) -> int:
    ones, zeros = rng.choice(cubes) if cubes and number % 2 else (0, 0)
    return (rng.getrandbits(width) | ones) & ~zeros & ~((1 << zeroed) - 1 << own)


def _bits(state: int, width: int) -> list[int]:
    bits = [0] * width
    for wire in bits_of(state):
        bits[wire] = 1
    return bits


def _width(ops: Sequence[Op], own: int) -> int:
    return max([own, *(max(wire, rest if kind == "cx" else 0) + 1 for kind, wire, rest in ops)])
