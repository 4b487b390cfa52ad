"""Runs a part of the tracer on two small words, with no function round it, and reads its values row by row."""

import itertools
from contextlib import contextmanager

from networks import number, results

from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.tracing.interpreter.calls import call
from pennylane_tsaikuo.tracing.state.paths import Trace
from pennylane_tsaikuo.tracing.state.values import Bytes, Choice, Maybe, Narrow, Text
from pennylane_tsaikuo.tracing.symbolic import ACTIVE
from pennylane_tsaikuo.tracing.words.word import Word, from_bits

PAIRS = list(itertools.product(range(8), range(4)))


class Small(Trace):
    """`a` has three bits and `b` two. `bits` are their literals, lowest first."""

    def __init__(self):
        super().__init__(Builder(5), call, False)
        self.bits = self.builder.inputs[2::-1] + self.builder.inputs[:2:-1]
        self.can_hold = lambda literal, needed: any(self.holds(literal, *pair) for pair in PAIRS)

    def holds(self, literal, a, b):
        return bool(*results(self.builder.nodes, 5, [literal], a << 2 | b))

    def rows_of(self, literal):
        return [pair for pair in PAIRS if self.holds(literal, *pair)]

    def error_on(self, a, b):
        """The type of what the trace raises first."""
        return next((type(fault.error) for fault in self.faults if self.holds(fault.literal, a, b)), None)

    def read(self, value, a, b):
        if isinstance(value, Word):
            literals = value.bits(48)
            return value.kind((number(results(self.builder.nodes, 5, literals, a << 2 | b)) ^ 2**47) - 2**47)
        if isinstance(value, Narrow):
            return value.values[number(results(self.builder.nodes, 5, value.literals, a << 2 | b))]
        if isinstance(value, Choice):
            [option] = [option for present, option in value.options if self.holds(present, a, b)]
            return self.read(option, a, b)
        if isinstance(value, Text | Bytes):
            return (
                "".join(self.read(value.characters, a, b))
                if type(value) is Text
                else bytes(self.read(value.parts, a, b))
            )
        if isinstance(value, list | tuple):
            there = [held for held in value if not isinstance(held, Maybe) or self.holds(held.present, a, b)]
            return type(value)(self.read(held.value if isinstance(held, Maybe) else held, a, b) for held in there)
        return value

    def assert_is(self, value, function):
        """On every input it is the function's value, or the trace raises the same kind of error."""
        for pair in PAIRS:
            try:
                wanted = function(*pair)
            except Exception as error:
                assert self.error_on(*pair) in type(error).__mro__[:-3], pair
            else:
                assert self.error_on(*pair) is None and self.read(value, *pair) == wanted, pair


@contextmanager
def small_trace():
    token = ACTIVE.set(trace := Small())
    try:
        trace.a, trace.b = from_bits(trace.bits[:3]), from_bits(trace.bits[3:])
        yield trace
    finally:
        ACTIVE.reset(token)


def gapped(trace):
    """The list that `kept` gives."""
    return [Maybe(trace.bits[0], 5), Maybe(trace.bits[1], trace.b), 7, Maybe(trace.bits[2], trace.a)]


def kept(a, b):
    return [value for value, is_there in zip((5, b, 7, a), (a & 1, a & 2, True, a & 4)) if is_there]


def assert_applies(function):
    """The function of a and b is traced, and compared with Python on every input."""
    with small_trace() as trace:
        trace.assert_is(trace.call(function, trace.a, trace.b), function)
