"""Members that are made before Python would make them. On all but one value, nothing could tell."""

import itertools

from tracing import assert_traces, cases, numbers, some

RARE = 0x9E377
RARE_ROWS = [(RARE, b) for b in (0, 0x111, 0x231, 0x332, 0x9E377)]


def noting(values, log):
    for value in values:
        log.append(value)
        yield value


def shorter_than_a_generator(a, b):
    log = []
    total = sum(x * y for x, y in zip([1, 2, 3][: 3 - 2 * (a == RARE)], noting(numbers(b, 3), log)))
    return total, log


def shorter_than_one_that_leaves_out(a, b):
    count = 0

    def counted(value):
        nonlocal count
        count += 1
        return value & 1

    pairs = list(zip([1, 2, 3, 4][: 4 - 3 * (a == RARE)], (value for value in numbers(b, 3) if counted(value))))
    return pairs, count


def an_error_beyond_the_end(a, b):
    values = [b | 1, (a != RARE) * 3]
    try:
        return list(zip([5], (6 // value for value in values if value != 2)))
    except ZeroDivisionError:
        return None


def the_loop_changes_a_name(a, b):
    least, found = 0, []
    for place, value in zip(range(3), (value for value in numbers(b, 3) if value > least)):
        found.append(place + value)
        if a == RARE:
            least = value
    return found


def the_loop_changes_the_source(a, b):
    values, found = numbers(b, 3), []
    for place, value in zip(range(3), filter(None, values)):
        found.append(place + value)
        if a == RARE:
            values[2] = 9
    return found


def the_loop_changes_a_list_with_gaps(a, b):
    values, found = [*some(b & 0xFF), 1, 2], []
    for place, value in zip(range(4), values):
        found.append(place + value)
        if a == RARE:
            values[-1] = 9
    return found


def groups_left_early(a, b):
    log = []
    for _ in itertools.groupby(noting([b & 1, b >> 4 & 1, 2], log)):
        if a == RARE:
            break
    return log


def groups_of_an_iterator(a, b):
    values = iter([b & 1, b >> 4 & 1, 1, 2])
    key, group = next(itertools.groupby(values))
    return key, list(group) if a != RARE else [], next(values, None)


def groups_of_a_list_that_changes(a, b):
    values, keys = [b & 1, 2, 3, 4], []
    for key, _ in itertools.groupby(values):
        keys.append(key)
        if a == RARE:
            values[3] = 3
    return keys


@cases(
    shorter_than_a_generator,
    shorter_than_one_that_leaves_out,
    an_error_beyond_the_end,
    the_loop_changes_a_name,
    the_loop_changes_the_source,
    the_loop_changes_a_list_with_gaps,
    groups_left_early,
    groups_of_an_iterator,
    groups_of_a_list_that_changes,
)
def test_the_trace_keeps_pace_where_it_could_show(function):
    assert_traces(function, RARE_ROWS, step=3)
