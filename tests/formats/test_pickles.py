"""Pickles of every release open, and today's name none of our modules."""

import copy
import enum
import pickle
import pickletools
from pathlib import Path

import numpy as np
import pennylane as qml
import pytest
from reference import assert_diagonal, images, transformed
from wide import assert_computes

from pennylane_tsaikuo import DONT_CARE, TsaiKuoError, decompose_oracles, tsaikuo_oracle

DATA = Path(__file__).parents[1] / "data"


def mixed(a, b):
    return (a - b) // 4 + [3, -1, 4, 1, -5, 9, 2, 6][a & 7], a < b


def test_pickles_of_the_first_release_load():
    kept = pickle.loads((DATA / "objects-eee22c0.pickle").read_bytes())
    assert (kept["blanky"](3, 1), kept["blanky"](0, 1), kept["fresh"](1, 2)) == ((4, True), DONT_CARE, True)
    assert kept["shift"].circuit == kept["circuit"] and kept["shift"].layout == kept["layout"]
    assert str(kept["report"]) == str(kept["shift"].report) and kept["table"] == kept["blanky"].table
    assert kept["fresh"].costs(2).cnots <= kept["fresh"].report.cnots
    for ops in (kept["ops"], kept["fast"]):
        assert images([ops[0]], range(3)).tolist() == [3, 4, 5, 6, 7, 0, 1, 2]
        assert_diagonal([ops[2]], np.exp(0.3j * (np.arange(8) == 5)))
    assert qml.matrix(kept["marks"].phase(wires=range(3)))[5, 5] == pytest.approx(-1)


def test_pickles_of_traced_oracles_load():
    oracle, op = pickle.loads((DATA / "objects-traced.pickle").read_bytes())
    assert_computes(oracle, mixed, 16, work=60)
    assert op == oracle(wires=range(oracle.num_wires))


def marks(a, b):
    return 3 * a + b * [1, 5, 2, 7][a & 3] > 20


@pytest.mark.parametrize("name", ["objects-ab78fda.pickle", "objects-by-kind.pickle"])
def test_every_kind_of_object_opens(name):
    kept = pickle.loads((DATA / name).read_bytes())
    less, marked = np.array([x >> 2 < x & 3 for x in range(16)]), np.array([marks(*divmod(x, 8)) for x in range(64)])
    for op, values in (("table op", less), ("traced op", marked), ("traced adjoint", marked)):
        rows = np.arange(2 * len(values))
        assert np.allclose(qml.matrix(kept[op]), np.eye(len(rows))[rows ^ values[rows >> 1]])
    for op, values in (("table turn", less), ("traced turn", marked)):
        assert np.allclose(qml.matrix(kept[op]), np.diag(np.exp(0.3j * values)))
    assert transformed(decompose_oracles, [kept["table op zeroed"], kept["table turn zeroed"]])
    assert_computes(kept["traced oracle"], marks, 3, work=20)
    for kind, work in (("table", 2), ("traced", None)):
        oracle, costs = kept[f"{kind} oracle"], kept[f"{kind} costs"]
        assert str(kept[f"{kind} report"]) == str(oracle.report) and kept[f"{kind} report"].checked.gates.rows
        again = oracle.costs(work or costs.work_wires)
        assert (costs.cnots, costs.depth) == (again.cnots, again.depth)
    assert kept["tradeoff"] == kept["table oracle"].tradeoff()[:1] and kept["checked"].circuit.how == "every input"
    assert kept["paper"].report.optimal and kept["blank"] is DONT_CARE and isinstance(kept["error"], TsaiKuoError)
    assert list(kept["formula"]) == list(tsaikuo_oracle(kept["network"]).table) == [0, 1, 0, 1, 0, 1, 1, 1]
    assert (kept["real"]([1, 1]), kept["in place"](5, 6), kept["domain"]("red")) == (0.75, 3, True)
    for tape in (kept["grover"], kept["fast"]):
        assert qml.execute([tape], qml.device("default.qubit"))[0][5] > 0.9


def test_a_new_pickle_names_no_module_that_could_move():
    data = pickle.dumps(pickle.loads((DATA / "objects-ab78fda.pickle").read_bytes()))
    texts = {text for _, text, _ in pickletools.genops(data) if isinstance(text, str)}
    assert {text for text in texts if text.startswith("pennylane_tsaikuo")} == {
        "pennylane_tsaikuo",
        "pennylane_tsaikuo.errors",
    }


class Colour(enum.Enum):
    RED, BLUE, GREEN = range(3)


@pytest.mark.parametrize("again", [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
@pytest.mark.parametrize("method", ["auto", "trace"])
def test_a_copy_keeps_any_domain_and_starts_no_search(again, method, monkeypatch):
    oracle = tsaikuo_oracle(lambda colour: colour is Colour.BLUE, domain=list(Colour), method=method)
    oracle.note = "kept"
    monkeypatch.delattr("pennylane_tsaikuo.routes.tabulated.synthesise")
    monkeypatch.delattr("pennylane_tsaikuo.compilation.compiler.Search")
    other = again(oracle)
    assert ([other(colour) for colour in Colour], other.note) == ([False, True, False], "kept")
    assert other.decode_inputs("10") == (Colour.GREEN,)


def test_a_kind_from_a_later_release_is_refused():
    with pytest.raises(TsaiKuoError, match="Upgrade"):
        pickle.loads(pickle.dumps(DONT_CARE).replace(b"don't care", b"next thing"))


def test_a_shallow_oracle_and_a_whole_search_open():
    less, op, rounds = pickle.loads((DATA / "objects-depth-and-rounds.pickle").read_bytes())
    assert less.costs(100, phase=True).toffoli_depth == 5
    assert op == less.phase(wires=range(32), work_wires=range(32, 132), work_wire_type="zeroed")
    one_round = (np.full((8, 8), 1 / 4) - np.eye(8)) @ np.diag(1 - 2 * (np.arange(8) == 5))
    assert np.allclose(qml.matrix(rounds), np.linalg.matrix_power(one_round, 9))
