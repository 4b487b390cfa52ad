"""Key and preimage searches from plain Python, beside the circuits that their papers built by hand."""

import hashlib
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from demos import _aes
from pennylane_tsaikuo import tsaikuo_oracle

from .measure import measure, print_header, print_row

_MESSAGE = list(b"thirty-two bytes of known secret")
_ANY = 60_000


class _Case(NamedTuple):
    """`published` is the qubits and the Toffolis of a phase oracle, and `ands` those of the Bristol netlist's."""

    name: str
    function: Callable[..., Any]
    secret: list[int]
    published: tuple[int, int]
    ands: int


def _fits_aes(data: list[int]) -> bool:
    return _aes.encrypt(data, _aes.PLAIN) == _aes.CIPHER


def _preimage(function: Callable[[bytes], Any]) -> Callable[[list[int]], bool]:
    digest = function(bytes(_MESSAGE)).digest()
    return lambda data: function(bytes(data)).digest() == digest


_CASES = [
    _Case("AES-128", _fits_aes, _aes.KEY, (1665, 13727), 6526),
    _Case("SHA-256", _preimage(hashlib.sha256), _MESSAGE, (2402, 114992), 22827),
    _Case("SHA3-256", _preimage(hashlib.sha3_256), _MESSAGE, (3200, 169214), 38654),
]


def against_papers() -> None:
    """Each row runs from the function to its costs, with every check, and with the secret as an example."""
    columns = "case", "compared with", "its qubits", "its figure", "our qubits", "ours", "ratio", "seconds", "peak MB"
    print_header("Ciphers and hashes", *columns)
    for case in _CASES:
        _row(case, "published Toffolis", *case.published)
        _row(case, "ANDs of the netlist", None, case.ands)
    _row(_CASES[0], "published depth", None, 121, objective="depth")


def _row(case: _Case, reference: str, qubits: int | None, theirs: int, objective: str = "cnots") -> None:
    (used, ours), seconds, megabytes = measure(partial(_figures, case, qubits or _ANY, objective))
    print_row(case.name, reference, qubits or "any", theirs, used, ours, ours / theirs, seconds, megabytes)


def _figures(case: _Case, qubits: int, objective: str) -> tuple[int, int | None]:
    length = len(case.secret)
    oracle = tsaikuo_oracle(
        case.function, bits=8, shape={"data": length}, examples=[(case.secret,)], objective=objective
    )
    costs = oracle.costs(qubits - 8 * length, phase=True)
    return costs.qubits, costs.toffoli_depth if objective == "depth" else costs.measured_toffolis
