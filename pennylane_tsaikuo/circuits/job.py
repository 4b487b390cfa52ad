"""What is to be compiled: some literals of a network, and what the circuit does with them."""

import enum
from dataclasses import dataclass
from functools import cached_property

from ..logic.network import Network, Weighted
from ..logic.polynomial import Spectrum, spectrum_of
from .embedding import Layout


class Action(enum.Enum):
    """What a circuit does with its function."""

    XOR = "y ^= f(x)"
    WRITE = "y = f(x), where y starts at 0"
    IN_PLACE = "f(x) replaces the inputs that are not preserved"
    SIGN = "(-1)^f(x)"
    TURN = "exp(i * angle * f(x))"


@dataclass(frozen=True)
class Job:
    """A phase has no layout. If it `is_shallow`, its circuits are chosen by depth."""

    network: Network
    action: Action
    layout: Layout | None = None
    is_shallow: bool = False

    @property
    def own(self) -> int:
        """The number of the oracle's own wires."""
        return self.layout.num_wires if self.layout else self.network.num_inputs

    @property
    def is_flag(self) -> bool:
        """True for one bit on a wire of its own, whose circuits are those of its sign."""
        return self.action in (Action.XOR, Action.WRITE) and self.network.num_outputs == 1

    @property
    def summands(self) -> Weighted:
        """The value, as literals with weights. A tuple counts as its bits joined."""
        bits = tuple((literal, 1 << place) for place, literal in enumerate(reversed(self.network.results)))
        return bits if self.network.summands is None else self.network.summands

    @cached_property
    def split_value(self) -> tuple[Spectrum, list[tuple[int, float]]]:
        """For a turn: the parities of inputs, which need no wire; and the literals to compute, with their weights."""
        return spectrum_of(self.network.nodes, self.network.num_inputs, self.summands)

    @property
    def literals(self) -> list[int]:
        """What the circuit must compute."""
        if self.action is Action.TURN:
            return [literal for literal, _ in self.split_value[1]]
        return list(self.network.results)
