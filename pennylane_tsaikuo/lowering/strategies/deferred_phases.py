"""Lowers every stage as a flip, and pays for all the stray phases with one diagonal.

The diagonal may stand between any two stages. A phase gate on one wire costs no CNOT wherever it stands,
so every value that a wire ever holds is a free direction in which the diagonal can be moved. On four or
five wires these often span everything, and the diagonal vanishes.

O(stages * 2^width). Two Toffolis that read each other's targets would take 12 CNOTs apart:

>>> from pennylane_tsaikuo.circuits.circuit import Gate
>>> from pennylane_tsaikuo.lowering.strategies.uncompute_pairs import find_stages
>>> ops, in_flips = lower_deferred(find_stages([Gate(0b011, 0, 0b100), Gate(0b110, 0, 0b001)], 3), 3)
>>> count_cnots(ops), in_flips
(7, 6)
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ...bits.columns import Array, unpack
from ...bits.cubes import cover
from ...bits.spectra import walsh
from ...circuits.elementary import GLOBAL, Ops, count_cnots, run
from ..controls.cube_factoring import planner_for
from ..diagonals.parity_networks import network
from ..diagonals.phase_polynomials import spectrum_terms
from ..diagonals.reed_muller import MAX_SPARSIFIED_WIDTH, sparsify
from .stage_by_stage import flip_of, linear_gates
from .uncompute_pairs import Stage

MAX_DEFERRED_WIDTH = 12
_MAX_CUTS = 24
_NETWORKS_TRIED = 4
# Up to this width more cuts and networks are tried, since each is quick.
_NARROW = 6
_ZERO = 1e-9


def lower_deferred(stages: Sequence[Stage], width: int) -> tuple[Ops, int]:
    """The stages, exactly, and how many of the CNOTs are in the flips."""
    size = 1 << width
    steps: list[tuple[int, Ops]] = []
    states = [np.arange(size)]
    # The phase that each input has collected beyond what the circuit should give it.
    amplitudes = np.ones(size, complex)
    for wire, ops, acts in _steps(stages, width):
        if wire is None:
            amplitudes[acts[states[-1]] == 1] *= -1
            continue
        steps.append((wire, ops))
        states.append(states[-1] ^ acts[states[-1]] << wire)
        if len(ops) > 2:
            amplitudes *= run(ops, np.ones(size))[states[-1]]
    overall = float(np.angle(amplitudes[0]) / np.pi)
    quarters = np.round(np.angle(amplitudes[0] / amplitudes) * 2 / np.pi).astype(np.int64) % 4
    free = np.array([state >> wire & 1 for (wire, _), state in zip(steps, states[1:])])
    options = sorted(_options(quarters, free, states), key=lambda option: _weight(option[1]))
    networks = [
        (network(spectrum_terms(spectrum, 0.5, range(width))), cut, moves)
        for cut, spectrum, moves in options[: _NETWORKS_TRIED if width <= _NARROW else 2]
    ]
    diagonal, cut, moves = min(networks, key=lambda entry: count_cnots(entry[0]))
    pieces = [[*ops, ("p", wire, move / 2)] if move else ops for (wire, ops), move in zip(steps, moves.tolist())]
    flips = sum(map(count_cnots, pieces))
    pieces.insert(cut, [*diagonal, ("p", GLOBAL, -overall)])
    return [op for piece in pieces for op in piece], flips


def _steps(stages: Sequence[Stage], width: int) -> Iterator[tuple[int | None, Ops, Array]]:
    """Each step's target (None for a sign), its gates, and the states on which it acts."""
    planner = planner_for(width, False)
    flips: dict[Stage, Ops] = {}
    states = np.arange(1 << width)
    for stage in stages:
        if stage.is_linear:
            for op in linear_gates(stage):
                yield stage.wire, [op], states >> op[2] & 1 if op[0] == "cx" else np.ones_like(states)
            continue
        acts = unpack(cover(list(stage.cubes), width), 1 << width).astype(np.int64)
        yield (stage.wire, flip_of(stage, flips, planner), acts) if stage.target else (None, [], acts)


def _options(quarters: Array, free: Array, states: list[Array]) -> Iterator[tuple[int, Array, Array]]:
    """(cut, spectrum of the diagonal there, quarter turns after each step), in several ways."""
    size = len(quarters)
    width = size.bit_length() - 1
    wanted = np.bitwise_count(np.arange(size)) > 1
    cuts = list(range(0, len(states), -(-len(states) // _MAX_CUTS)))
    inputs = {cut: np.argsort(states[cut]) for cut in cuts}
    spectra = dict(zip(cuts, walsh(np.array([quarters[inputs[cut]] for cut in cuts]))))
    cuts.sort(key=lambda cut: np.count_nonzero(spectra[cut] % size))
    for rank, cut in enumerate(cuts[: 8 if width <= _NARROW else 3]):
        spectrum = spectra[cut]
        if width <= MAX_SPARSIFIED_WIDTH and rank < 3:
            spectrum = min(spectrum, sparsify(spectrum, 4, size, wanted), key=_weight)
        directions = walsh(free[:, inputs[cut]]).astype(float)
        yield cut, *_cancel_greedily(spectrum.astype(float), directions, wanted)
        if 4 * len(free) >= size:
            solved, moves = _eliminate(spectrum.astype(float), directions, wanted)
            yield cut, solved, moves
            if not _weight(solved):
                return


def _weight(spectrum: Array) -> float:
    """Roughly the CNOTs: one for each parity that is no half turn, and a little for each of its wires."""
    spans = np.bitwise_count(np.flatnonzero(spectrum % len(spectrum)))
    return float((spans > 1).sum() + spans[spans > 1].sum() / 16)


def _cancel_greedily(spectrum: Array, directions: Array, wanted: Array) -> tuple[Array, Array]:
    """Moves along each direction by the amount that clears the most coefficients."""
    moves = np.zeros(len(directions))
    for index, direction in enumerate(directions[: 4 * _MAX_CUTS]):
        reached = wanted & (direction != 0)
        if reached.any():
            ratios, counts = np.unique(spectrum[reached] / direction[reached], return_counts=True)
            moved = _cleaned(spectrum - ratios[counts.argmax()] * direction)
            if _weight(moved) < _weight(spectrum):
                spectrum, moves[index] = moved, ratios[counts.argmax()]
    return spectrum, moves


def _eliminate(spectrum: Array, directions: Array, wanted: Array) -> tuple[Array, Array]:
    """Clears as many coefficients as there are directions, from the top, so that the rest lie close together."""
    size, count = len(spectrum), len(directions)
    rows = np.block([[directions, np.eye(count)], [spectrum, np.zeros(count)]])
    for parity in np.flatnonzero(wanted)[::-1]:
        heights = np.abs(rows[:-1, parity]).round(6)
        if heights.max() > 0:
            pivot = rows[heights.argmax()]
            rows = rows - np.outer(rows[:, parity] / pivot[parity], pivot)
    return _cleaned(rows[-1, :size]), -rows[-1, size:]


def _cleaned(values: Array) -> Array:
    whole = values.round()
    return np.where(np.abs(values - whole) < _ZERO, whole, values)
