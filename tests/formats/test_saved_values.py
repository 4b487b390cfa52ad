"""The fields of a saved file, each there and back through JSON."""

import json
import re

import pytest
from networks import as_network, grown

from pennylane_tsaikuo import DONT_CARE, TruthTable, TsaiKuoError
from pennylane_tsaikuo.formats.saved import values
from pennylane_tsaikuo.formats.saved.fields import Damaged, Field
from pennylane_tsaikuo.values.interface import Interface, Parameter


def through_json(content, **changes):
    return Field(json.loads(json.dumps(content | changes)))


def random_network(seed):
    builder, columns = grown(seed, 60)
    literals = list(columns)[-8:]
    return as_network(builder, literals, summands=tuple(zip(literals, (0.1, -(2**80), 3))))


@pytest.mark.parametrize(
    ("read", "message"),
    [
        (lambda field: field["b"], "the field 'b' is missing"),
        (lambda field: field["a"].parts(2), "'a', [{'n': True}, '-1f', '0x1'] does not have 2 members"),
        (lambda field: field["a"].parts(3)[0]["n"].whole(), "'a[0].n', True stands where a int should"),
        (lambda field: field["a"].parts(3)[2].number(), "'a[2]', '0x1' is not a hexadecimal number"),
    ],
)
def test_a_fault_names_its_field(read, message):
    field = Field({"a": [{"n": True}, "-1f", "0x1"]})
    assert field["a"].parts(3)[1].number() == -31
    with pytest.raises(Damaged, match=re.escape(message)):
        read(field)


def test_a_table():
    table = TruthTable.from_values([(2**70, True), DONT_CARE, (1, DONT_CARE), (0, False)])
    again = values.read_table(through_json(values.table_as_json(table)))
    assert (again, again.outputs, again.booleans) == (table, table.outputs, (1,))


@pytest.mark.parametrize("changes", [{"columns": ["1f"]}, {"columns": []}, {"dont_cares": ["8"]}, {"inputs": []}])
def test_a_table_that_does_not_fit(changes):
    with pytest.raises(Damaged):
        values.read_table(through_json(values.table_as_json(TruthTable.from_values("0001")), **changes))


@pytest.mark.parametrize("seed", range(4))
def test_a_network(seed):
    network = random_network(seed)
    assert values.read_network(through_json(values.network_as_json(network))) == network


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ([["and", 2, 12]], "out of range"),
        ([["or", 2, 4]], "is not a node"),
        ([["bit", 1, 0]], "is not a node"),
        ([["sum", "0", [[1, "1"]], 2], ["xor", 2, 12]], "a whole sum or table is read as a bit"),
        ([["table", [2, 4], ["8"]], ["bit", 6, 1]], "out of range"),
        ([["and", 2, 4]] * 200, "the network has been changed"),
    ],
)
def test_a_network_that_was_edited(nodes, message):
    with pytest.raises(Damaged, match=message):
        values.read_network(through_json(values.network_as_json(random_network(0)), nodes=nodes))


def test_an_interface():
    domains = None, range(-(2**70), 3 - 2**70), ("a", (1, None), 2.5, True)
    interface = Interface(tuple(Parameter(f"p{k}", 2, domain, (3,) * k) for k, domain in enumerate(domains)), "signed")
    assert values.read_interface(through_json(values.interface_as_json(interface)), interface.registers) == interface


@pytest.mark.parametrize("member", [float("nan"), b"a", frozenset(), 1j])
def test_a_domain_that_json_cannot_hold(member):
    with pytest.raises(TsaiKuoError, match="or pickle the oracle"):
        values.interface_as_json(Interface((Parameter("x", 1, (0, member)),)))
