"""The front door of lowering: tries each way that applies, and keeps the cheapest."""

import random
from collections.abc import Iterator, Sequence
from functools import lru_cache

from ..bits.columns import bits_of
from ..circuits.circuit import Circuit, Gate, narrowed, touched
from ..circuits.counting import toffolis_for
from ..circuits.elementary import Op, Ops, count_cnots, count_t, on_each, on_wires, within
from ..circuits.simulator import EveryState
from ..errors import TsaiKuoError
from .cleanup.cnot_merging import merge_cnots
from .cleanup.one_qubit_fusion import fuse_phases
from .controls.cube_factoring import planner_for
from .strategies.deferred_phases import MAX_DEFERRED_WIDTH, lower_deferred
from .strategies.determinant_pairing import is_full_width, lower_full_width, needs_spare_wire
from .strategies.draper_rotations import MAX_FOURIER_WIDTH, lower_by_rotations
from .strategies.shared_ands import as_monomials, with_zeroed_wires
from .strategies.stage_by_stage import lower_stagewise
from .strategies.uncompute_pairs import find_stages, hadamard_view

# Gates times supplies of zeroed wires that may be tried.
_SUPPLY_BUDGET = 1200
# Past this many gates, a form is lowered only if its ANDs leave it a chance: against the fewest ANDs of any form
# for T gates, and against the plain circuit's CNOTs otherwise.
_MAX_UNSCREENED_GATES = 300
_MAX_AND_RATIO, _CNOTS_PER_AND = 1.5, 1.5
# Past this many gates, shared ANDs are left to `compilation/blocks/lookups.py`, unless they are to save T gates.
_MAX_REWRITTEN = 8000
_FEW_GATES = 8
_FEW_CNOTS = 40
# Past this many gates, a circuit that is a diagonal between Hadamards is lowered only as such.
_MAX_GATES_BOTH_WAYS = 12
# An exact stage costs about half as much again as its flip, so deferred phases within this ratio are not beaten.
_UNBEATEN_RATIO = 1.4
_MIN_CNOTS_FOR_RATIO = 20


def lower(circuit: Circuit, zeroed: int = 0, borrowed: int = 0, coarse: bool = False) -> Sequence[Op]:
    """Elementary gates for the circuit, exact with the global phase; in Clifford+T if `coarse`.

    The work wires lie above the circuit's own, the zeroed ones first. Which supplies are tried depends on the
    circuit alone, so more never cost more.
    """
    if coarse and not zeroed + borrowed and needs_spare_wire(circuit.gates, circuit.num_wires):
        raise TsaiKuoError(
            f"This circuit on {circuit.num_wires} wires has determinant -1, so no exact Clifford+T circuit has "
            "just those wires. It needs a spare wire in any state: pass one in work_wires."
        )
    spare = max(count for count in _ladder(_useful(circuit), len(circuit.gates)) if count <= zeroed + borrowed)
    return _lower(circuit, supplies_tried(circuit, zeroed, coarse)[-1], spare, coarse)


def supplies_tried(circuit: Circuit, zeroed: int, coarse: bool) -> list[int]:
    """The numbers of zeroed wires, up to `zeroed`, on which the circuit is lowered."""
    longest = max((gate.controls.bit_count() for gate in circuit.gates), default=0)
    depth = circuit.num_wires if coarse else max(longest - 1, 0)
    counts = _ladder(depth, len(circuit.gates) + depth // 2)
    return [count for count in sorted({*counts, _tree_depth(circuit) * coarse}) if count <= zeroed]


def is_long_tree(circuit: Circuit, zeroed: int) -> bool:
    """True for a long circuit with wires for all its shared ANDs. Its T count is then nearly that of its Toffolis."""
    return len(circuit.gates) > _SUPPLY_BUDGET and zeroed >= _tree_depth(circuit) > 1


@lru_cache(maxsize=8)
def _tree_depth(circuit: Circuit) -> int:
    """The zeroed wires that unary iteration would take: one fewer than the inputs."""
    view = hadamard_view(circuit.gates, circuit.num_wires)
    return max((touched(circuit.gates) & ~(view[0] if view else 0)).bit_count() - 1, 0)


def promising(circuit: Circuit, zeroed: int) -> list[tuple[Sequence[Gate], int]]:
    """The circuit's forms on zeroed wires that may have the fewest T gates, each with its width."""
    return _with_few_ands([(circuit.gates, circuit.num_wires), *_rewritten(circuit, zeroed, True)])


def _with_few_ands(forms: list[tuple[Sequence[Gate], int]]) -> list[tuple[Sequence[Gate], int]]:
    counts = [_ands(gates) for gates, _ in forms]
    return [form for form, count in zip(forms, counts) if count <= _MAX_AND_RATIO * min(counts) + _MAX_UNSCREENED_GATES]


def _useful(circuit: Circuit) -> int:
    """The borrowed wires past which no gate gets cheaper."""
    longest = max((gate.controls.bit_count() for gate in circuit.gates), default=0)
    idle = circuit.num_wires - longest - 1
    return 0 if longest < 2 else max(1, (longest - 1) // 2 - idle)


def _ladder(most: int, size: int) -> list[int]:
    """Every number up to `most` for a short circuit; for a long one 0, 1, `most`, and a few between."""
    rungs = max(_SUPPLY_BUDGET // (size + 1), 1)
    return sorted({0, min(most, 1), *(-(-most * rung // rungs) for rung in range(1, rungs + 1))})


@lru_cache(maxsize=64)
def _lower(circuit: Circuit, zeroed: int, borrowed: int, coarse: bool) -> Sequence[Op]:
    width = circuit.num_wires
    fewest = coarse and needs_spare_wire(circuit.gates, width)
    plain: list[tuple[Sequence[Gate], int]] = [
        (circuit.gates, width + extra)
        for extra in _ladder(_useful(circuit), len(circuit.gates))
        if fewest <= extra <= borrowed
    ]
    rewritten = list(_rewritten(circuit, zeroed, coarse)) if coarse or len(circuit.gates) <= _MAX_REWRITTEN else []
    if len(circuit.gates) <= _MAX_UNSCREENED_GATES:
        ways = [lower_gates(*form, coarse) for form in plain + rewritten]
    elif coarse:
        ways = [lower_gates(*form, coarse) for form in _with_few_ands(plain + rewritten)]
    else:
        ways = [lower_gates(gates, wires) for gates, wires in plain]
        most = count_cnots(ways[0])
        ways += [lower_gates(*form) for form in rewritten if _CNOTS_PER_AND * _ands(form[0]) < most]
    best = min(ways, key=lambda ops: (count_t(ops) if coarse else 0, count_cnots(ops)))
    return tuple(best)


def _ands(gates: Sequence[Gate]) -> int:
    return sum(toffolis_for(gate.controls.bit_count()) for gate in gates)


def _rewritten(circuit: Circuit, zeroed: int, coarse: bool) -> Iterator[tuple[Sequence[Gate], int]]:
    width = circuit.num_wires
    forms: list[Sequence[Gate]] = [circuit.gates]
    if zeroed and coarse and (view := hadamard_view(circuit.gates, width)):
        forms += filter(None, [as_monomials(circuit.gates, view[0])])
    seen = {circuit.gates}
    counts = supplies_tried(circuit, zeroed, coarse)[1:]
    for count in counts[-1:] if coarse and is_long_tree(circuit, zeroed) else counts:
        for form in forms:
            # A long circuit is tried only on one wire, which folds its gates, and on as many as it can use.
            for keep_last in (False, True) if len(circuit.gates) <= _SUPPLY_BUDGET else (count == 1,):
                gates = tuple(with_zeroed_wires(form, width, count, keep_last))
                if gates not in seen and not (coarse and needs_spare_wire(gates, width + count)):
                    seen.add(gates)
                    yield gates, width + count


def lower_gates(gates: Sequence[Gate], width: int, coarse: bool = False) -> Ops:
    """The cheapest exact lowering found on `width` wires, unchecked."""
    if coarse and any(is_full_width(gate, width) for gate in gates):
        return fuse_phases(lower_full_width(gates, width, lambda rest: lower_gates(rest, width, coarse)))
    ways = (merge_cnots(ops, coarse) for ops in _ways(gates, width, coarse))
    if coarse:
        return min(map(fuse_phases, ways), key=count_t)
    best = min(ways, key=count_cnots)
    if 1 < len(gates) <= _FEW_GATES and count_cnots(best) <= _FEW_CNOTS:
        # Which CNOTs happen to merge depends on the order of the wires, and here each one counts.
        rng = random.Random(0)
        for order in [list(range(width))[::-1], *(rng.sample(range(width), width) for _ in range(3))]:
            for ops in _ways(narrowed(gates, order), width, coarse):
                best = min(best, on_wires(merge_cnots(ops, coarse), order), key=count_cnots)
    return best


def _ways(gates: Sequence[Gate], width: int, coarse: bool) -> Iterator[Ops]:
    planner = planner_for(width, coarse)
    if view := hadamard_view(gates, width):
        turned, view_gates = view
        yield within(on_each("h", turned), lower_stagewise(find_stages(view_gates, width), turned, planner))
        if len(gates) > _MAX_GATES_BOTH_WAYS:
            return
    stages = find_stages(gates, width)
    used = list(bits_of(touched(gates)))
    has_unpaired_flips = any(stage.target and not stage.paired and not stage.is_linear for stage in stages)
    if has_unpaired_flips and not coarse and len(used) <= MAX_FOURIER_WIDTH:
        narrow = narrowed(gates, used)
        result = EveryState(len(used)).run(narrow)
        if not result.sign and (ops := lower_by_rotations(tuple(result.wires))):
            yield on_wires(ops, used)
        if len(used) <= MAX_DEFERRED_WIDTH:
            ops, in_flips = lower_deferred(find_stages(narrow, len(used)), len(used))
            yield on_wires(ops, used)
            if count_cnots(ops) < _UNBEATEN_RATIO * in_flips and in_flips > _MIN_CNOTS_FOR_RATIO:
                return
    yield lower_stagewise(stages, 0, planner)
