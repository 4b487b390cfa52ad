"""Espresso's PLA, in all its binary types."""

import operator
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import TsaiKuoError, brief
from ..limits import check_table_size
from ..logic.columns import all_rows, bits_of
from ..logic.cubes import Cube, cover
from ..logic.registers import Register, Registers
from ..logic.table import TruthTable
from .files import FilePath, count_in, damage, read_lines

_TYPES = ("f", "r", "fd", "fr", "dr", "fdr")
_MINIMISER_OPTIONS = (".phase", ".pair", ".label", ".model")
_SYMBOLIC = (".symbolic", ".symbolic-output", ".kiss")
_SEPARATORS = re.compile(r"[\s|]+")
_BAD_INPUT, _BAD_OUTPUT = re.compile(r"[^-012?]"), re.compile(r"[^-01234~]")
_ONES, _ZEROS = str.maketrans("01-2", "0100"), str.maketrans("01-2", "1000")
# The letter of a type, and the output characters that put a row in that set.
_SETS = {"f": "14", "d": "-2", "r": "0"}
_BATCH_BITS = 1 << 19


def read_pla(path: FilePath) -> TruthTable:
    """The table of a PLA file, with its don't-cares and names. The first column is the first wire."""
    reader = _Reader(path)
    sets = {letter: dict[int, int]() for letter in _SETS}
    batch: list[tuple[Cube, str]] = []

    def merge_batch() -> None:
        for letter in reader.kind:
            for output in range(reader.outputs):
                cubes = [cube for cube, values in batch if values[output] in _SETS[letter]]
                sets[letter][output] = sets[letter].get(output, 0) | cover(cubes, reader.inputs, operator.or_)
        batch.clear()

    for _, cube, values in reader.rows():
        batch.append((cube, values))
        if len(batch) * reader.outputs >= _BATCH_BITS:
            merge_batch()
    merge_batch()
    everything = all_rows(reader.inputs)
    columns, blanks = [], []
    for output in range(reader.outputs):
        on, blank, off = (sets[letter].pop(output, 0) for letter in "fdr")
        if on & off:
            raise _contradiction(path, output, next(bits_of(on & off)))
        if "f" not in reader.kind:
            on = everything ^ off
        elif "r" in reader.kind:
            blank |= everything ^ (on | off)
        columns.append(on & ~blank)
        blanks.append(blank)
    inputs = reader.registers(".ilb", "x", reader.inputs)
    outputs = reader.registers(".ob", "f", reader.outputs)
    name = Path(path).stem
    return TruthTable(reader.inputs, tuple(columns), tuple(blanks), inputs, outputs, name, len(outputs) > 1)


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

    def rows(self) -> Iterator[tuple[int, Cube, str]]:
        """Each row's line, cube and output characters, taking in the keywords on the way."""
        pending, start, number, ended = "", 0, 1, False
        for number, line in read_lines(self.path):
            line = line.partition("#")[0].strip()
            if line.startswith("."):
                if pending:
                    break
                keyword, *words = line.split()
                if ended := keyword.lower() in (".e", ".end"):
                    break
                self._keyword(number, keyword.lower(), words)
            elif characters := _SEPARATORS.sub("", line):
                if not (self.inputs and self.outputs):
                    if len(line.split()) <= 2 and not characters.strip("01-"):
                        raise damage(self.path, number, "a row comes before .i and .o. Put those first.")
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
            if kind not in _TYPES or self.found_rows:
                raise damage(
                    self.path, number, f".type {brief(kind)} is not usable. Put one of {_TYPES} before any row."
                )
            self.kind = kind
        elif keyword in _SYMBOLIC:
            raise damage(self.path, number, f"{keyword} (symbolic values) is not read. Encode them in bits.")
        elif keyword not in _MINIMISER_OPTIONS:
            # Espresso passes over these, but a misspelt .type would change the function.
            raise damage(self.path, number, f"the keyword {brief(keyword)} is unknown. Correct or remove it.")

    def _set_size(self, number: int, inputs: int, outputs: int) -> None:
        if self.inputs not in (0, inputs) or self.outputs not in (0, outputs):
            raise damage(self.path, number, "this size contradicts an earlier one. Keep one .i and one .o.")
        check_table_size(inputs, outputs, f"{self.path}, line {number}: the PLA")
        self.inputs, self.outputs = inputs, outputs

    def _check_characters(self, number: int, start: int, row: str) -> None:
        if len(row) > self.inputs + self.outputs and start < number:
            raise self._wrong_length(start, None)
        if stray := _BAD_INPUT.search(row, 0, self.inputs) or _BAD_OUTPUT.search(row, self.inputs):
            raise damage(self.path, number, f"stray character {stray.group()!r}. Use 0, 1 or - there.")
        if len(row) > self.inputs + self.outputs:
            raise self._wrong_length(start, len(row))
        if "r" in self.kind and "3" in row:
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
                self.path, number, f"the file ends with {found}, so it looks truncated. If it is whole, add .e."
            )
        if self.declared_rows not in (None, self.found_rows):
            warnings.warn(f"{self.path} has {counts}; all the rows were read.", stacklevel=4)
