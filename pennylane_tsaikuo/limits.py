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
MAX_ROUNDS = 100_000
MAX_WIDE_BITS = 16_384
MAX_WORD_BITS = 2 * MAX_WIDE_BITS + 64
MAX_NODES = 1_000_000
MAX_TRACE_STEPS = 2_000_000
MAX_OPEN_SECONDS = 16
MAX_OPEN_MEMBERS = 100_000_000
MAX_LOOP_TURNS = 20_000
MAX_LOOP_NODES = 200_000
MAX_CALL_DEPTH = 300
MAX_NARROW_BITS = 16
MAX_NARROW_SECONDS = 15
MAX_NARROW_BYTES = 2**29
MAX_PLAIN_MEMBERS = 30_000_000
MAX_EXAMPLES = 1024
MAX_PATHS = 1024
MAX_DOMAIN = 2**20
MAX_MASK_BITS = 2**32


class TooLong(TsaiKuoError):
    """A circuit past a limit, which rules out that circuit but not another for the same function."""


def check_table_size(inputs: int, outputs: int, what: str, remedy: str = "Write it as a Python function") -> None:
    """Refuses a table that is too large, before any of it is built."""
    if inputs > MAX_INPUTS:
        raise TsaiKuoError(
            f"{what} has {brief(inputs)} input bits, and the limit is {MAX_INPUTS} for a table. "
            f"{remedy}, which needs no table."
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


def check_network_size(inputs: int, outputs: int, what: str) -> None:
    """Refuses a function that is too wide even without a table."""
    for count, side in ((inputs, "input"), (outputs, "output")):
        if count > MAX_WIDE_BITS:
            raise TsaiKuoError(
                f"{what} has {brief(count)} {side} bits, and the limit is {MAX_WIDE_BITS:,}. "
                "Use fewer bits, or split it into smaller oracles."
            )


def check_phase_bits(name: str, bits: int) -> None:
    """Refuses values too wide for floating-point angles to be exact multiples."""
    if bits > MAX_PHASE_BITS:
        raise TsaiKuoError(
            f"{name} has {bits} output bits, and the limit for a phase or an observable is {MAX_PHASE_BITS}. "
            "Scale the function down."
        )
