"""What was established about each link from the function to the gates."""

from typing import NamedTuple

from ..errors import internal_fault

EVERY_INPUT, PROVED, SAMPLED = "every input", "proved", "sampled"


class Check(NamedTuple):
    """`how` is "every input", "proved" or "sampled", and `rows` the number of inputs that were run."""

    how: str
    rows: int
    note: str = ""

    def __str__(self) -> str:
        rows = f"2^{self.rows.bit_length() - 1}" if self.rows >> 64 else f"{self.rows:,}"
        return f"{self.how} ({rows} inputs{self.note and '; ' + self.note})"


def on_rows(rows: int, total: int, note: str = "") -> Check:
    """A check by running so many distinct rows, out of a total."""
    return Check(EVERY_INPUT if rows >= total else SAMPLED, rows, note)


def wrong_gates() -> Exception:
    """The error for elementary gates that are not their circuit."""
    return internal_fault("A lowered circuit failed its check")
