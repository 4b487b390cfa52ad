"""Each limit lets its own size pass, and names itself and a remedy for the next."""

import pytest

from pennylane_tsaikuo import TsaiKuoError, limits


@pytest.mark.parametrize(
    ("check", "most", "message"),
    [
        (
            lambda n: limits.check_table_size(n, 1, "f"),
            26,
            "f has 27 input bits.* 26 for a table. Write it as a Python",
        ),
        (lambda n: limits.check_table_size(4, n, "f"), 4096, "4097 output bits.* is 4096. Split the outputs"),
        (lambda n: limits.check_table_size(26, n, "f"), 32, "33 output bits.* with 26 input bits is 32"),
        (lambda n: limits.check_network_size(n, 1, "f"), 16_384, "16385 input bits.* 16,384. Use fewer bits"),
        (lambda n: limits.check_network_size(1, n, "f"), 16_384, "16385 output bits"),
        (lambda n: limits.check_phase_bits("f", n), 32, "33 output bits.* is 32. Scale the function down"),
        (limits.check_gate_count, 2_000_000, "2,000,001 gates.* 2,000,000. Use fewer bits"),
        (limits.check_cnot_count, 4_000_000, '4,000,001 CNOTs.*to="mcx"'),
    ],
)
def test_at_the_limit_and_past_it(check, most, message):
    check(most)
    with pytest.raises(TsaiKuoError, match=message) as raised:
        check(most + 1)
    # A circuit that is too long rules out no other for the same function.
    assert isinstance(raised.value, limits.TooLong) == (most > 10**6)


def test_an_absurd_size_is_not_worked_out_or_printed_whole():
    with pytest.raises(TsaiKuoError, match="the limit is 26") as raised:
        limits.check_table_size(10**6000, 1, "f")
    assert len(str(raised.value)) < 300
