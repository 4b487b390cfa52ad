"""Which of two ways a trace takes."""

from dataclasses import dataclass


@dataclass
class Manner:
    """Some steps can be traced in two ways: one is usually cheaper, and the *lean* one may need fewer work wires.

    The lean way looks up texts and some calls of few bits, sorts by insertion, and closes a list's gaps from its end.
    `had_choice` says whether the trace has met such a step. It is False for good once a second trace is seen to be
    pointless.
    """

    is_lean: bool = False
    had_choice: bool | None = None

    def note_choice(self, is_one: bool) -> None:
        """Notes a step that the lean way would take differently, if it `is_one`."""
        if is_one and self.had_choice is None:
            self.had_choice = True
