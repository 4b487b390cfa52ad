"""What an oracle costs on a number of work wires."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from .circuit import Circuit
from .errors import InternalFault, TsaiKuoError
from .limits import TooLong
from .lowering.cleanup.one_qubit_fusion import as_rotations
from .lowering.cost import cost
from .lowering.elementary import count_cnots, count_t
from .lowering.programs.step_by_step import tally
from .program import Program
from .routine import Body, Concrete, concrete, lowered


@dataclass(frozen=True, repr=False)
class Costs:
    """What `decompose_oracles` gives. Each count is that of the circuit which is chosen for its own target.

    `cnots` and `depth` are those of "cnot", `t` of "clifford_t" (None if there is no exact circuit), and `toffolis`
    of "mcx", at 2k - 3 for a gate with k controls. `work_wires` is the most that any of these uses.
    """

    qubits: int
    work_wires: int
    cnots: int
    t: int | None
    toffolis: int
    _circuit: Concrete = field(compare=False)
    _zeroed: int = field(compare=False)

    @cached_property
    def depth(self) -> int:
        """The longest chain of CNOTs and rotations. Counted on first use."""
        depths: dict[int, int] = defaultdict(int)
        for kind, wire, argument in as_rotations(lowered(self._circuit, self._zeroed, 0, "cnot").ops):
            if kind == "cx":
                depths[wire] = depths[argument] = max(depths[wire], depths[argument]) + 1
            elif kind != "p":
                depths[wire] += 1
        return max(depths.values(), default=0)

    def __repr__(self) -> str:
        return f"<{self}>"

    def __str__(self) -> str:
        t = "no exact T count" if self.t is None else f"{self.t:,} T"
        return (
            f"{self.qubits:,} qubits ({self.work_wires:,} work): {self.cnots:,} CNOTs, {t}, "
            f"{self.toffolis:,} Toffolis, depth {self.depth:,}"
        )


def costs_of(body: Body, zeroed: int) -> Costs:
    """On so many zeroed work wires, which must be at least the least."""
    own = body.num_wires
    fewest_cnots, plain = concrete(body, zeroed, "cnot"), concrete(body, zeroed, "mcx")
    cnots, used = _counted(fewest_cnots, own, zeroed, "cnot")
    try:
        t, used_for_t = _counted(concrete(body, zeroed, "clifford_t"), own, zeroed, "clifford_t")
    except (TooLong, InternalFault):
        raise
    except TsaiKuoError:
        t, used_for_t = None, 0
    toffolis = cost(plain, "toffolis") if isinstance(plain, Circuit) else int(tally(plain).toffolis)
    work = max(used, used_for_t, plain.work if isinstance(plain, Program) else 0)
    return Costs(own + work, work, cnots, t, toffolis, fewest_cnots, zeroed)


def _counted(circuit: Concrete, own: int, zeroed: int, to: str) -> tuple[int, int]:
    """The CNOTs or the T gates, and the work wires used. A program's steps say so without being lowered."""
    if isinstance(circuit, Program) and (count := getattr(tally(circuit), "cnots" if to == "cnot" else "t")) < math.inf:
        return count, circuit.work
    ops = lowered(circuit, zeroed, 0, to).ops
    top = max((max(wire, other) if kind == "cx" else wire for kind, wire, other in ops), default=0)
    return (count_cnots if to == "cnot" else count_t)(ops), max(top + 1 - own, 0)
