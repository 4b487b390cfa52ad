"""OpenQASM. Version 3 keeps the multi-controlled gates; version 2 has none, so it gets the lowered circuit."""

import json
import math
from collections.abc import Iterator

from ..circuits.elementary import GLOBAL
from ..errors import TsaiKuoError, brief
from ..routes.bodies.body import Body


def write_qasm(body: Body, zeroed: int, name: str, names: tuple[list[str], list[str]], version: int) -> str:
    """The program's text. `names` say what each wire holds before and after, and appear only in comments."""
    width = body.num_wires + zeroed
    if version == 3:
        head, gates = ["OPENQASM 3.0;", 'include "stdgates.inc";'], [f"qubit[{width}] q;", *_version_3(body, zeroed)]
    elif version == 2:
        head, gates = ["OPENQASM 2.0;", 'include "qelib1.inc";'], [f"qreg q[{width}];", *_version_2(body, zeroed)]
    else:
        raise TsaiKuoError(f"OpenQASM version {brief(version)} is unknown. Give version=3 or version=2.")
    comments = [
        f"// q[{wire}]: {json.dumps(before)} -> {json.dumps(after)}" for wire, (before, after) in enumerate(zip(*names))
    ]
    return "\n".join([*head, f"// {json.dumps(name)}", *comments, *gates, ""])


def _version_3(body: Body, zeroed: int) -> Iterator[str]:
    for step in body.chosen(zeroed, "mcx").flips():
        target, controls = step.target, step.controls
        closed, opened = ([f"q[{control >> 1}]" for control in controls if control & 1 == side] for side in (0, 1))
        turn: list[str]
        if target >= 0:
            gate, last, turn = "x", f"q[{target}]", []
        elif controls:
            # A sign is a Z on one of its wires.
            gate, last, turn = ("z", closed.pop(), []) if closed else ("z", opened[-1], [f"x {opened.pop()};"])
        else:
            yield "gphase(pi);"
            continue
        if not opened and len(closed) <= 1 + (gate == "x"):
            gate = "c" * len(closed) + gate
        else:
            gate = f"ctrl({len(closed)}) @ " * bool(closed) + f"negctrl({len(opened)}) @ " * bool(opened) + gate
        yield from [*turn, f"{gate} {', '.join([*closed, *opened, last])};", *turn]


def _version_2(body: Body, zeroed: int) -> Iterator[str]:
    found = body.chosen(zeroed, "cnot").lowered(zeroed, 0, "cnot")
    positions = found.positions
    for kind, wire, argument in found.ops:
        qubit = "q[0]" if wire == GLOBAL else f"q[{positions[wire]}]"
        if kind == "cx":
            yield f"cx q[{positions[argument]}], {qubit};"
        elif kind != "p":
            yield f"{kind} {qubit};"
        else:
            phase = f"u1({argument * math.pi:.17e}) {qubit};"
            # There is no gate for a global phase, so it is put on both values of one qubit.
            yield from [phase, f"x {qubit};"] * 2 if wire == GLOBAL else [phase]
