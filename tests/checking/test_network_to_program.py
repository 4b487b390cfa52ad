"""Programs that are written out here, against their networks."""

from itertools import pairwise

import pytest
from networks import as_network

from pennylane_tsaikuo import Network
from pennylane_tsaikuo.bits.linear import Span
from pennylane_tsaikuo.checking.network_to_program import Origin, check_program
from pennylane_tsaikuo.checking.network_to_rewritten import compare_conditions
from pennylane_tsaikuo.checking.runs.forcing import conjunctions
from pennylane_tsaikuo.circuits.embedding import layout_on
from pennylane_tsaikuo.circuits.job import Action, Job
from pennylane_tsaikuo.circuits.program import CLEAN, FLIP, JOINED, SIGN, Program, Step
from pennylane_tsaikuo.errors import InternalFault
from pennylane_tsaikuo.logic.builder import Builder

K = 0x9E3779B97F4A7C15
MATCHES = tuple(2 * wire + (~K >> wire & 1) for wire in range(64))


def equality(value=K, count=64):
    builder = Builder(64)
    literal = builder.all_(bit ^ (~value >> wire & 1) for wire, bit in enumerate(builder.inputs[:count]))
    return as_network(builder, [literal])


def checked(job, steps, work=0, proves=False):
    program = Program(job.own, work, tuple(steps))
    return check_program(program, job, Origin((job.network.nodes, job.literals), program), proves)


@pytest.mark.parametrize("proves", [False, True])
def test_one_solution_in_2_to_the_64(proves):
    job = Job(equality(), Action.SIGN)
    joined = JOINED * (job.literals[0] >> 1)
    check = checked(job, [Step(FLIP, SIGN, MATCHES, joined)], proves=proves)
    assert check.how == ("proved" if proves else "sampled")
    for controls in (None, MATCHES[1:], (MATCHES[0] ^ 1, *MATCHES[1:])):
        with pytest.raises(InternalFault):
            checked(job, [Step(FLIP, SIGN, controls, joined)] * bool(controls), proves=proves)


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([Step(FLIP, 2, (0,))], "wrong on a=1, b=0"),
        ([Step(FLIP, 3, (0, 2)), Step(FLIP, 2, (6,))], "wrong on a=1, b=1"),
        ([Step(FLIP, 2, (0, 2)), Step(FLIP, SIGN, (1,))], "wrong on a=0, b=0"),
        ([Step(FLIP, 2, (0, 2)), Step(FLIP, 0, (2,), CLEAN), Step(FLIP, 0, (2,))], "wrong on a=1, b=0"),
        ([Step(FLIP, 0, (4,)), Step(FLIP, 2, (0, 2))], "reads its own outputs"),
        ([Step(FLIP, 2, (0, 2), CLEAN)], "reads its own outputs"),
    ],
    ids=["result", "dirty work wire", "sign", "false claim of a 0", "reads y", "takes y to be 0"],
)
def test_each_kind_of_fault_in_an_xor_oracle(steps, message):
    job = Job(Network.from_expression("a & b"), Action.XOR, layout_on(3, 2, 1, (0, 1), True))
    assert checked(job, [Step(FLIP, 2, (0, 2))], 1).how == "every input"
    with pytest.raises(InternalFault, match=message):
        checked(job, steps, 1)


def test_a_conjunction_ends_at_an_and_that_something_else_reads():
    builder = Builder(20)
    shared = builder.all_(builder.inputs[:9])
    whole, short = builder.all_([shared, *builder.inputs[9:17]]), builder.all_([shared, *builder.inputs[17:]])
    found = conjunctions(builder.nodes, [whole, short])
    assert {node: set(parts) for node, parts in found.items()} == {
        shared >> 1: set(builder.inputs[:9]),
        whole >> 1: {shared, *builder.inputs[9:17]},
    }


def test_a_span_gives_the_labels_of_what_it_takes_out():
    span = Span()
    assert [span.add(column, label) for column, label in ((0b011, 1), (0b110, 2), (0b101, 4))] == [True, True, False]
    assert (span.reduced(0b101), bool(span.reduced(0b100)[0])) == ((0, 3), True)


def test_a_rewriting_of_a_rare_result():
    network, builder = equality(), Builder(64)
    bits = [bit ^ (~K >> wire & 1) for wire, bit in enumerate(builder.inputs)]
    same = builder.all_([bits[0], *(builder.xor(a, b) ^ 1 for a, b in pairwise(bits))])
    assert compare_conditions(network, network.results, (builder.nodes, [same])) == ""
    for wrong in (equality(K ^ 1 << 40), equality(count=63), as_network(builder, [0])):
        with pytest.raises(InternalFault, match="changed the conditions"):
            compare_conditions(network, network.results, (wrong.nodes, list(wrong.results)))
