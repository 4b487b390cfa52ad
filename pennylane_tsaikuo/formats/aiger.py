"""AIGER, binary and text, without latches (Biere 2007)."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..errors import TsaiKuoError, brief
from ..limits import MAX_NODES, check_network_size
from ..logic.builder import Builder
from ..logic.network import Network, network_of
from ..values.registers import Register, Registers
from .files import FilePath, count_in, damage, name_of, read_bytes, read_lines, warn_if_cut

_SYMBOL = re.compile(r"([iob])(\d{1,9})\s+(.+)")
# ABC puts its own data straight after the `c`: a letter, and then a length in four bytes.
_COMMENT = re.compile(r"[cC](\s|$|[a-zA-Z][\0-\x08])")
_BIT_OF_VECTOR = re.compile(r"(\S+?)\[(-?\d{1,9})\](?:\s.*)?")
_CUT = "Restore the whole file."

Lines = Iterator[tuple[int, str]]
Gates = dict[int, tuple[int, int, int]]
"""For each variable that is an AND, its two literals and its line."""


def read_aiger(path: FilePath, vectors: bool = False) -> Network:
    """The network of a combinational `.aig` or `.aag` file. Input k is wire k, and output k is output wire k.

    Bad-state lines follow the outputs, as further ones. With `vectors`, the symbols `a[0]`, `a[1]`, ... are one
    argument or result `a`, top bit first, in the order in which such names first appear.
    """
    if not isinstance(vectors, bool):
        raise TsaiKuoError(f"vectors={brief(vectors)} is not a flag. Give True or False.")
    data = read_bytes(path)
    is_binary = data.startswith(b"aig ")
    stream = _Binary(path, data)
    lines = stream.lines() if is_binary else read_lines(path)
    most, inputs, outputs, bad, ands = _header(path, lines, is_binary)
    last: list[tuple[int, str]] = []

    def literals(count: int, what: str) -> tuple[int, list[int]]:
        number, line = next(lines, (0, ""))
        values = [count_in(word) for word in line.split()]
        if not number:
            raise TsaiKuoError(f"{path} ends where {what} should stand, so it looks truncated. {_CUT}")
        if len(values) != count or any(value is None or value >> 1 > most for value in values):
            raise damage(
                path, number, f"{brief(line)} is not {what}. Give {count} of the literals 0 to {2 * most + 1}."
            )
        last[:] = [(number, line.split()[-1])]
        return number, values  # type: ignore[return-value]

    builder, gates = Builder(inputs), Gates()
    known = {0: 0}

    def define(number: int, literal: int) -> int:
        if literal & 1 or literal >> 1 in known or literal >> 1 in gates:
            raise damage(
                path, number, f"literal {literal} is negated, constant or defined twice. Give it a new even one."
            )
        return literal >> 1

    for index in range(inputs):
        number, [given] = (1, [2 * index + 2]) if is_binary else literals(1, "an input")
        known[define(number, given)] = index
    results = [literals(1, "an output") for _ in range(outputs + bad)]
    for index in range(inputs + 1, inputs + 1 + ands):
        number, (left, first, second) = (1, stream.gate(index)) if is_binary else literals(3, "an AND")
        gates[define(number, left)] = first, second, number
    names = _names(path, lines, inputs, outputs, bad)
    (arguments, input_order), (fields, output_order) = (
        _as_vectors(path, side) if vectors else (side, range(len(side)))
        for side in (names["i"], names["o"] + names["b"])
    )
    wires = dict(zip(input_order, builder.inputs))
    known = {variable: wires[index] if variable else 0 for variable, index in known.items()}
    for variable, (*_, number) in gates.items():
        _built(path, builder, 2 * variable, number, gates, known)
    bits = [_built(path, builder, literal, number, gates, known) for number, [literal] in results]
    if not (is_binary and ands):
        warn_if_cut(path, *last[0])
    return network_of(builder, arguments, fields, [bits[index] for index in output_order], name_of(path))


def _as_vectors(path: FilePath, bits: Registers) -> tuple[Registers, Sequence[int]]:
    """The registers, and the place in the file of each of their bits."""
    groups: dict[str | int, list[tuple[int, int]]] = {}
    for place, (name, _) in enumerate(bits):
        match = _BIT_OF_VECTOR.fullmatch(name)
        groups.setdefault(match[1] if match else place, []).append((int(match[2]) if match else 0, place))
    for key, members in groups.items():
        members.sort(reverse=True)
        if any(high != low + 1 for (high, _), (low, _) in pairwise(members)):
            raise TsaiKuoError(
                f"{path}: the bits of {brief(key)} are {brief([index for index, _ in members])}, so one is missing or "
                "named twice. Correct the symbols, or read the file without vectors=True."
            )
    registers = tuple(Register(key if isinstance(key, str) else bits[key].name, len(groups[key])) for key in groups)
    return registers, [place for members in groups.values() for _, place in members]


def _header(path: FilePath, lines: Lines, is_binary: bool) -> tuple[int, int, int, int, int]:
    number, words = next(((n, w) for n, line in lines if (w := line.lower().split())[0] in ("aag", "aig")), (1, [""]))
    counts = [count_in(word) for word in words[1:]]
    if words[0] == "aig" and not is_binary:
        raise damage(
            path, number, "this binary file has been saved as text, which damages it. Copy the original again."
        )
    if not 5 <= len(counts) <= 9 or None in counts:
        raise damage(path, number, "there is no AIGER header. Start the file with `aag M I L O A`.")
    most, inputs, latches, outputs, ands, bad, *properties = (count or 0 for count in [*counts, 0])
    if latches:
        raise damage(path, number, "latches are not read. Unroll the circuit into a combinational one.")
    if any(properties):
        raise damage(
            path, number, "constraints, justice and fairness properties are not read. AND them into the outputs."
        )
    if not inputs or not outputs + bad or most < inputs + ands:
        raise damage(path, number, "the header needs an input, an output, and M of at least I + A. Correct it.")
    check_network_size(inputs, outputs + bad, f"{path}, line {number}: the circuit")
    if ands > MAX_NODES:
        raise damage(path, number, f"{ands:,} ANDs are more than the limit of {MAX_NODES:,}. Split the circuit.")
    return most, inputs, outputs, bad, ands


def _names(path: FilePath, lines: Lines, inputs: int, outputs: int, bad: int) -> dict[str, tuple[Register, ...]]:
    sides = {"i": ("x", inputs), "o": ("f", outputs), "b": ("bad", bad)}
    names = {side: [f"{stem}{index}" for index in range(count)] for side, (stem, count) in sides.items()}
    for number, line in lines:
        if _COMMENT.match(line):
            break
        match = _SYMBOL.fullmatch(line[0].lower() + line[1:])
        if not match or int(match[2]) >= len(names[match[1]]):
            raise damage(
                path,
                number,
                f"{brief(line)} is beyond the header's counts, or is no name. "
                "Correct the header, or put `c` before a comment.",
            )
        names[match[1]][int(match[2])] = match[3]
    return {side: tuple(Register(name, 1) for name in listed) for side, listed in names.items()}


def _built(path: FilePath, builder: Builder, literal: int, number: int, gates: Gates, known: dict[int, int]) -> int:
    """The ANDs of a text file may come in any order, so each is built after those that it reads."""
    waiting = {} if literal >> 1 in known else {literal >> 1: number}
    while waiting:
        variable, line = next(reversed(waiting.items()))
        if variable not in gates:
            raise damage(path, line, f"variable {variable} is read but never defined. Add its input or its AND.")
        first, second, line = gates[variable]
        missing = next((operand >> 1 for operand in (first, second) if operand >> 1 not in known), None)
        if missing in waiting:
            raise damage(path, line, f"variable {missing} depends on itself. Remove the cycle.")
        if missing is None:
            known[variable] = builder.and_(known[first >> 1] ^ first & 1, known[second >> 1] ^ second & 1)
            waiting.popitem()
        else:
            waiting[missing] = line
    return known[literal >> 1] ^ literal & 1


class _Binary:
    """Lines of text and packed ANDs, from one stream."""

    def __init__(self, path: FilePath, data: bytes) -> None:
        self._path, self._data, self._place = path, data, 0

    def lines(self) -> Lines:
        number = 0
        while self._place < len(self._data):
            end = self._data.find(b"\n", self._place) % (len(self._data) + 1)
            line, self._place, number = self._data[self._place : end], end + 1, number + 1
            if number == 1 and line.endswith(b"\r"):
                raise damage(self._path, 1, "this binary file's line ends have been changed. Copy the original again.")
            if text := line.decode(errors="replace").strip():
                yield number, text

    def gate(self, variable: int) -> tuple[int, int, int]:
        first = 2 * variable - self._difference()
        second = first - self._difference()
        if second < 0 or first >> 1 == variable:
            raise TsaiKuoError(f"{self._path}, byte {self._place}: AND {variable} is damaged. {_CUT}")
        return 2 * variable, first, second

    def _difference(self) -> int:
        value = 0
        for shift, byte in enumerate(self._data[self._place : self._place + 10]):
            value |= (byte & 127) << 7 * shift
            if byte < 128:
                self._place += shift + 1
                return value
        raise TsaiKuoError(f"{self._path}, byte {self._place}: the ANDs end early, so it looks truncated. {_CUT}")
