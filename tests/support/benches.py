"""Builds a block on a bench, and runs it on every input."""

from networks import after

from pennylane_tsaikuo.circuits.counting import is_paid
from pennylane_tsaikuo.circuits.program import LOOSE, Program
from pennylane_tsaikuo.compilation.blocks.bench import Bench
from pennylane_tsaikuo.compilation.measured import measured_steps


def built(build, own, free, zero=(), idle=()):
    """The block's steps. All its free wires are given back."""
    bench = Bench([], own, own + free, idle, zero)
    build(bench)
    assert bench.free == free and max((step.target for step in bench.steps), default=0) < own + free
    return bench.steps


def assert_acts(steps, states, image):
    """Its loose steps alone must do nothing, since a control leaves just those."""
    loose = [step for step in steps if step.flags & LOOSE]
    for state in states:
        assert after(steps, state) == image(state), state
        assert after(loose, state) == state


def paid(steps, own, free):
    """The measured Toffolis of its checked gates."""
    work = max([own - 1, *(step.target for step in steps)]) + 1 - own
    return sum(map(is_paid, measured_steps(Program(own, work, tuple(steps)), free, 0)))
