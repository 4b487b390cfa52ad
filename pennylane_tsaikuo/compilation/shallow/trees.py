"""An equal network of ANDs and XORs, with few ANDs on any path.

A sum is brought to two rows by layers of full adders (Wallace 1964), and its carries come from a prefix tree: that of
Sklansky (1960), or the smaller and deeper one of Brent and Kung (1982). A conjunction joins its earliest conditions
first. A chain such as a comparison with a constant is a list of maps c -> g ^ pc, which compose as carries do.

>>> trees = Trees(128)
>>> carries = trees.carries(trees.builder.inputs[:64], trees.builder.inputs[64:], 0)
>>> trees.level(carries(64))
7
"""

import heapq
from collections.abc import Callable, Sequence
from functools import cache, reduce

from ...bits.columns import algebraic_normal_form, bits_of
from ...checking.runs.forcing import conjunctions
from ...logic.builder import Builder
from ...logic.nodes import AND, BIT, SUM, TABLE, TRUE, Binary, Node, Sum, Table, cone, heap_of, operands, readers_in
from ..boxes.fields import inversion_recipe
from ..boxes.recipes import affine_span

_MIN_CHAINED_ANDS = 3

Map = tuple[int, int]
"""The literals g and p."""


class Trees:
    """`joined` has, for each AND of a long conjunction, the node that the conjunction was."""

    def __init__(self, num_inputs: int, is_small: bool = False) -> None:
        self.builder, self._is_small = Builder(num_inputs), is_small
        self.joined: dict[int, int] = {}
        self._levels = [0] * (num_inputs + 1)

    def level(self, literal: int) -> int:
        """The most ANDs on a path to it."""
        levels = self._levels
        for node in self.builder.nodes[len(levels) : (literal >> 1) + 1]:
            levels.append(max(levels[operand] for operand in operands(node)) + (node.kind == AND))
        return levels[literal >> 1]

    def copy(self, nodes: Sequence[Node], literals: Sequence[int]) -> list[int]:
        """The literals of another network."""
        builder, long = self.builder, conjunctions(nodes, literals)
        readers = readers_in(nodes, literals)
        ends = {literal >> 1 for group in (literals, *long.values()) for literal in group}
        ends.update(operand for node in nodes if not isinstance(node, Binary) for operand in operands(node))
        new = dict(enumerate([0, *builder.inputs]))
        wholes: dict[int, Callable[[int], int]] = {}
        # For each gate that only the next one reads: where its chain starts, and the maps since then.
        chains: dict[int, tuple[int, list[Map]]] = {}

        def copied(literal: int) -> int:
            return new[literal >> 1] ^ literal & 1

        for index in cone(nodes, (literal >> 1 for literal in literals), new):
            node = nodes[index]
            if index in long:
                new[index] = self._conjunction(list(map(copied, long[index])), index)
            elif isinstance(node, Binary):
                side, last = sorted(node[1:], key=lambda one: (self.level(copied(one)), one >> 1 in chains))
                start, maps = chains.pop(last >> 1, (new[last >> 1], []))
                other = self._ended(chains.pop(side >> 1, None), new[side >> 1]) ^ side & 1
                maps.append((other * (last & 1), other) if node.kind == AND else (other ^ last & 1, TRUE))
                new[index] = (builder.and_ if node.kind == AND else builder.xor)(other, copied(last))
                chains[index] = start, maps
                if readers[index] > 1 or index in ends:
                    new[index] = self._ended(chains.pop(index), new[index])
            elif node.kind == SUM:
                wholes[index] = self._sum(node, [new[term] for term, _ in node.terms])
            elif node.kind == TABLE:
                wholes[index] = self._table(node, list(map(copied, node.literals))).__getitem__
            elif node.kind == BIT:
                new[index] = wholes[node.whole](node.place)
        return list(map(copied, literals))

    def _ended(self, chain: tuple[int, list[Map]] | None, plain: int) -> int:
        """A chain's value by a tree, if that is shallower than its own gates."""
        if chain is None or sum(p != TRUE for _, p in chain[1]) < _MIN_CHAINED_ANDS:
            return plain
        maps = [(chain[0], 0)]
        for g, p in chain[1]:
            if p == TRUE:
                maps[-1] = self.builder.xor(maps[-1][0], g), maps[-1][1]
            else:
                maps.append((g, p))
        tree = self._prefixes(maps)(len(maps))
        return tree if self.level(tree) < self.level(plain) else plain

    def _conjunction(self, conditions: list[int], root: int) -> int:
        waiting = sorted((self.level(literal), literal) for literal in conditions)
        while len(waiting) > 1:
            (_, a), (_, b) = heapq.heappop(waiting), heapq.heappop(waiting)
            # It is shared with no other AND, since its check corrects what it reads.
            self.builder.nodes.append(Binary(AND, a, b))
            self.joined[index := len(self.builder.nodes) - 1] = root
            heapq.heappush(waiting, (self.level(2 * index), 2 * index))
        return waiting[0][1]

    def _prefixes(self, maps: Sequence[Map]) -> Callable[[int], int]:
        """For any count, what that many of the maps make of 0."""
        and_, xor = self.builder.and_, self.builder.xor

        def cut(low: int, high: int) -> int:
            size = high - low
            return (
                high - (size & -size)
                if self._is_small and size & size - 1
                else low + (1 << (size - 1).bit_length() - 1)
            )

        @cache
        def passes(low: int, high: int) -> int:
            return maps[low][1] if high == low + 1 else and_(passes(low, cut(low, high)), passes(cut(low, high), high))

        @cache
        def makes(low: int, high: int) -> int:
            if high <= low + 1:
                return maps[low][0] if high > low else 0
            middle = cut(low, high)
            return xor(makes(middle, high), and_(passes(middle, high), makes(low, middle)))

        return lambda count: makes(0, count)

    def carries(self, left: Sequence[int], right: Sequence[int], carry: int) -> Callable[[int], int]:
        """For each place, the carry into it."""
        maps = [
            (self._majority(a, b, 0 if k else carry), self.builder.xor(a, b))
            for k, (a, b) in enumerate(zip(left, right))
        ]
        prefixes = self._prefixes(maps)
        return lambda place: prefixes(place) if place else carry

    def _majority(self, a: int, b: int, c: int) -> int:
        and_, xor = self.builder.and_, self.builder.xor
        return xor(c, and_(xor(a, c), xor(b, c)))

    def _sum(self, node: Sum, terms: Sequence[int]) -> Callable[[int], int]:
        xor = self.builder.xor
        constant, heap = heap_of(node.constant, [weight for _, weight in node.terms], node.width)
        columns = [
            [terms[k] ^ negated for k, negated in bits] + [TRUE] * (constant >> p & 1) for p, bits in enumerate(heap)
        ]
        while (height := max((len(bits) - (not p) for p, bits in enumerate(columns[:-1])), default=0)) > 2:
            made: list[list[int]] = [[] for _ in columns]
            for place, bits in enumerate(columns[:-1]):
                bits.sort(key=self.level, reverse=True)
                # In the last layer a pair is added too, or a carry into it would ripple on.
                while len(bits) > 2 or (len(bits) == 2 and height == 3):
                    a, b, c = bits.pop(), bits.pop(), bits.pop() if bits else 0
                    made[place].append(xor(xor(a, b), c))
                    made[place + 1].append(self._majority(a, b, c))
            columns = [[bit for bit in (*old, *new) if bit] for old, new in zip(columns, made)]
        rows = [[*bits, 0, 0, 0] for bits in columns[:-1]]
        carry = rows[0][2] if rows else 0
        carries = self.carries([bits[0] for bits in rows], [bits[1] for bits in rows], carry)
        return lambda place: reduce(xor, columns[place], carries(place) if place else 0)

    def _table(self, node: Table, bits: list[int]) -> list[int]:
        builder, width = self.builder, len(bits)
        if recipe := inversion_recipe(node.columns, width, True):
            span, known = affine_span(width), [TRUE, *bits]

            def parity(column: int) -> int:
                return reduce(builder.xor, (known[place] for place in bits_of(span.reduced(column)[1])), 0)

            for first, second in recipe:
                known.append(builder.and_(parity(first), parity(second)))
                span.add(first & second, 1 << len(known) - 1)
            return list(map(parity, node.columns))

        @cache
        def product(mask: int) -> int:
            places = list(bits_of(mask))
            lower = sum(1 << place for place in places[: len(places) // 2])
            return builder.and_(product(lower), product(mask ^ lower)) if lower else bits[places[0]] if places else TRUE

        forms = (algebraic_normal_form(column, width) for column in node.columns)
        return [reduce(builder.xor, map(product, bits_of(form)), 0) for form in forms]
