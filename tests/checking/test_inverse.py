"""The check that an inverse takes each result back, on networks that are built here."""

import pytest
from networks import as_network

from pennylane_tsaikuo import TruthTable, TsaiKuoError
from pennylane_tsaikuo.checking.inverse import check_inverse, check_inverse_of_table
from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.values.interface import Interface, Parameter

K = 0x9E3779B97F4A7C15


def stepping(width, amount, slip=None):
    """x + amount. Where x is `slip`, the lowest bit is wrong."""
    builder = Builder(width)
    bits = builder.inputs[::-1]
    total = builder.sum(amount, [(bit, 1 << place) for place, bit in enumerate(bits)], width)
    if slip is not None:
        total[0] = builder.xor(total[0], builder.all_(bit ^ ~slip >> place & 1 for place, bit in enumerate(bits)))
    return as_network(builder, total[::-1])


def checked(forward, back, width):
    return check_inverse(forward, back, range(width), Interface((Parameter("x", width),)))


@pytest.mark.parametrize(("width", "note"), [(8, "checked on every input"), (64, "is proved")])
def test_a_right_one_says_how_that_is_known(width, note):
    assert note in checked(stepping(width, 77), stepping(width, -77), width)


@pytest.mark.parametrize("width", [8, 64])
def test_one_wrong_row_on_either_side_is_named(width):
    x = K % 2**width
    for slips in ((x, None), (None, x + 77)):
        with pytest.raises(TsaiKuoError, match=rf"does not undo f: \(x={x}\)"):
            checked(stepping(width, 77, slips[0]), stepping(width, -77, slips[1]), width)


def test_tables_are_compared_within_the_domain():
    interface = Interface((Parameter("x", 3, domain=range(5)),))

    def check(forward, back):
        check_inverse_of_table(*map(TruthTable.from_values, (forward, back)), range(3), interface)

    check([0, 2, 4, 1, 3, 0, 0, 0], [0, 3, 1, 4, 2, 7, 7, 7])
    with pytest.raises(TsaiKuoError, match=r"\(x=3\) becomes \(x=1\)"):
        check([0, 2, 4, 1, 3, 0, 0, 0], [0, 4, 1, 4, 2, 0, 0, 0])
    with pytest.raises(TsaiKuoError, match=r"x=4\) gives a result outside the domain"):
        check([1, 2, 3, 4, 5, 0, 0, 0], [0, 0, 1, 2, 3, 4, 0, 0])
