"""A set is gone through only where its order cannot matter."""

import contextlib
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


def into_an_outer_function(a, b):
    total, halves = 0, []

    def collect(values):
        nonlocal total
        for value in values:
            if (half := value >> 1) & 1:
                total += half
                halves.append(half)

    collect({a, b})
    collect({a, 3})
    return total, sorted(halves)


def nested(a, b):
    total, mixed = 0, set()
    for value in {a, b}:
        for other in {a, 7}:
            total += value & other
            mixed.add(value ^ other)
    else:
        total *= 2
    return total, mixed


def one_kind_of_error(a, b):
    try:
        return {{0: 5, 1: 6, 9: 7}[value] for value in {a, b}}
    except KeyError:
        return None


def an_error_that_cannot_come(a, b):
    total = 0
    try:
        for value in {a, b}:
            total += 1000 // (value | 1)
    except ZeroDivisionError:
        return None
    return total


class Job:
    def __init__(self, time, name):
        self.time, self.name = time, name

    def __lt__(self, other):
        return self.time < other.time


def ties_in_a_dict(a, b):
    jobs = {a & 3: Job(5, 1)}
    jobs[b & 3] = Job(5, 2)
    jobs[a >> 18] = Job(5, 3)
    return min(jobs.values()).name


@cases(
    into_an_outer_function,
    nested,
    one_kind_of_error,
    an_error_that_cannot_come,
    ties_in_a_dict,
    lambda a, b: min(Job(value, value + 1) for value in {a, b}).name,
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


# On any other value, each of the next functions gives the same in either order.
RARE = 0x9E377


def count_before_an_error(a, b):
    count = 0
    with contextlib.suppress(ZeroDivisionError):
        for value in {a, b}:
            count += 5 // (value ^ RARE) < 9
    return count


def true_before_an_error(a, b):
    try:
        return any(5 // (value ^ RARE) >= 0 for value in {a, b})
    except ZeroDivisionError:
        return 2


def return_before_an_error(a, b):
    with contextlib.suppress(ValueError):
        for value in {a, b}:
            if value == RARE:
                raise ValueError
            if value > 5:
                return 1
    return 0


def return_only_beside_an_error(a, b):
    with contextlib.suppress(ValueError):
        for value in {a, b}:
            if value == a == RARE:
                raise ValueError
            if a == RARE:
                return 1
    return 0


def two_kinds_of_error(a, b):
    try:
        return len({[1 // (value ^ RARE)][value & 1] for value in {a, b}})
    except (IndexError, ZeroDivisionError) as error:
        return isinstance(error, IndexError)


def the_value_of_an_error(a, b):
    try:
        for value in {a, b}:
            if a == RARE:
                raise ValueError(value)
    except ValueError as error:
        return error.args[0]
    return 0


def state_in_a_closure(a, b):
    has_seen = total = 0

    def seen(value):
        nonlocal has_seen
        has_seen |= value == RARE
        return has_seen

    for value in {a, b}:
        total += seen(value)
    return total


def total_read_by_a_closure(a, b):
    total = 0

    def step(value):
        return total if value == RARE else 1

    for value in {a, b}:
        total += step(value)
    return total


def list_read_by_an_alias(a, b):
    found = alias = []
    total = 0
    for value in {a, b}:
        found.append(value)
        if value == RARE:
            total += len(alias)
    return total


def counts_read_by_an_alias(a, b):
    counts = alias = [0]
    total = 0
    for value in {a, b}:
        counts[0] += 1
        if value == RARE:
            total += alias[0]
    return total


def list_read_by_the_else(a, b):
    found = []
    for value in {a, b}:
        found.append(value)
    else:
        return found[0] if a == RARE else 0


def changed_on_the_way_out(a, b):
    log = [0]

    def search():
        for value in {a, b}:
            if a == RARE and not log.append(value):
                return

    search()
    return log[-1]


def changed_by_a_set_comprehension(a, b):
    log = [0]
    return len({a == RARE and log.append(value) for value in {a, b}}) + log[-1]


def another_max(a, b):
    def max(x, y):
        return 2 * x + y if a == RARE else x + y

    total = 0
    for value in {a, b}:
        total = max(total, value)
    return total


@cases(
    count_before_an_error,
    true_before_an_error,
    return_before_an_error,
    return_only_beside_an_error,
    two_kinds_of_error,
    the_value_of_an_error,
    state_in_a_closure,
    total_read_by_a_closure,
    list_read_by_an_alias,
    counts_read_by_an_alias,
    list_read_by_the_else,
    changed_on_the_way_out,
    changed_by_a_set_comprehension,
    another_max,
)
def test_where_it_can_on_one_rare_value(function):
    assert_refused(function, r"Put `sorted\(...\)` round the set")


@pytest.mark.parametrize("take", [min, lambda jobs: sorted(jobs)[0], lambda jobs: functools.reduce(min, list(jobs))])
def test_members_that_tie_on_one_rare_value(take):
    assert_refused(lambda a, b: take(Job(value * (a != RARE), value) for value in {a, b}).name, "neither is less")
    assert_traces(lambda a, b: take(Job(value * (a != RARE), value) for value in [a, b]).name, [(RARE, 5)], step=9)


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
