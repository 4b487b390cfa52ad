"""The choices that make one circuit of a network differ from another."""

from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

Value = TypeVar("Value")


def _one_of(*values: Value) -> Value:
    return field(default=values[0], metadata={"values": values})


@dataclass(frozen=True)
class Strategy:
    """One value for each choice. The first of each is its default."""

    # Passes over the network.
    streamlined: bool = _one_of(False, True)
    minimised: bool = _one_of(False, True)
    factored: bool = _one_of(False, True)
    collapsed: int = _one_of(0, 4, 6)
    linearised: bool = _one_of(False, True)
    expanded: bool = _one_of(False, True)
    # How a sum of many rows is added up, how one of two rows is, and how a comparison is. A cleared
    # comparison is undone at once, so that it can run in place on words that are needed again.
    sums: str = _one_of("carry-save", "ripple", "fourier")
    pairs: str = _one_of("carry-save", "ripple", "fourier")
    carries: str = _one_of("carry-save", "cleared", "fourier")
    # How many bits of a sum are computed and cleared at a time; 0 is all.
    chunk: int = _one_of(0, 1, 6, 12, 24, 48, 96, 192)
    lookups: str = _one_of("flips", "unary", "in place", "searched")
    conjunctions: str = _one_of("folded", "clean", "direct")
    # The share of a conjunction's conditions that are cleared as soon as they are known, and how deep that goes.
    cleared: float = _one_of(0, 0.5, 0.8, 1)
    depth: int = _one_of(1, 2, 4)
    # Whether each output is computed and cleared by itself.
    apart: bool = _one_of(False, True)
    # How often a long computation stops to clear what it no longer needs.
    checkpoints: int = _one_of(0, 1, 2, 4, 8, 16, 32)
    # On how many levels it does: each stretch between two checkpoints may have its own.
    levels: int = _one_of(1, 2, 3, 4)
    # An XOR of up to this many wires is left as a parity, rather than given a wire.
    parities: int = _one_of(1, 3, 8, 24)
    # Whether sums and tables are left as blocks, whose gates are chosen once the free wires are known.
    blocks: bool = field(default=False, metadata={"values": ()})

    @property
    def keeps_long_gates(self) -> bool:
        """Whether a long AND may go straight onto an output. It is too small a choice to count as `read`."""
        return vars(self)["conjunctions"] == "direct"


CHOICES: dict[str, tuple[Any, ...]] = {choice.name: choice.metadata["values"] for choice in fields(Strategy)}
del CHOICES["blocks"]


class Watched(Strategy):
    """A strategy that notes which of its choices were `read`, since no other can have mattered.

    >>> watched = Watched(Strategy(sums="ripple"))
    >>> watched.sums, watched.read
    ('ripple', {'sums': 'ripple'})
    """

    read: dict[str, Any]

    def __init__(self, strategy: Strategy) -> None:
        vars(self).update(vars(strategy), read={})

    def __getattribute__(self, name: str) -> Any:
        value = object.__getattribute__(self, name)
        if name in CHOICES:
            self.read[name] = value
        return value


class Infeasible(Exception):
    """This strategy gives no circuit."""
