"""Finds a product of two polynomials over GF(2), as in a field or a checksum, and makes it with fewer ANDs.

If the results are bilinear, and what a_i b_j adds to them depends on i + j alone, they are parities of that product.
A product of n terms is known from its residues modulo small polynomials (Winograd 1977), and each of those from
Karatsuba's three half products. Every AND is of the same parity of both factors; how they add up is solved for.

>>> [len(parities_for(terms)) for terms in (2, 4, 16, 32)]
[3, 9, 65, 156]
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count

from ...bits.columns import bits_of
from ...bits.linear import dependencies, transpose
from ...logic.builder import Builder, pruned
from ...logic.calls import Bilinear
from ...logic.nodes import AND, INPUT, XOR, Node, cone, evaluate, on_columns, operands

_MIN_TERMS, _MAX_TERMS = 3, 300
_MAX_VISITS = 1 << 25


def with_polynomial_products(
    nodes: Sequence[Node], m: int, literals: Sequence[int]
) -> tuple[tuple[Node, ...], list[int]]:
    """An equal network."""
    tops = _quadratic_tops(nodes, literals)
    order = cone(nodes, tops)
    inputs = [index for index in order if 0 < index <= m]
    ands = sum(nodes[index].kind == AND for index in order)
    is_likely = 2 * _MIN_TERMS <= len(inputs) <= 2 * _MAX_TERMS and len(inputs) * len(order) <= _MAX_VISITS
    if not is_likely or ands <= len(parities_for(len(inputs) // 2)):
        return tuple(nodes), list(literals)
    constants, linear, quadratic = _coefficients(nodes, m, inputs, tops)
    if not (found := _as_product(quadratic, len(inputs), len(tops))) or len(found.results) >= ands:
        return tuple(nodes), list(literals)
    builder, known = Builder(m), dict[int, int]()
    for place, bit in enumerate(builder.call(found, [2 * index for index in inputs])):
        for index, results in zip(inputs, linear):
            bit = builder.xor(bit, 2 * index * (results >> place & 1))
        known[tops[place]] = bit ^ constants >> place & 1
    literals = builder.copy(nodes, builder.inputs, literals, known=known)
    return pruned(builder.nodes, m, literals)


@cache
def parities_for(terms: int) -> list[int]:
    """Masks of terms, such that the ANDs of each parity of one factor with that of the other span the product."""
    if terms == 1:
        return [1]
    half = (terms + 1) // 2
    lower, upper = parities_for(half), parities_for(terms - half)
    halves = [*lower, *(mask << half for mask in upper), *((mask | mask << half) % (1 << terms) for mask in lower)]
    return min(list(dict.fromkeys(halves)), _by_residues(terms) if terms > 4 else halves, key=len)


def _by_residues(terms: int) -> list[int]:
    """Powers of irreducible polynomials, the cheapest for their degree first. 0 stands for the top terms."""
    powers, degree = dict.fromkeys([0, *_irreducibles(terms.bit_length() + 1)], 0), 0

    def size(base: int, more: int = 0) -> int:
        return max(base.bit_length() - 1, 1) * (powers[base] + more)

    def ands(base: int, more: int = 0) -> int:
        # Modulo a power of a linear polynomial only the lower half of the product counts.
        width = size(base, more)
        return width and len(parities_for(width)) - (base < 4) * (width > 2)

    while (missing := 2 * terms - 1 - degree) > 0:
        usable = (base for base in powers if size(base, 1) < terms)
        best = min(usable, key=lambda base: (ands(base, 1) - ands(base)) / min(size(base, 1) - size(base), missing))
        degree, powers[best] = degree + size(best, 1) - size(best), powers[best] + 1
    found = []
    for base, power in powers.items():
        modulus, width = 1, size(base)
        for _ in range(power):
            modulus = _times(modulus, base or 2)
        residues = [_remainder(1 << (place if base else terms - 1 - place), modulus) for place in range(terms)]
        for mask in parities_for(width) if width else ():
            found.append(sum(((residue & mask).bit_count() & 1) << place for place, residue in enumerate(residues)))
    return _needed(found, terms)


def _needed(masks: list[int], terms: int) -> list[int]:
    used = 0
    for combination in _combinations(masks, terms, terms):
        used |= combination
    return [masks[place] for place in bits_of(used)]


def _combinations(masks: Sequence[int], first: int, second: int) -> list[int]:
    """For each term of the product, the ANDs that add up to it."""
    ands = [sum(mask % (1 << second) << second * place for place in bits_of(mask % (1 << first))) for mask in masks]
    wanted = [
        sum(1 << second * place + total - place for place in range(first) if 0 <= total - place < second)
        for total in range(first + second - 1)
    ]
    found = [used % (1 << len(ands)) for used in dependencies(ands + wanted) if used >> len(ands)]
    assert len(found) == len(wanted)
    return found


def _irreducibles(most: int) -> Iterator[int]:
    found: list[int] = []
    for number in count(2):
        if number >> most + 1:
            return
        if all(_remainder(number, other) for other in found if 2 * other.bit_length() <= number.bit_length() + 1):
            found.append(number)
            yield number


def _times(a: int, b: int) -> int:
    product = 0
    for place in bits_of(a):
        product ^= b << place
    return product


def _remainder(value: int, modulus: int) -> int:
    while (shift := value.bit_length() - modulus.bit_length()) >= 0:
        value ^= modulus << shift
    return value


def _quadratic_tops(nodes: Sequence[Node], literals: Sequence[int]) -> list[int]:
    """The nodes of degree two that are results, or that some node of a higher degree reads."""
    degrees: list[int] = []
    tops = {literal >> 1 for literal in literals}
    for node in nodes:
        parts = [degrees[operand] for operand in operands(node)]
        degrees.append(
            1 if node.kind == INPUT else max(parts) if node.kind == XOR else sum(parts) + 3 * (node.kind != AND)
        )
        if degrees[-1] > 2:
            degrees[-1] = 3
            tops.update(operands(node))
    return sorted(index for index in tops if degrees[index] == 2)


def _coefficients(
    nodes: Sequence[Node], m: int, inputs: list[int], tops: list[int]
) -> tuple[int, list[int], dict[tuple[int, int], int]]:
    """The mask of the results that hold 1, each input, and each pair of inputs."""
    size, algebra = len(inputs), on_columns(len(inputs) + 1)

    def with_each(fixed: int | None) -> list[int]:
        columns = [0] * m
        for place, index in enumerate(inputs):
            columns[index - 1] = algebra.one if place == fixed else 1 << place
        return transpose(evaluate(nodes, columns, [2 * top for top in tops], algebra), size + 1)

    *alone, constants = with_each(None)
    quadratic = {}
    for first in range(size):
        for second, both in enumerate(with_each(first)[first + 1 : size], first + 1):
            if results := both ^ alone[first] ^ alone[second] ^ constants:
                quadratic[first, second] = results
    return constants, [results ^ constants for results in alone], quadratic


def _as_product(quadratic: dict[tuple[int, int], int], size: int, width: int) -> Bilinear | None:
    firsts, seconds = (sorted({pair[side] for pair in quadratic}) for side in (0, 1))
    if not firsts or firsts[-1] >= seconds[0]:
        return None
    for order in (seconds, seconds[::-1]):
        by_total: dict[int, int] = {}
        given = ((i + j, quadratic.get((a, b), 0)) for i, a in enumerate(firsts) for j, b in enumerate(order))
        if all(by_total.setdefault(total, results) == results for total, results in given):
            masks = parities_for(max(len(firsts), len(order)))
            results = [0] * len(masks)
            for total, combination in enumerate(_combinations(masks, len(firsts), len(order))):
                for place in bits_of(combination):
                    results[place] ^= by_total[total]
            kept = [place for place in range(len(masks)) if results[place]]
            first, second = (
                tuple(sum(1 << bit for k, bit in enumerate(side) if masks[place] >> k & 1) for place in kept)
                for side in (firsts, order)
            )
            return Bilinear(size, width, first, second, tuple(results[place] for place in kept))
    return None
