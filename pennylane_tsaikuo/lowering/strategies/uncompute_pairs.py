"""Finds the structure that makes a circuit cheap: compute and uncompute pairs, and stages.

A stage is a run of gates on one target. If a later stage meets the same values and undoes it, both may be off
by a phase, which halves their cost (Maslov 2016). Values are followed by fingerprint, in O(gates * controls).
Here an AND is put on wire 2, copied to wire 3, and undone:

>>> gates = [Gate(0b0011, 0, 0b0100), Gate(0b0100, 0, 0b1000), Gate(0b0011, 0, 0b0100)]
>>> [(stage.wire, stage.paired) for stage in find_stages(gates, 4)]
[(2, True), (3, False), (2, True)]
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...bits.columns import bits_of
from ...bits.cubes import Cube
from ...circuits.circuit import Gate

_LOOK_BACK = 32


@dataclass(eq=False)
class Stage:
    """target ^= XOR of the cubes, or their sign if `target` is 0. `undoes` is an earlier, equal stage.

    A stage and the one that undoes it meet the same values, so the stray phases of a flip cancel.
    """

    target: int
    cubes: dict[Cube, None] = field(default_factory=dict)
    reads: int = 0
    paired: bool = False
    undoes: "Stage | None" = None

    def add(self, cube: Cube) -> None:
        """XORs in one more cube."""
        if self.cubes.pop(cube, True):
            self.cubes[cube] = None
        self.reads |= cube[0] | cube[1]

    @property
    def wire(self) -> int:
        """The target's bit."""
        return self.target.bit_length() - 1

    @property
    def is_linear(self) -> bool:
        """True for a stage of X and CNOT gates alone."""
        return bool(self.target) and all((ones | zeros).bit_count() <= 1 for ones, zeros in self.cubes)


def trace(gates: Sequence[Gate], width: int) -> tuple[dict[int, int], int]:
    """The later partner of each gate that is undone, and the mask of wires that may end changed.

    Each value is a 128-bit fingerprint: the XOR of one random number for each product that it holds.
    """
    rng = random.Random(0)
    one, *values = (rng.getrandbits(128) for _ in range(width + 1))
    start = list(values)
    read = 0
    for gate in gates:
        read |= gate.controls
    products: dict[frozenset[int], int] = {frozenset(): one}
    computed: dict[tuple[Gate, frozenset[tuple[int, int]], int], int] = {}
    partners = {}
    changed = 0
    for index, gate in enumerate(gates):
        if not gate.I & read:
            changed |= gate.I
            continue
        met = frozenset((wire, values[wire] ^ one * (gate.R >> wire & 1)) for wire in bits_of(gate.controls))
        factors = frozenset(value for _, value in met)
        product = min(factors) if len(factors) == 1 else products.setdefault(factors, rng.getrandbits(128))
        wire = gate.I.bit_length() - 1
        before = values[wire]
        values[wire] ^= product
        if (earlier := computed.pop((gate, met, values[wire]), None)) is not None:
            partners[earlier] = index
        else:
            computed[gate, met, before] = index
    return partners, changed | sum(1 << wire for wire in range(width) if values[wire] != start[wire])


def find_stages(gates: Sequence[Gate], width: int) -> list[Stage]:
    """The gates as stages. A gate joins an earlier stage if it commutes with those between."""
    paired = _paired_stages(gates, trace(gates, width)[0])
    stages: list[Stage] = []
    for index, gate in enumerate(gates):
        if index in paired:
            if not stages or stages[-1] is not paired[index]:
                stages.append(paired[index])
            continue
        home = None
        for stage in reversed(stages[-_LOOK_BACK:]):
            if stage.target == gate.I:
                home = None if stage.paired else stage
                break
            if stage.target & gate.controls or stage.reads & gate.I:
                break
        if home is None:
            stages.append(home := Stage(gate.I))
        home.add(gate.cube)
    return [stage for stage in stages if stage.cubes]


def _paired_stages(gates: Sequence[Gate], partners: dict[int, int]) -> dict[int, Stage]:
    """The stage of each gate in a run on one target that a mirrored run undoes."""
    runs: list[list[int]] = []
    for index in sorted(partners):
        if partners.get(index - 1) == partners[index] + 1 and gates[index - 1].I == gates[index].I:
            runs[-1].append(index)
        else:
            runs.append([index])
    stages: dict[int, Stage] = {}
    for run in runs:
        first = Stage(gates[run[0]].I, paired=True)
        for index in run:
            first.add(gates[index].cube)
        if not first.is_linear:
            second = Stage(first.target, first.cubes, first.reads, paired=True, undoes=first)
            stages |= dict.fromkeys(run, first) | {partners[index]: second for index in run}
    return stages


def hadamard_view(gates: Sequence[Gate], width: int) -> tuple[int, list[Gate]] | None:
    """The wires that change, and the circuit as it is between Hadamards on them; None if that is no circuit.

    There a gate onto such a wire is a sign, and one between two of them runs the other way. An XOR oracle
    becomes a phase oracle in which every other gate is undone.
    """
    turned, before = trace(gates, width)[1], 0
    while turned != before:
        before = turned
        for gate in gates:
            if gate.controls & turned:
                turned |= gate.I
    view = []
    for ones, zeros, target in gates:
        read = (ones | zeros) & turned
        if read & (read - 1) or (read and not target):
            return None
        if not target & turned:
            view.append(Gate(ones, zeros, target))
            continue
        if not read & ones:
            view.append(Gate(ones | target, zeros & ~read, 0))
        if read:
            view.append(Gate(ones & ~read | target, zeros & ~read, read))
    return (turned, view) if turned else None
