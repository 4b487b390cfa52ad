"""The exact text of small circuits in OpenQASM and in REAL; and a cube as nodes."""

import re

import numpy as np
import pytest
from networks import results
from reference import unitary, unitary_of_masks

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.circuits.circuit import Circuit, Gate
from pennylane_tsaikuo.circuits.embedding import layout_on
from pennylane_tsaikuo.formats.cubes import check_literals, cube_literal
from pennylane_tsaikuo.formats.qasm import write_qasm
from pennylane_tsaikuo.formats.real import write_real
from pennylane_tsaikuo.limits import MAX_NODES
from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.routes.bodies.from_table import TableCircuit


def body(*gates):
    return TableCircuit(Circuit(4, gates))


def statements(gate, version):
    return write_qasm(body(gate), 0, "f", ([], []), version).splitlines()[4:]


@pytest.mark.parametrize(
    ("gate", "text"),
    [
        (Gate(0, 0, 0b1000), "x q[0];"),
        (Gate(0b0001, 0, 0b0100), "cx q[3], q[1];"),
        (Gate(0b1010, 0, 0b0001), "ccx q[0], q[2], q[3];"),
        (Gate(0b1110, 0, 0b0001), "ctrl(3) @ x q[0], q[1], q[2], q[3];"),
        (Gate(0b0010, 0b1100, 0b0001), "ctrl(1) @ negctrl(2) @ x q[2], q[0], q[1], q[3];"),
        (Gate(0, 0b1000, 0b0001), "negctrl(1) @ x q[0], q[3];"),
        (Gate(0, 0, 0), "gphase(pi);"),
        (Gate(0b1001, 0, 0), "cz q[0], q[3];"),
        (Gate(0b1011, 0, 0), "ctrl(2) @ z q[0], q[2], q[3];"),
        (Gate(0, 0b0110, 0), "x q[2]; negctrl(1) @ z q[1], q[2]; x q[2];"),
    ],
)
def test_version_3_keeps_each_gate_whole(gate, text):
    assert " ".join(statements(gate, 3)) == text


@pytest.mark.parametrize("gate", [Gate(0b1000, 0b0010, 0b0100), Gate(0, 0, 0), Gate(0, 0b1101, 0)])
def test_version_2_has_the_same_matrix_with_its_global_phase(gate):
    ops = []
    for line in statements(gate, 2):
        name, angle = re.match(r"(\w+)(?:\((.*)\))? ", line).groups()
        *control, target = (3 - int(wire) for wire in re.findall(r"q\[(\d)\]", line))
        ops.append(("p", target, float(angle) / np.pi) if name == "u1" else (name, target, sum(control)))
    np.testing.assert_allclose(unitary(ops, 4), unitary_of_masks([gate], 4), atol=1e-12)


def test_no_name_can_leave_its_comment():
    lines = write_qasm(body(), 1, "f\nx q[0];", (["a\r"], ["\u2028b"]), 3).splitlines()
    assert lines[2:] == ['// "f\\nx q[0];"', '// q[0]: "a\\r" -> "\\u2028b"', "qubit[5] q;"]


def test_an_unknown_version():
    with pytest.raises(TsaiKuoError, match=r"version 1 is unknown. Give version=3 or version=2"):
        write_qasm(body(), 0, "f", ([], []), 1)


def test_real_marks_constants_and_garbage_and_makes_each_name_one_word():
    names = ["a[0]", "a 0", "2b", "f", "work"], ["a[0]", "f", "f", "?", "work"]
    text = write_real(
        body(Gate(0b1000, 0b0010, 0b0001), Gate(0, 0, 0b0100)), 1, "f", names, layout_on(4, 3, 1, [0], False)
    )
    assert text.splitlines()[2:] == [
        ".numvars 5",
        ".variables a_0 a_0_1 w2b zero3 zero4",
        ".inputs a_0 a_0_1 w2b 0 0",
        ".outputs a_0 f f_2 w work",
        ".constants ---00",
        ".garbage --11-",
        ".begin",
        "t3 a_0 -w2b zero3",
        "t1 a_0_1",
        ".end",
    ]


@pytest.mark.parametrize("cube", [(0, 0), (0b100, 0), (0b001, 0b110)])
def test_a_cubes_top_bit_is_the_first_input(cube):
    literal, (ones, zeros) = cube_literal(builder := Builder(3), cube), cube
    for row in range(8):
        assert results(builder.nodes, 3, [literal], row) == [row & ones == ones and not row & zeros]


def test_too_many_literals_name_their_line():
    check_literals("big.pla", 7, MAX_NODES)
    with pytest.raises(TsaiKuoError, match=r"big.pla.*7.*Minimise it, or split it"):
        check_literals("big.pla", 7, MAX_NODES + 1)
