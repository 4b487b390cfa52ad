"""Each way for a netlist or a saved file to be damaged gets its own cause, and its line where it has one."""

import json

import pytest

from pennylane_tsaikuo import Oracle, TsaiKuoError, read_aiger, read_bristol, tsaikuo_oracle

ONE_AND = "1 3 / 2 1 1 / 1 1 / "


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("aag 3 2 0 1 1 / 2 / 4 / 6 / 6 2 9", "line 5: '6 2 9' is not an AND.*0 to 7"),
        ("aag 3 2 0 1 1 / 2 / 4 / 6 / 6 2", "line 5: '6 2' is not an AND"),
        ("aag 3 2 0 1 1 / 2 / 2 / 6 / 6 2 4", "line 3: literal 2 is negated, constant or defined twice"),
        ("aag 3 2 0 1 1 / 2 / 4 / 6 / 7 2 4", "line 5: literal 7 is negated"),
        ("aag 3 2 0 1", "no AIGER header"),
        ("aag 3 2 0 1 1 0 1 / 2 / 4 / 6 / 6 2 4", "constraints, justice and fairness"),
        ("aag 2 2 0 1 1 / 2 / 4 / 6 / 6 2 4", r"M of at least I \+ A"),
        ("aag 2000002 2 0 1 2000000", "2,000,000 ANDs are more than the limit"),
        ("aag 3 2 0 1 1 / 2 / 4 / 6 / 6 2 4 / i2 c", "line 6: 'i2 c' is beyond the header's counts"),
        (b"\xef\xbb\xbfaig 3 2 0 1 1\n6\n\x02\x02", "saved as text"),
        (b"aig 3 2 0 1 1\r\n6\r\n\x02\x02", "line ends have been changed"),
        (b"aig 3 2 0 1 1\n6\n\x02\x09", "AND 3 is damaged"),
        (b"aig 3 2 0 1 1\n6\n\x00\x02", "AND 3 is damaged"),
        (b"aig 3 2 0 1 1\n6\n\x02\x82", "the ANDs end early"),
    ],
)
def test_aiger(write, text, cause):
    with pytest.raises(TsaiKuoError, match=cause):
        read_aiger(write(text))


def test_vectors_is_a_flag(write):
    with pytest.raises(TsaiKuoError, match="Give True or False"):
        read_aiger(write("aag 1 1 0 1 0 / 2 / 2"), vectors=["a"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ONE_AND + "2 1 0 1 2 AND / 1 1 2 2 INV", "line 5: there are more gates than the header's 1"),
        (ONE_AND + "1 1 2 2 EQ", "line 4: EQ gives the constant 2"),
        (ONE_AND + "1 1 0 1 INV", "output wire 2 is never written"),
        (ONE_AND + "2 1 0 1 2 NAND", "'NAND' is not a gate"),
        (ONE_AND + "2 1 0 2 AND", "is not a whole gate"),
        (ONE_AND + "2 1 0 1 3 AND", "wire 3 is out of range 0 to 2"),
        (ONE_AND + "2 1 0 2 2 AND", "wire 2 is read before it is written"),
        ("1 3 / 2 1 1 / 2 1 0 1 2 AND", "the line of outputs is missing"),
        ("1 1 / 2 1 1 / 1 1 / 2 1 0 1 2 AND", "enough wires"),
        ("2000000 3 / 2 1 1 / 1 1 / 2 1 0 1 2 AND", "2,000,000 gates are more than the limit"),
        ("2 1 0 1 2 AND", "no Bristol header"),
    ],
)
def test_bristol(write, text, cause):
    with pytest.raises(TsaiKuoError, match=cause):
        read_bristol(write(text))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "less.json"
    tsaikuo_oracle(lambda a, b: a < b, bits=14, effort=0, examples=[(3, 5)]).save(path)
    return path.read_text()


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("version", 2, "a file with a digest has version 3 or later"),
        ("checked", ["proved", 5, ""], "'proved' is no kind of check"),
        ("examples", ["f" * 8], "one of them is no input"),
        ("network", {}, "network"),
    ],
)
def test_a_saved_field(saved, write, field, value, cause):
    with pytest.raises(TsaiKuoError, match=cause):
        Oracle.load(write(json.dumps(json.loads(saved) | {field: value}).encode()))


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda text: '{"version": 4, ' + text.lstrip()[1:], "a field is given twice"),
        (lambda text: "[" * 100_000, "is damaged"),
        (lambda text: text[: len(text) // 2], "not valid JSON"),
    ],
)
def test_saved_text(saved, write, edit, cause):
    assert Oracle.load(write(saved.encode()))(3, 5) is True
    with pytest.raises(TsaiKuoError, match=cause):
        Oracle.load(write(edit(saved).encode()))
