"""Clifford+T for gates that use every wire, and so have none to borrow.

On four or more wires every Clifford+T circuit has determinant 1, and such a gate has -1. So each is made
but for a phase on two states, those states are followed to the end, and there the phases are cleared in
pairs. That works exactly when the number of such gates is even.

The determinant argument is Giles and Selinger's (2013).

>>> gate, other = Gate(0b1110, 0, 0b0001), Gate(0b0111, 0, 0b1000)
>>> needs_spare_wire([gate], 4), needs_spare_wire([gate, other], 4)
(True, False)
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from ...bits.columns import bits_of
from ...circuits.circuit import Gate
from ...circuits.elementary import Ops, inverse, on_each, within
from ..controls import multi_controlled


def is_full_width(gate: Gate, width: int) -> bool:
    """True for a gate on all of four or more wires."""
    return width > 3 and (gate.controls | gate.I).bit_count() == width


def needs_spare_wire(gates: Sequence[Gate], width: int) -> bool:
    """True if the determinant is -1, so that no Clifford+T circuit on these wires is equal."""
    return sum(is_full_width(gate, width) for gate in gates) % 2 == 1


def lower_full_width(gates: Sequence[Gate], width: int, lower_rest: Callable[[Sequence[Gate]], Ops]) -> Ops:
    """The gates, exactly. `lower_rest` lowers each run of narrower gates."""
    ops: Ops = []
    narrow: list[Gate] = []
    # The quarter turns still owed to each state.
    owed: Counter[int] = Counter()
    for gate in gates:
        owed = Counter({_image(state, gate): turns for state, turns in owed.items()})
        if not is_full_width(gate, width):
            narrow.append(gate)
        elif gate.I:
            ops += lower_rest(narrow) + within(on_each("h", gate.I), _half_turn(gate))
            narrow = []
            owed.update([gate.S, gate.S | gate.I])
        else:
            owed[gate.S] += 2
    ops += lower_rest(narrow)
    states = [state for state, turns in owed.items() if turns % 4]
    for state, other in pairwise(states):
        owed[other] += owed[state]
        turns = owed[state] % 4
        transfer = _transfer(state, other, width)
        ops += inverse(transfer) if turns == 3 else transfer * turns
    return ops


def _image(state: int, gate: Gate) -> int:
    return state ^ gate.I if state & gate.controls == gate.S else state


def _half_turn(gate: Gate) -> Ops:
    """-i where the gate's controls hold and its target is 0, and i where that is 1."""
    controls = list(bits_of(gate.controls))
    recipe = multi_controlled.coarse_half_turn(len(controls), 0)
    return within(on_each("x", gate.R), recipe.build(controls, gate.I.bit_length() - 1, []))


def _transfer(gaining: int, losing: int, width: int) -> Ops:
    """i on one state and -i on another, after CNOTs that make them neighbours."""
    pivot, *others = bits_of(gaining ^ losing)
    target = 1 << pivot
    fan: Ops = [("cx", wire, pivot) for wire in others]
    low = losing if gaining & target else gaining
    ops = within(fan, _half_turn(Gate(low, ((1 << width) - 1) ^ low ^ target, target)))
    return ops if gaining & target else inverse(ops)
