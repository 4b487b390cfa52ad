"""A program's circuit for `to="temporary_and"`, and its count, on any number of work wires."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import chain
from weakref import WeakKeyDictionary

from ..checking import program_to_flips
from ..checking.circuit_to_derived import check_remembered
from ..circuits.counting import toffoli_depth
from ..circuits.program import FLIP, Program, Step, plain_steps
from ..errors import TsaiKuoError
from ..lowering.programs.remembering import Memory
from ..lowering.programs.toffolis import as_toffolis
from ..runtime.python_settings import without_collector

_MEMORIES: WeakKeyDictionary[Program, dict[int, Memory | None]] = WeakKeyDictionary()


def measured_toffolis(program: Program, zeroed: int) -> float:
    """Infinite if a gate on every wire leaves no such circuit."""
    memory = _memory(program, zeroed)
    return memory.toffolis(zeroed) if memory else math.inf


def measured_work(program: Program, zeroed: int) -> int:
    """The zeroed wires that it uses."""
    memory = _memory(program, zeroed)
    return memory.work_used(zeroed) if memory else program.work


def measured_supplies(program: Program) -> list[int]:
    """The numbers of zeroed wires at which the count may fall."""
    memory = _memory(program, program.work + 1)
    return [program.work + 1, *(max(count, program.work) for count in (memory.supplies if memory else ()))]


def measured_steps(program: Program, zeroed: int, borrowed: int, is_shallow: bool = False) -> list[Step]:
    """The checked gates. Borrowed wires follow the zeroed ones."""
    if not (memory := _memory(program, zeroed)):
        return program_to_flips.toffolis_of(replace(program, work=zeroed), borrowed)
    plain = replace(program, work=memory.program.work)
    plain = replace(plain, steps=tuple(program_to_flips.toffolis_of(plain, 0)))
    steps = (shallowest_steps(program, zeroed) if is_shallow else None) or memory.steps(zeroed)
    if tuple(steps) != plain.steps:
        check_remembered(Program(program.own, zeroed, tuple(steps)), plain)
    return steps


@lru_cache(maxsize=8)
@without_collector()
def shallowest_steps(program: Program, zeroed: int) -> list[Step] | None:
    """The same for the least Toffoli depth, not yet checked. Spare wires keep ANDs, or put blocks side by side."""
    if not (memory := _memory(program, zeroed)):
        return None
    least = memory.supplies[0]
    shares = {min(work, memory.supplies[-1]) for work in (least, (least + zeroed) // 2, zeroed)}
    ways = (memory.steps(work, zeroed) for work in sorted(shares, reverse=True))
    return min(chain([memory.steps(zeroed)], ways), key=toffoli_depth)


@without_collector()
def _memory(program: Program, zeroed: int) -> Memory | None:
    """A long gate gets one more wire, to be folded on. What it could do with others, they do by keeping its ANDs."""
    known, extra = _MEMORIES.setdefault(program, {}), int(zeroed > program.work)
    if extra not in known:
        flips: list[Step] = []
        for step in program.steps:
            flips += plain_steps(step) if step.kind != FLIP or step.spread else (step,)
        is_short = all(len(step.controls) + (step.target >= 0) <= 3 for step in flips)
        wider = Program(program.own, program.work + extra * (not is_short), tuple(flips))
        try:
            memory = Memory(replace(wider, steps=tuple(part for parts in as_toffolis(wider, 0) for part in parts)))
        except TsaiKuoError:
            memory = None
        known |= dict.fromkeys((0, 1) if is_short else (extra,), memory)
    return known[extra]
