"""Dicts and sets whose keys are too wide to try one by one."""

from collections import Counter, OrderedDict, defaultdict

import pytest
from tracing import assert_traces, cases, numbers, repeats, word

from pennylane_tsaikuo import tsaikuo_oracle


def two_sum(a, b):
    seen = {}
    for place, value in enumerate(repeats(a, b)):
        if a + 7 - value in seen:
            return seen[a + 7 - value], place
        seen[value] = place
    return seen


def counted(a, b):
    counts = {7: 10}
    for value in repeats(a, b):
        counts[value] = counts.get(value, 0) + 1
    return counts, counts[7], len(counts)


def grouped(a, b):
    groups = defaultdict(list)
    for place, value in enumerate(repeats(a, b)):
        groups[value].append(place)
    return groups


def removed_and_put_back(a, b):
    table = dict.fromkeys(repeats(a, b), 0)
    old = table.pop(7, None)
    del table[b]
    table[b] = table.setdefault(a, 4) + 1
    return old, table


def with_a_local_factory(a, b):
    table = defaultdict(lambda: b)
    table[0] = a
    return table[b & 1], table[a], table


def least_recently_used(a, b):
    cache = OrderedDict()
    for value in repeats(a, b):
        if value in cache:
            cache.move_to_end(value)
        cache[value] = value >> 1
        if len(cache) > 2:
            cache.popitem(last=False)
    return cache


def after_narrow_keys(a, b):
    table = {}
    for key in (a & 1, b & 3, a, 2):
        table[key] = len(table)
    return table


def longer_than_its_keys_have_values(a, b):
    counts = Counter()
    for place in range(36):
        counts[(a ^ b << 1) >> place % 16 & 15] += 1
    return [counts[key] for key in range(16)]


def memoised(a, b):
    known = {}

    def cost(value):
        if value not in known:
            known[value] = value % 8 + len(known)
        return known[value]

    return [cost(value) for value in repeats(a, b)]


@cases(
    two_sum,
    counted,
    grouped,
    removed_and_put_back,
    with_a_local_factory,
    least_recently_used,
    after_narrow_keys,
    longer_than_its_keys_have_values,
    memoised,
    lambda a, b: {(a, 1): 1, (b, a & 1): 2}[b, 1],
    lambda a, b: {word(a): 1, word(b): 2},
    lambda a, b: ({a: 1, b: 2} == {b: 2, a: 1}, {a: 1} != {b: 1}, {a: b} | {7: a}),
    lambda a, b: {a: 1, b: 2}.popitem(),
    lambda a, b: Counter(repeats(a, b)).most_common(2),
    lambda a, b: Counter(word(a)) == Counter(word(b)),
    lambda a, b: (Counter(repeats(a, b)) - Counter([a, 7]), Counter(numbers(a)).total()),
    lambda a, b: list(Counter([a, b, a]).elements()),
    lambda a, b: ({a, 7} ^ {b, 7}, {a}.union([b], [7]), frozenset([a]).issubset(repeats(b, a))),
    lambda a, b: ({a, b}.isdisjoint([7, a ^ 1]), {a, b} > {a}, {a: 0, b: 0}.keys() & {7, a}),
)
@pytest.mark.sweep(quick=3)
def test_wide_keys(function):
    assert_traces(function, rows=[(7, 7), (7, 14), (3, 4)], catches=True)


def test_the_circuit_does_not_grow_with_the_values_of_a_key():
    def has_a_repeat(values):
        seen = {}
        for value in values:
            seen[value] = seen.get(value, 0) + 1
        return max(seen.values()) > 1

    narrow, wide = (tsaikuo_oracle(has_a_repeat, bits=bits, shape={"values": 4}, effort=0) for bits in (8, 16))
    assert wide.costs(1000).toffolis < 2.2 * narrow.costs(1000).toffolis < 2000
