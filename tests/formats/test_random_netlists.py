"""Random netlists, written here in each format, against their gates worked out one by one."""

import itertools
import random

import pytest

from pennylane_tsaikuo import read_aiger, read_bristol, tsaikuo_oracle

seeds = pytest.mark.parametrize("seed", range(4))


def random_ands(seed, inputs=5, count=200):
    """So many that some differences of a binary file take two bytes."""
    rng = random.Random(seed)
    gates = [(2 * k, *sorted(rng.sample(range(2 * k), 2), reverse=True)) for k in range(inputs + 1, inputs + count + 1)]
    return gates, [rng.randrange(2 * (inputs + count + 1)) for _ in range(12)]


def aiger_values(gates, outputs):
    for bits in itertools.product((0, 1), repeat=5):
        values = [0, *bits]
        for _, first, second in gates:
            values.append((values[first >> 1] ^ first & 1) & (values[second >> 1] ^ second & 1))
        yield int("".join(str(values[literal >> 1] ^ literal & 1) for literal in outputs), 2)


def seven_bits_a_byte(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits_a_byte(number >> 7)


@seeds
def test_a_text_aiger_file_in_any_order(write, seed):
    gates, outputs = random_ands(seed)
    shuffled = [" ".join(map(str, gate)) for gate in random.Random(seed).sample(gates, len(gates))]
    lines = ["aag 205 5 0 12 200", *map(str, range(2, 12, 2)), *map(str, outputs), *shuffled]
    assert list(tsaikuo_oracle(read_aiger(write(" / ".join(lines)))).table) == list(aiger_values(gates, outputs))


@seeds
def test_a_binary_aiger_file(write, seed):
    gates, outputs = random_ands(seed)
    packed = b"".join(seven_bits_a_byte(left - a) + seven_bits_a_byte(a - b) for left, a, b in gates)
    data = "".join(f"{line}\n" for line in ["aig 205 5 0 12 200", *outputs]).encode() + packed + b"i4 last\nc\nany\n"
    network = read_aiger(write(data))
    assert list(tsaikuo_oracle(network).table) == list(aiger_values(gates, outputs))
    assert network.inputs[-1].name == "last"


@seeds
def test_a_bristol_file_has_its_lowest_bits_first(write, seed):
    rng, meanings = random.Random(seed), {"XOR": int.__xor__, "AND": int.__and__, "INV": lambda a: 1 - a}
    gates = [(kind := rng.choice(list(meanings)), rng.sample(range(k), 1 + (kind != "INV")), k) for k in range(5, 25)]
    lines = [f"{len(read)} 1 {' '.join(map(str, read))} {made} {kind}" for kind, read, made in gates]
    oracle = tsaikuo_oracle(read_bristol(write(" / ".join(["20 25", "2 3 2", "2 4 2", "", *lines]))))
    for a, b in itertools.product(range(8), range(4)):
        wires = [(a | b << 3) >> place & 1 for place in range(5)]
        for kind, read, _ in gates:
            wires.append(meanings[kind](*(wires[wire] for wire in read)))
        assert oracle(a, b) == tuple(sum(bit << k for k, bit in enumerate(part)) for part in (wires[19:23], wires[23:]))
