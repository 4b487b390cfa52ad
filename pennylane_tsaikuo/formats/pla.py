"""Espresso's PLA, in all its binary types."""

import operator
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce

from ..bits.columns import all_rows, bits_of
from ..bits.cubes import Cube, cover, length
from ..errors import TsaiKuoError, brief
from ..limits import MAX_INPUTS, check_network_size, check_table_size
from ..logic.builder import Builder
from ..logic.network import Network, network_of
from ..logic.nodes import FALSE
from ..logic.table import TruthTable
from ..values.registers import Register, Registers
from .cubes import MAX_REMEMBERED_LITERALS, check_literals, cube_literal
from .files import FilePath, count_in, damage, name_of, read_lines

_TYPES = ("f", "r", "fd", "fr", "dr", "fdr", "esop")
_MINIMISER_OPTIONS = (".phase", ".pair", ".label", ".model")
_SYMBOLIC = (".symbolic", ".symbolic-output", ".kiss")
_SEPARATORS = re.compile(r"[\s|]+")
_BAD_INPUT, _BAD_OUTPUT = re.compile(r"[^-012?]"), re.compile(r"[^-01234~]")
_ONES, _ZEROS = str.maketrans("01-2", "0100"), str.maketrans("01-2", "1000")
# The letter of a type, and the output characters that put a row in that set.
_SETS = {"f": "14", "d": "-2", "r": "0"}
_ROW = re.compile(r"[-012?]+[-01234~]*")
_EARLY_ROW = "a row comes before .i and .o. Put those first."
_BATCH_BITS = 1 << 19


def read_pla(path: FilePath) -> TruthTable | Network:
    """The table of a PLA file, with its don't-cares and names; past 26 inputs, its network, where those read 0.

    The first column is the first wire.
    """
    reader = _Reader(path)
    sets = {letter: dict[int, int]() for letter in _SETS}
    batch: list[tuple[Cube, str]] = []
    kept: list[tuple[Cube, str]] = []
    size = 0

    def merge_batch() -> None:
        for letter in reader.letters:
            for output in range(reader.outputs):
                cubes = [cube for cube, values in batch if values[output] in _SETS[letter]]
                combine = operator.xor if reader.kind == "esop" else operator.or_
                sets[letter][output] = combine(sets[letter].get(output, 0), cover(cubes, reader.inputs, combine))
        batch.clear()

    for number, cube, values in reader.rows():
        size += length(cube) + len(values) - values.count("0")
        if reader.inputs > MAX_INPUTS:
            check_literals(path, number, size)
        else:
            batch.append((cube, values))
        kept += [(cube, values)] * (reader.inputs > MAX_INPUTS or size <= MAX_REMEMBERED_LITERALS)
        if len(batch) * reader.outputs >= _BATCH_BITS:
            merge_batch()
    names = reader.registers(".ilb", "x", reader.inputs), reader.registers(".ob", "f", reader.outputs)
    if reader.inputs > MAX_INPUTS:
        return _network(reader, kept, names)
    merge_batch()
    everything = all_rows(reader.inputs)
    columns, blanks = [], []
    for output in range(reader.outputs):
        on, blank, off = (sets[letter].pop(output, 0) for letter in "fdr")
        if on & off:
            raise _contradiction(path, output, next(bits_of(on & off)))
        if "f" not in reader.letters:
            on = everything ^ off
        elif "r" in reader.letters:
            blank |= everything ^ (on | off)
        columns.append(on & ~blank)
        blanks.append(blank)
    network = _network(reader, kept, names) if size <= MAX_REMEMBERED_LITERALS else None
    return TruthTable(
        reader.inputs, tuple(columns), tuple(blanks), *names, name_of(path), reader.outputs > 1, (), network
    )


def _network(reader: "_Reader", rows: list[tuple[Cube, str]], names: tuple[Registers, Registers]) -> Network:
    builder, results = Builder(reader.inputs), []
    literals = [cube_literal(builder, cube) for cube, _ in rows]
    for output in range(reader.outputs):
        on, blank, off = (
            [literal for literal, (_, values) in zip(literals, rows) if values[output] in _SETS[letter]]
            if letter in reader.letters
            else []
            for letter in "fdr"
        )
        if on and off and reader.inputs > MAX_INPUTS:
            _check_apart(reader, rows, output)
        held = reduce(builder.xor if reader.kind == "esop" else builder.or_, on, FALSE)
        results.append(builder.and_(held if "f" in reader.letters else builder.any_(off) ^ 1, builder.any_(blank) ^ 1))
    return network_of(builder, *names, results, name_of(reader.path))


def _check_apart(reader: "_Reader", rows: list[tuple[Cube, str]], output: int) -> None:
    on, off = ([cube for cube, values in rows if values[output] in _SETS[letter]] for letter in "fr")
    for ones, zeros in on:
        for other_ones, other_zeros in off:
            if not (ones & other_zeros or zeros & other_ones):
                raise _contradiction(reader.path, output, ones | other_ones)


def _contradiction(path: FilePath, output: int, row: int) -> TsaiKuoError:
    """Reads the file again to find the two lines, so that a sound file need not keep line numbers."""
    reader = _Reader(path)
    lines: dict[bool, int] = {}
    for number, (ones, zeros), values in reader.rows():
        if row & ones == ones and not row & zeros and values[output] in "014":
            lines.setdefault(values[output] != "0", number)
    return damage(
        path,
        max(lines.values()),
        f"contradictory rows: on input {row:0{reader.inputs}b}, output {output + 1} is 1 by line "
        f"{lines[True]} and 0 by line {lines[False]}. Correct one of them.",
    )


@dataclass
class _Reader:
    path: FilePath
    inputs: int = 0
    outputs: int = 0
    kind: str = "fd"
    declared_rows: int | None = None
    found_rows: int = 0
    names: dict[str, tuple[int, list[str]]] = field(default_factory=dict)

    @property
    def letters(self) -> str:
        """The sets that its rows give: f for on, d for don't care, r for off."""
        return "f" if self.kind == "esop" else self.kind

    def rows(self) -> Iterator[tuple[int, Cube, str]]:
        """Each row's line, cube and output characters, taking in the keywords on the way."""
        pending, start, number, ended = "", 0, 1, False
        titles: list[tuple[int, int]] = []
        for number, line in read_lines(self.path):
            line = line.partition("#")[0].strip()
            if line.startswith("."):
                if pending:
                    break
                keyword, *words = line.split()
                if ended := keyword.lower() in (".e", ".end"):
                    break
                self._keyword(number, keyword.lower(), words)
                if early := [line for line, size in titles if size == self.inputs + self.outputs and self.outputs]:
                    raise damage(self.path, early[0], _EARLY_ROW)
            elif characters := _SEPARATORS.sub("", line):
                if not (self.inputs and self.outputs):
                    # A title such as a year could be a row only if it has a row's length.
                    is_ruled = len(line.split()) > 2 and not characters.strip("-")
                    if _ROW.fullmatch(characters):
                        if self.inputs or self.outputs or not (characters.strip("01-") or is_ruled):
                            raise damage(self.path, number, _EARLY_ROW)
                        titles.append((number, len(characters)))
                    continue
                start = start if pending else number
                pending += characters
                self._check_characters(number, start, pending)
                if len(pending) == self.inputs + self.outputs:
                    self.found_rows += 1
                    condition, values, pending = pending[: self.inputs], pending[self.inputs :], ""
                    if "?" not in condition:
                        yield (start, (int(condition.translate(_ONES), 2), int(condition.translate(_ZEROS), 2)), values)
        if pending:
            raise self._wrong_length(start, len(pending))
        self._check_end(number, ended)

    def registers(self, keyword: str, stem: str, count: int) -> Registers:
        """One register a column, numbered where the file names none."""
        number, names = self.names.get(keyword, (0, []))
        if len(names) > count:
            raise damage(self.path, number, f"{keyword} has {len(names)} names for {count} columns. Remove some.")
        return tuple(Register(names[i] if i < len(names) else f"{stem}{i}", 1) for i in range(count))

    def _keyword(self, number: int, keyword: str, words: list[str]) -> None:
        if keyword in (".i", ".o", ".p"):
            count = count_in(words[0]) if len(words) == 1 else None
            if count is None or (count == 0 and keyword != ".p"):
                raise damage(self.path, number, f"{keyword} has {brief(' '.join(words))}. Give one positive count.")
            if keyword == ".p":
                self.declared_rows = count
            else:
                self._set_size(number, *((count, self.outputs) if keyword == ".i" else (self.inputs, count)))
        elif keyword == ".mv":
            counts = [count_in(word) or 0 for word in words]
            if len(counts) != 3 or not all(counts) or counts[0] != counts[1] + 1:
                raise damage(self.path, number, "multiple-valued inputs are not read. Encode them in bits.")
            self._set_size(number, counts[1], counts[2])
        elif keyword in (".ilb", ".ob"):
            self.names.setdefault(keyword, (number, words))
        elif keyword == ".type":
            kind = " ".join(words).lower()
            if kind not in _TYPES:
                raise damage(
                    self.path, number, f".type {brief(kind)} is not read. Convert the rows to one of {_TYPES}."
                )
            if self.found_rows:
                raise damage(self.path, number, f".type {kind} comes after a row. Put it before any row.")
            self.kind = kind
        elif keyword in _SYMBOLIC:
            raise damage(self.path, number, f"{keyword} (symbolic values) is not read. Encode them in bits.")
        elif keyword not in _MINIMISER_OPTIONS:
            # Espresso passes over these, but a misspelt .type would change the function.
            raise damage(
                self.path,
                number,
                f"the keyword {brief(keyword)} is unknown. "
                "Correct it; remove it only if the rows mean the same without it.",
            )

    def _set_size(self, number: int, inputs: int, outputs: int) -> None:
        if self.inputs not in (0, inputs) or self.outputs not in (0, outputs):
            raise damage(self.path, number, "this size contradicts an earlier one. Keep one .i and one .o.")
        check = check_table_size if 0 < inputs <= MAX_INPUTS else check_network_size
        check(inputs, outputs, f"{self.path}, line {number}: the PLA")
        self.inputs, self.outputs = inputs, outputs

    def _check_characters(self, number: int, start: int, row: str) -> None:
        if len(row) > self.inputs + self.outputs and start < number:
            raise self._wrong_length(start, None)
        if stray := _BAD_INPUT.search(row, 0, self.inputs) or _BAD_OUTPUT.search(row, self.inputs):
            raise damage(self.path, number, f"stray character {stray.group()!r}. Use 0, 1 or - there.")
        if len(row) > self.inputs + self.outputs:
            raise self._wrong_length(start, len(row))
        if "r" in self.letters and "3" in row:
            raise damage(self.path, number, "output 3 is ambiguous in a type with r. Write 0 (off) or ~.")

    def _wrong_length(self, number: int, found: int | None) -> TsaiKuoError:
        size = "is too short" if found is None else f"has {found} characters"
        return damage(self.path, number, f"the row {size}. Give it {self.inputs} inputs and {self.outputs} outputs.")

    def _check_end(self, number: int, ended: bool) -> None:
        if not (self.inputs and self.outputs):
            raise damage(self.path, number, "the file has no .i and .o. Add both before the rows.")
        counts = f"{self.found_rows} rows where .p declares {self.declared_rows}"
        if not ended and self.found_rows < (1 if self.declared_rows is None else self.declared_rows):
            found = "no rows" if self.declared_rows is None else counts
            raise damage(
                self.path,
                number,
                f"the file ends with {found}, so it looks truncated. Restore the rest; only if it is whole, add .e.",
            )
        if self.declared_rows not in (None, self.found_rows):
            warnings.warn(f"{self.path} has {counts}; all the rows were read.", stacklevel=4)
