"""The option `inverse`: which arguments the results replace, and the route once it has been checked."""

from collections.abc import Sequence
from dataclasses import replace

from ..checking.established import Check
from ..checking.inverse import check_inverse, check_inverse_of_table
from ..checking.python_to_network import traced_network
from ..errors import TsaiKuoError, brief
from ..logic.network import Network, values_on
from ..logic.table import TruthTable
from ..tabulation.row_by_row import tabulate
from ..values.interface import Interface
from ..values.results import OutBits
from ..values.signature import Function


class Inverse:
    """The user's function, with the same parameters. `out_bits` are the widths of the entries that are replaced."""

    def __init__(self, function: Function, interface: Interface, preserved: Sequence[int], out_bits: OutBits) -> None:
        self._function, self._interface, kept = function, interface, set(preserved)
        self._replaced: list[int] = []
        widths, start = [], 0
        for given, (_, size) in zip(interface.parameters, interface.registers):
            own, start = range(start, start + size), start + size
            if kept.issuperset(own):
                continue
            if not kept.isdisjoint(own):
                raise TsaiKuoError(f"preserve keeps a part of {given.name}. With inverse=, preserve whole parameters.")
            if given.domain is not None and (not isinstance(given.domain, range) or given.domain.step != 1):
                raise TsaiKuoError(
                    f"No result can stand in the place of {given.name}, whose domain is {brief(given.domain)}. "
                    "With inverse=, give it bits= or a range of step 1."
                )
            self._replaced += own
            widths += [given.width] * given.count
        if not widths:
            raise TsaiKuoError("inverse= is for a function in place. Give preserve=0, or the names that it keeps.")
        self.out_bits: OutBits = tuple(widths) if len(widths) > 1 else widths[0]
        if out_bits is not None and list(out_bits if isinstance(out_bits, Sequence) else [out_bits]) != widths:
            raise TsaiKuoError(
                f"With inverse=, the results take the widths {brief(widths)} of their places. Drop out_bits."
            )

    def check_table(self, table: TruthTable, vectorized: bool) -> None:
        """Refuses it unless it undoes the table."""
        back, _ = tabulate(self._function, self._interface, "inverse", self.out_bits, vectorized, True, (), False)
        check_inverse_of_table(table, back, self._replaced, self._interface)

    def added_to(self, network: Network, check: Check, progress: bool | None) -> tuple[Network, Check]:
        """The network with its checked inverse."""
        m, rows = network.num_inputs, list(network.rare_rows)
        for index, value in enumerate(values_on(network, rows) if rows else ()):
            for place, position in enumerate(reversed(self._replaced)):
                rows[index] = rows[index] & ~(1 << m - 1 - position) | (value >> place & 1) << m - 1 - position
        rows = list(filter(self._interface.is_valid, rows))
        back, _, _ = traced_network(self._function, self._interface, "inverse", self.out_bits, True, rows, progress)
        note = check_inverse(network, back, self._replaced, self._interface)
        return replace(network, inverse=back), check._replace(note="; ".join(filter(None, (check.note, note))))
