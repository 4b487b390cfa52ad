"""What an oracle costs on a number of work wires."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .bodies.body import METRICS, Body


@dataclass(frozen=True, repr=False)
class Costs:
    """What `decompose_oracles` gives. Each count is that of the circuit which is chosen for its own target.

    `cnots` and `depth` are those of "cnot", and `t` of "clifford_t". `measured_toffolis` and `toffoli_depth` are those
    of "temporary_and", where an adjoint AND is free. Each is None if there is no such circuit. `toffolis` are those of
    "mcx", at 2k - 3 for a gate with k controls. `work_wires` is the most that any of these uses.
    """

    qubits: int
    work_wires: int
    cnots: int
    t: int | None
    toffolis: int
    _body: Body = field(compare=False)
    _zeroed: int = field(compare=False)
    measured_toffolis: int | None = field(compare=False, default=None)

    @cached_property
    def depth(self) -> int:
        """The longest chain of CNOTs and rotations. Counted on first use."""
        return int(self._body.chosen(self._zeroed, "cnot").depth("depth", self._zeroed))

    @cached_property
    def toffoli_depth(self) -> int | None:
        """The most Toffolis and ANDs on any path. Counted on first use."""
        if self.measured_toffolis is None:
            return None
        return int(self._body.chosen(self._zeroed, "temporary_and").depth("toffoli depth", self._zeroed))

    def __repr__(self) -> str:
        return f"<{self}>"

    def __str__(self) -> str:
        figures = {
            "cnot": f"{self.cnots:,} CNOTs, depth {self.depth:,}",
            "clifford_t": "no exact T count" if self.t is None else f"{self.t:,} T",
            "temporary_and": "no circuit"
            if self.measured_toffolis is None
            else f"{self.measured_toffolis:,} Toffolis, depth {self.toffoli_depth:,}",
            "mcx": f"{self.toffolis:,} Toffolis",
        }
        listed = "; ".join(f"{target}: {text}" for target, text in figures.items())
        return f"{self.qubits:,} qubits ({self.work_wires:,} work). {listed}"


def is_cheaper(new: Costs, old: Costs, by_depth: bool) -> bool:
    """True if it has fewer CNOTs, T gates or measured Toffolis; or is shallower, if that counts."""
    pairs = [(new.cnots, old.cnots), (new.t, old.t), (new.measured_toffolis, old.measured_toffolis)]
    pairs += [(new.depth, old.depth), (new.toffoli_depth, old.toffoli_depth)] if by_depth else []
    return any(ours is not None and (theirs is None or ours < theirs) for ours, theirs in pairs)


def costs_of(body: Body, zeroed: int) -> Costs:
    """On so many zeroed work wires, which must be at least the least."""
    counts: dict[str, Any] = {}
    work = body.chosen(zeroed, "mcx").work
    for to in ("cnot", "clifford_t", "temporary_and", "mcx"):
        circuit = body.chosen(zeroed, to)
        counts[to] = None if (count := circuit.count(METRICS[to], zeroed)) == math.inf else int(count)
        if counts[to] is not None and to != "mcx":
            work = max(work, circuit.work_used(zeroed, to))
    figures = counts["cnot"], counts["clifford_t"], counts["mcx"]
    return Costs(body.num_wires + work, work, *figures, body, zeroed, counts["temporary_and"])
