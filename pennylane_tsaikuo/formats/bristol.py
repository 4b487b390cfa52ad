"""Bristol Fashion, and the older format. A value's lowest bit comes first in the file, and last on our wires."""

from collections.abc import Iterator
from itertools import accumulate, chain, pairwise

from ..errors import brief
from ..limits import MAX_NODES, check_network_size
from ..logic.builder import Builder
from ..logic.network import Network, network_of
from ..values.registers import Register
from .files import FilePath, count_in, damage, name_of, read_lines, warn_if_cut

# The inputs of each gate for each of its outputs.
_ARITY = {"XOR": 2, "AND": 2, "MAND": 2, "INV": 1, "NOT": 1, "EQW": 1, "EQ": 1}

Lines = Iterator[tuple[int, list[str]]]


def read_bristol(path: FilePath) -> Network:
    """The network of a Bristol circuit. Each of its input and output values is one argument or result."""
    lines: Lines = ((number, words) for number, line in read_lines(path) if (words := line.partition("#")[0].split()))
    number, declared, size, inputs, outputs, lines = _header(path, lines)
    builder = Builder(sum(inputs))
    values = dict(zip(_top_first(0, inputs), builder.inputs))
    found = 0
    for number, words in lines:
        if (found := found + 1) > declared:
            raise damage(path, number, f"there are more gates than the header's {declared}. Correct it.")
        name, read, written = _gate(path, number, words, size)
        if name == "EQ" and read[0] > 1:
            raise damage(path, number, f"EQ gives the constant {read[0]}. Give it 0 or 1.")
        if name != "EQ" and (unset := [wire for wire in read if wire not in values]):
            raise damage(path, number, f"wire {unset[0]} is read before it is written. Put the gates in order.")
        bits = read if name == "EQ" else [values[wire] for wire in read]
        if _ARITY[name] == 2:
            bits = list(map(builder.xor if name == "XOR" else builder.and_, bits, bits[len(written) :]))
        values.update(zip(written, (bit ^ (name in ("INV", "NOT")) for bit in bits)))
    if found < declared:
        raise damage(
            path,
            number,
            f"the file ends after {found} of its {declared} gates, so it looks truncated. Restore the rest.",
        )
    if found and name == "EQ":
        warn_if_cut(path, number, name)
    wires = _top_first(size - sum(outputs), outputs)
    if unset := [wire for wire in wires if wire not in values]:
        raise damage(path, number, f"output wire {unset[0]} is never written. The outputs must be the last wires.")
    registers = (
        tuple(Register(stem + str(index) * (len(widths) > 1), width) for index, width in enumerate(widths))
        for stem, widths in (("x", inputs), ("f", outputs))
    )
    return network_of(builder, next(registers), next(registers), [values[wire] for wire in wires], name_of(path))


def _numbers(words: list[str]) -> list[int] | None:
    counts = [count for word in words if (count := count_in(word)) is not None]
    return counts if words and len(counts) == len(words) else None


def _header(path: FilePath, lines: Lines) -> tuple[int, int, int, list[int], list[int], Lines]:
    # A line of other text before the first numbers is a title.
    number, first = next(((n, w) for n, w in lines if _numbers(w) or w[-1].upper() in _ARITY), (1, []))
    (_, second), third = next(lines, (number, [])), next(lines, (number, []))
    sizes, inputs, outputs = _numbers(first), _numbers(second), _numbers(third[1])
    if (
        sizes
        and len(sizes) == 2
        and inputs
        and outputs
        and [inputs[0], outputs[0]] == [len(inputs) - 1, len(outputs) - 1]
    ):
        inputs, outputs = inputs[1:], outputs[1:]
    elif sizes and len(sizes) == 2 and inputs and len(inputs) == 3 and third[1] and not outputs and inputs[0] != 2:
        inputs, outputs, lines = inputs[:2], inputs[2:], chain([third], lines)
    elif sizes and len(sizes) == 2 and inputs and len(inputs) == 3 and third[1] and not outputs:
        raise damage(
            path,
            third[0],
            "the line of outputs is missing, or this is the older format with a first input of 2 bits. Write the "
            "inputs and the outputs on a line each, as their number and then their widths.",
        )
    else:
        raise damage(
            path,
            number,
            "there is no Bristol header. "
            "Give `GATES WIRES`, then the number of inputs and their widths, then the outputs likewise.",
        )
    inputs, outputs = ([width for width in widths if width] for widths in (inputs, outputs))
    check_network_size(sum(inputs), sum(outputs), f"{path}, line {number}: the circuit")
    if not inputs or not outputs or sizes[1] < max(sum(inputs), sum(outputs)):
        raise damage(path, number, "the header needs an input, an output, and enough wires for them. Correct it.")
    if sizes[0] > MAX_NODES:
        raise damage(path, number, f"{sizes[0]:,} gates are more than the limit of {MAX_NODES:,}. Split the circuit.")
    return number, sizes[0], sizes[1], inputs, outputs, lines


def _gate(path: FilePath, number: int, words: list[str], size: int) -> tuple[str, list[int], list[int]]:
    name, counts = words[-1].upper(), _numbers(words[:-1]) or []
    if name not in _ARITY:
        raise damage(
            path, number, f"{brief(words[-1])} is not a gate, or the line is cut. Use one of {', '.join(_ARITY)}."
        )
    reads, writes, *wires = counts if len(counts) > 2 else [0, 0]
    if not writes or reads != _ARITY[name] * writes or len(wires) != reads + writes or (writes > 1 and name != "MAND"):
        raise damage(
            path, number, f"{brief(' '.join(words))} is not a whole gate. Write `INPUTS OUTPUTS WIRES... NAME`."
        )
    if max(wires[name == "EQ" :]) >= size:
        raise damage(path, number, f"wire {max(wires)} is out of range 0 to {size - 1}. Correct it or the header.")
    return name, wires[:reads], wires[reads:]


def _top_first(start: int, widths: list[int]) -> list[int]:
    ends = list(accumulate(widths, initial=start))
    return [wire for low, high in pairwise(ends) for wire in reversed(range(low, high))]
