"""PLA and DIMACS files: as people save them, damaged, and at random."""

import contextlib
import random
import re

import pytest
from reference import mutated

from pennylane_tsaikuo import DONT_CARE, TruthTable, TsaiKuoError, read_dimacs, read_pla, tsaikuo_oracle

PLA = "# café\n.i 3\n.o 2\n.ilb a b c\n.ob s t\n.p 3\n1-0 10\n011 01\n111 -1\n.e\n"
CNF = "c café\np cnf 3 2\n1 -2 0\n2 3 0\n"
SAMPLES = [(read_pla, PLA, [0, 0, 0, 1, 2, 0, 2, 1]), (read_dimacs, CNF, [0, 1, 0, 0, 0, 1, 1, 1])]
SAVED_AS = {
    "clean": lambda text: text.encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "blank lines": lambda text: text.replace("\n", "\n \n").encode(),
    "upper case": lambda text: text.upper().encode(),
    "title": lambda text: f"My function, 2nd try\n{text}".encode(),
    "no final line break": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("way", SAVED_AS)
@pytest.mark.parametrize(("read", "text", "values"), SAMPLES)
def test_a_file_reads_the_same_however_it_was_saved(write, read, text, values, way):
    table = read(write(SAVED_AS[way](text)))
    assert list(table) == values
    assert table == read(write(text))


def test_names_become_the_oracles(write):
    oracle = tsaikuo_oracle(read_pla(write(PLA, "demo.pla")))
    assert "demo(a, b, c) -> s, t" in repr(oracle)
    assert oracle(a=1, b=1, c=1) == (DONT_CARE, 1)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("f", "1000"), ("fd", "10-0"), ("fr", "10--"), ("fdr", "10--"), ("r", "1011"), ("dr", "10-1")],
)
def test_pla_types(write, kind, expected):
    text = f".i 2 / .o 1 / .type {kind} / 00 1 / 01 0 / 10 - / 11 ~ / .e"
    assert read_pla(write(text)) == TruthTable.from_values(expected)


def test_pla_oddities(write):
    text = ".ilb p q / .mv 3 2 2 / .phase 01 / 1 2|4~ # note / 0 / 1 / 01 / ?1 11 / .end / not read"
    assert list(read_pla(write(text))) == [0, 1, 2, 2]


@pytest.mark.parametrize(
    ("read", "text", "line", "cause"),
    [
        (read_pla, ".i 3 / .o 1 / 10 1 / 111 1 / .e", 3, "too short"),
        (read_pla, ".i 2 / .o 1 / 101 1 / .e", 3, "4 characters"),
        (read_pla, ".i 2 / .o 1 / 1x 1 / .e", 3, "stray character 'x'"),
        (read_pla, ".i 2 / .o 1 / .p 2 / 11 1", 4, "truncated"),
        (read_pla, ".i 2 / .o 1 / .type fr / 1- 1 / 11 0 / .e", 5, "contradictory"),
        (read_pla, ".i 2 / .o 1 / .tpye fr / 11 1 / .e", 3, "unknown"),
        (read_pla, "11 1 / .i 2 / .o 1", 1, "before .i"),
        (read_pla, ".i 40000 / .o 1", 1, "limit is 16,384"),
        (read_pla, "", 1, "no .i"),
        (read_dimacs, "p cnf 2 1 / 1 3 0", 2, "out of range"),
        (read_dimacs, "p cnf 2 1 / 1 b 0", 2, "not a literal"),
        (read_dimacs, "p cnf 2 3 / 1 0 / 2 0", 3, "truncated"),
        (read_dimacs, "p cnf 2 1 / 1 0 / 2 0", 3, "more clauses"),
        (read_dimacs, "1 2 0", 1, "before the header"),
        (read_dimacs, "p cnf 100000 430", 1, "limit is 16,384"),
    ],
)
def test_damage_is_reported_with_file_line_and_cause(write, read, text, line, cause):
    path = write(text)
    with pytest.raises(TsaiKuoError, match=f"{re.escape(str(path))}, line {line}: .*{cause}"):
        read(path)


def test_missing_and_oversized_files(tmp_path):
    with pytest.raises(TsaiKuoError, match="Check the path"):
        read_pla(tmp_path / "absent.pla")
    with (tmp_path / "huge.cnf").open("wb") as file:
        file.truncate(2**27 + 1)
    with pytest.raises(TsaiKuoError, match="128 MiB"):
        read_dimacs(tmp_path / "huge.cnf")


@pytest.mark.parametrize(
    ("text", "values"), [("p cnf 1 0", [1, 1]), ("p cnf 1 1 / 0", [0, 0]), ("p cnf 1 1 / 1 0 / % / 0", [0, 1])]
)
def test_dimacs_edges(write, text, values):
    assert list(read_dimacs(write(text))) == values


@pytest.mark.parametrize("seed", range(20))
def test_random_files_mean_what_they_say(write, seed):
    rng = random.Random(seed)
    m = rng.randint(1, 10)
    inputs = [f"{x:0{m}b}" for x in range(2**m)]
    rows = [("".join(rng.choices("01--", k=m)), rng.getrandbits(3)) for _ in range(rng.randint(1, 8))]
    expected = [0] * 2**m
    for cube, value in rows:
        expected = [old | value * bool(re.fullmatch(cube.replace("-", "."), x)) for old, x in zip(expected, inputs)]
    assert list(read_pla(write(f".i {m} / .o 3 / " + " / ".join(f"{c} {v:03b}" for c, v in rows)))) == expected
    clauses = [[rng.choice((1, -1)) * rng.randint(1, m) for _ in range(3)] for _ in range(m)]
    text = f"p cnf {m} {m} / " + " ".join(f"{a} {b} {c} 0" for a, b, c in clauses)
    expected = [all(any((x[abs(v) - 1] == "1") == (v > 0) for v in clause) for clause in clauses) for x in inputs]
    assert list(read_dimacs(write(text))) == expected


@pytest.mark.filterwarnings("ignore:.*(all the rows were read|no last line end)")
def test_mutated_input_ends_in_a_table_or_a_refusal(write):
    rng = random.Random(0)
    readers = [(lambda data, read=read: read(write(data)), text) for read, text, _ in SAMPLES]
    readers.append((lambda data: TruthTable.from_expression(data.decode("latin-1")), "(a | ~b) & (not c or 1)"))
    for read, text in readers:
        tables = 0
        for _ in range(400):
            with contextlib.suppress(TsaiKuoError):
                tables += isinstance(read(mutated(text.encode(), rng)), TruthTable)
        assert 0 < tables < 400
