"""OpenQASM, REAL, and saved oracles."""

import json
import os
import random
from pathlib import Path

import numpy as np
import pytest
from examples import EXAMPLES
from reference import assert_diagonal, assert_meets_paper, assert_xor, mutated

from pennylane_tsaikuo import DONT_CARE, Oracle, TsaiKuoError, tsaikuo_oracle

VERSION_1 = Path(__file__).parents[1] / "data" / "oracle-v1.json"


def random_oracle(seed):
    rng = random.Random(seed)
    values = [DONT_CARE if rng.random() < 0.1 else rng.getrandbits(2) for _ in range(2 ** rng.randint(1, 4))]

    def function(x):
        return values[x]

    function.__name__ = 'a "quoted"\nx q[0]; */ name\r.end\u2028é'
    return tsaikuo_oracle(function, bits=len(values).bit_length() - 1, preserve=rng.choice([0, 1, "all"]), effort=0)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.sweep(quick=6)
def test_qiskit_gets_the_same_unitary(seed, version):
    qiskit = pytest.importorskip("qiskit")
    pytest.importorskip("qiskit_qasm3_import")
    oracle = random_oracle(seed)
    circuit = (qiskit.qasm3 if version == 3 else qiskit.qasm2).loads(oracle.to_qasm(version))
    expected = np.eye(2**oracle.num_wires)[:, oracle.circuit.permutation()]
    np.testing.assert_allclose(qiskit.quantum_info.Operator(circuit.reverse_bits()).data, expected, atol=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_real_holds_the_same_permutation(seed):
    oracle = random_oracle(seed)
    lines = [line.split() for line in oracle.to_real().splitlines() if not line.startswith("#")]
    header = {words[0]: words[1:] for words in lines[:7]}
    names, t = header[".variables"], oracle.num_wires
    assert len(set(names)) == len(header[".inputs"]) == len(header[".outputs"]) == int(header[".numvars"][0]) == t
    assert header[".constants"][0].count("0") == len(oracle.layout.zeroed)
    assert header[".garbage"][0].count("1") == len(oracle.layout.garbage)
    assert (lines[7], lines[-1]) == ([".begin"], [".end"])
    for state, image in enumerate(oracle.circuit.permutation()):
        bits = dict(zip(names, map(int, f"{state:0{t}b}")))
        for kind, *controls, target in lines[8:-1]:
            assert kind == f"t{len(controls) + 1}"
            bits[target] ^= all(bits[name.lstrip("-")] != name.startswith("-") for name in controls)
        assert "".join(map(str, bits.values())) == f"{image:0{t}b}"


@pytest.mark.parametrize("seed", range(8))
def test_saved_oracles_come_back_whole(tmp_path, seed):
    oracle = random_oracle(seed)
    oracle.save(tmp_path / "oracle.json")
    loaded = Oracle.load(tmp_path / "oracle.json")
    for member in ("table", "layout", "circuit", "__name__"):
        assert getattr(loaded, member) == getattr(oracle, member)
    assert (repr(loaded.report), loaded.to_qasm()) == (repr(oracle.report), oracle.to_qasm())


def test_version_1_opens_without_a_search(monkeypatch):
    monkeypatch.delattr("pennylane_tsaikuo.routes.tabulated.synthesise")
    oracle = Oracle.load(VERSION_1)
    values = [int(x >> 2 < x & 3) for x in range(16)]
    assert (oracle.__name__, oracle(a=1, b=2)) == ("less", True)
    assert_xor(oracle.circuit.permutation(), values, 1)
    assert_diagonal(oracle.phase(wires=range(4)).decomposition(), 1 - 2 * np.array(values))


def test_a_proof_is_kept_unless_it_was_edited(tmp_path):
    path = tmp_path / "oracle.json"
    values, n = EXAMPLES["double mod 5"]
    tsaikuo_oracle(values, preserve=0, objective="gates").save(path)
    loaded = Oracle.load(path)
    assert loaded.report.optimal
    assert_meets_paper(loaded.circuit.permutation(), values, n, 0)
    content = json.loads(path.read_text())
    content["circuits"]["oracle"]["gates"] += ["0 0 1", "0 0 1"]
    content["circuits"]["oracle"]["bound"][1] += 2
    path.write_text(json.dumps(content))
    assert not Oracle.load(path).report.optimal


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda content: content["circuits"]["oracle"]["gates"].pop(), "oracle circuit fails the check"),
        (lambda content: content["circuits"]["phase"]["gates"].append("0 0 0"), "phase circuit fails the check"),
        (lambda content: content.update(version=99), "Upgrade"),
        (lambda content: content.pop("table"), "'table' is missing"),
        (lambda content: content["table"].update(inputs=[["a", 99]]), "limit is 26"),
        (lambda content: content.update(format="other"), "not a saved oracle"),
    ],
)
def test_damaged_files_are_refused(write, edit, message):
    content = json.loads(VERSION_1.read_text())
    edit(content)
    with pytest.raises(TsaiKuoError, match=message):
        Oracle.load(write(json.dumps(content)))


def test_a_mutated_file_gives_a_right_oracle_or_a_refusal(write):
    rng, loaded = random.Random(0), 0
    for _ in range(600):
        try:
            oracle = Oracle.load(write(mutated(VERSION_1.read_bytes(), rng)))
        except TsaiKuoError:
            continue
        assert_xor(oracle.circuit.permutation(), [int(x >> 2 < x & 3) for x in range(16)], 1)
        loaded += 1
    assert 0 < loaded < 600


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "oracle.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(TsaiKuoError, match="No space left"):
        tsaikuo_oracle("0110").save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
