"""The sizes past which work is refused. docs/formats-and-limits.md explains each."""

from .errors import TsaiKuoError, brief

MAX_INPUTS = 26
MAX_OUTPUTS = 4096
MAX_TABLE_BITS = 2**31
MAX_IN_PLACE_WIRES = 22
MAX_PAPER_WIRES = 16
MAX_PHASE_BITS = 32
MAX_GATES = 2_000_000
MAX_LOWERED_CNOTS = 4_000_000
MAX_OBSERVABLE_TERMS = 2**16
MAX_FILE_BYTES = 2**27
MAX_EXPRESSION_DEPTH = 200


class TooLong(TsaiKuoError):
    """A circuit past a limit, which rules out that circuit but not another for the same function."""


def check_table_size(inputs: int, outputs: int, what: str) -> None:
    """Refuses a table that is too large, before any of it is built."""
    if inputs > MAX_INPUTS:
        raise TsaiKuoError(
            f"{what} has {brief(inputs)} input bits, and the limit is {MAX_INPUTS}, since every input is "
            "tabulated. Use fewer bits, fix some inputs, or split it into smaller oracles."
        )
    most = min(MAX_OUTPUTS, MAX_TABLE_BITS >> inputs)
    if outputs > most:
        raise TsaiKuoError(
            f"{what} has {brief(outputs)} output bits, and the limit with {inputs} input bits is {most}. "
            "Split the outputs over several oracles."
        )


def check_gate_count(gates: int) -> None:
    """Refuses a circuit that is too long, before its gates are built."""
    if gates > MAX_GATES:
        raise TooLong(
            f"The circuit needs about {gates:,} gates, and the limit is {MAX_GATES:,}. "
            "Use fewer bits, or split the function into smaller oracles."
        )


def check_cnot_count(cnots: int) -> None:
    """Refuses a lowering that is too long, before its gates are built."""
    if cnots > MAX_LOWERED_CNOTS:
        raise TooLong(
            f"The lowered circuit needs about {cnots:,} CNOTs, and the limit is {MAX_LOWERED_CNOTS:,}. "
            'Stay with multi-controlled gates (to="mcx"), use fast_simulation, or use fewer bits.'
        )
