"""A set is gone through only where its order cannot matter."""

import functools
import operator

import pytest
from tracing import assert_refused, assert_traces, cases, repeats


def collected(a, b):
    total, mask, best, least, has_odd = 0, 0, 0, 2**20, False
    for value in set(repeats(a, b)):
        half = value >> 1
        total += half
        mask ^= value
        best = max(best, value)
        if value < least:
            least = value
        if value & 1:
            has_odd = True
    return total, mask, best, least, has_odd


def longest_run(a, b):
    values, best = {a & 7, b & 7, a >> 17, b >> 17}, 0
    for value in values:
        if value - 1 not in values:
            length = 1
            while value + length in values:
                length += 1
            best = max(best, length)
    return best


def returning_a_constant(a, b):
    for value in set(repeats(a, b)):  # noqa: SIM110
        if value % 4 == 3:
            return True
    return False


def flag_and_break(a, b):
    found = False
    for value in set(repeats(a, b)):
        if value & 4:
            found = True
            break
    return found


def into_other_collections(a, b):
    halves, odd, counts = set(), [], [0, 0]
    for value in set(repeats(a, b)):
        halves.add(value >> 1)
        counts[value & 1] += 1
        if value & 1:
            odd.append(value)
    return halves, sorted(odd), counts


def sorted_in_place(a, b):
    values = list(set(repeats(a, b)))
    values.append(3)
    values.sort()
    return values


def empty_or_from_a_set(a, b):
    def unique():
        return [] if a & 1 else list({a, b})

    return sorted(unique())


def as_a_dict(a, b):
    values = repeats(a, b)
    counts = {value: values.count(value) for value in set(values)}
    return counts[a], max(counts.values()), sorted(counts.items()), len(counts)


@cases(
    collected,
    longest_run,
    returning_a_constant,
    flag_and_break,
    into_other_collections,
    sorted_in_place,
    empty_or_from_a_set,
    as_a_dict,
    lambda a, b: sorted(list(set(repeats(a, b)))),  # noqa: C414
    lambda a, b: sum(value >> 1 for value in set(repeats(a, b))),
    lambda a, b: max([value ^ 5 for value in set(repeats(a, b))]),
    lambda a, b: any(x < y for x in (a, 9) for y in {a, b}),
    lambda a, b: sorted(map(abs, {a - b, b - a, 5})),
    lambda a, b: (len(tuple({a, b})), 7 in list(set(repeats(a, b))), [*{a, b}].count(a), max(*{a, b}, 0)),
    lambda a, b: functools.reduce(operator.xor, set(repeats(a, b))),
)
@pytest.mark.sweep(quick=4)
def test_where_the_order_cannot_matter(function):
    assert_traces(function)


def as_digits(a, b):
    total = 0
    for value in {a, b}:
        total = total * 3 + value
    return total


def read_on_the_way(a, b):
    total = 0
    for value in {a, b}:
        if total < 5:
            total += value
    return total


def last_one(a, b):
    for value in {a, b}:
        last = value
    return last


def first_match(a, b):
    for value in {a, b}:
        if value & 1:
            return value
    return 0


def counted_until_a_break(a, b):
    count = 0
    for value in {a, b}:
        if value & 1:
            break
        count += 1
    return count


def two_kinds_of_step(a, b):
    total = 1
    for value in {a, b}:
        if value & 1:
            total += value
        else:
            total ^= value
    return total


def joined_lists(a, b):
    found = []
    for value in {a, b}:
        found += [value]
    return found[0]


def changed_by_a_call(a, b):
    log = []

    def noted(value):
        log.append(value)
        return value

    return sum(noted(value) for value in {a, b}) + log[0]


def two_constants(a, b):
    last = 0
    for value in {a, b}:
        if value & 1:  # noqa: SIM108
            last = 1
        else:
            last = 2
    return last


@cases(
    as_digits,
    read_on_the_way,
    last_one,
    first_match,
    counted_until_a_break,
    two_kinds_of_step,
    joined_lists,
    changed_by_a_call,
    two_constants,
    lambda a, b: list({a, b})[0],  # noqa: RUF015
    lambda a, b: next(iter({a, b})),
    lambda a, b: max({a, b}, key=lambda value: value & 1),
    lambda a, b: {value & 1: value for value in {a, b}}[a & 1],
    lambda a, b: list({value: 0 for value in {a, b}})[-1],  # noqa: C420
    lambda a, b: [value + 1 for value in {a, b}] == [a + 1, b + 1],
)
def test_where_it_can(function):
    assert_refused(function, r"Put `sorted\(...\)` round the set")


def test_the_remedy_works():
    def followed(a, b):
        total = 0
        for value in sorted({a, b}):
            total = total * 3 + value
        return total

    assert_traces(followed)


def test_pop_is_refused_unless_one_member_is_left():
    assert_refused(lambda a, b: {a, b}.pop(), r"Take `min\(...\)`")
    assert_traces(lambda a, b: ({a, b, a ^ b, 1 << 21} & {a}).pop())
