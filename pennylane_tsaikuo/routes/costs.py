"""What an oracle costs on a number of work wires."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from ..lowering.cleanup.one_qubit_fusion import as_rotations
from .bodies.body import Body, Concrete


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
    _body: Body = field(compare=False)
    _zeroed: int = field(compare=False)

    @cached_property
    def depth(self) -> int:
        """The longest chain of CNOTs and rotations. Counted on first use."""
        return depth_of(self._body.chosen(self._zeroed, "cnot"), self._zeroed)

    def __repr__(self) -> str:
        return f"<{self}>"

    def __str__(self) -> str:
        t = "no exact T count" if self.t is None else f"{self.t:,} T"
        return (
            f"{self.qubits:,} qubits ({self.work_wires:,} work): {self.cnots:,} CNOTs, {t}, "
            f"{self.toffolis:,} Toffolis, depth {self.depth:,}"
        )


def depth_of(circuit: Concrete, zeroed: int) -> int:
    """The longest chain of CNOTs and rotations."""
    depths: dict[int, int] = defaultdict(int)
    for kind, wire, argument in as_rotations(circuit.lowered(zeroed, 0, "cnot").ops):
        if kind == "cx":
            depths[wire] = depths[argument] = max(depths[wire], depths[argument]) + 1
        elif kind != "p":
            depths[wire] += 1
    return max(depths.values(), default=0)


def costs_of(body: Body, zeroed: int) -> Costs:
    """On so many zeroed work wires, which must be at least the least."""
    for_cnots, for_t, plain = (body.chosen(zeroed, to) for to in ("cnot", "clifford_t", "mcx"))
    cnots, t, toffolis = for_cnots.count("cnots", zeroed), for_t.count("t", zeroed), plain.count("toffolis", zeroed)
    work = max(for_cnots.work_used(zeroed, "cnot"), plain.work)
    if t < math.inf:
        work = max(work, for_t.work_used(zeroed, "clifford_t"))
    return Costs(body.num_wires + work, work, int(cnots), int(t) if t < math.inf else None, int(toffolis), body, zeroed)
