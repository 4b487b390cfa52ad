"""A generator stops at a `yield` and goes on from it, on some inputs or on all."""

import itertools

import pytest
from tracing import assert_refused, assert_traces, cases, numbers, some


def keystream(state):
    while True:
        state = (state * 5 + 1) & 0xFFFFF
        yield state


def digits(number):
    while number:
        yield number % 8
        number >>= 3


def odd_ones(values):
    for value in values:
        if value & 1:
            yield value


def phases(a):
    yield 1
    if a & 1:
        yield a
        for value in (2, 3):
            yield value + a
    else:
        yield 5
    yield from numbers(a, 2)
    return 9


def advanced_twice(a, b):
    stream = keystream(a)
    return next(stream) ^ next(stream) ^ b


def advanced_on_some_inputs(a, b):
    stream = keystream(a)
    for bit in numbers(b, 3):
        if bit & 1:
            next(stream)
    return next(stream)


def used_up(a, b):
    stream = digits(a & 0xFF)
    return [next(stream, -1) for _ in range(4)]


def with_gaps(a, b):
    stream = odd_ones(numbers(a))
    return next(stream, None), next(stream, None), list(stream)


def through_every_phase(a, b):
    stream = phases(a)
    return [next(stream, 0) for _ in range(7)]


def left_and_taken_up_again(a, b):
    stream = odd_ones(numbers(a))
    for value in stream:
        if value > b & 15:
            break
    return list(stream)


def advanced_inside_its_own_loop(a, b):
    stream, found = iter(numbers(a)), []
    for value in stream:
        found.append(value + next(stream, 0) if value & 1 else value)
    return found


def expression_in_two_parts(a, b):
    pairs = (x + y for x in numbers(a, 2) for y in some(b & 0xFF))
    return next(pairs, 0), sum(pairs), sum(pairs)


def zipped_with_a_shorter_list(a, b):
    stream = keystream(b)
    return [value ^ key for value, key in zip(some(a), stream)], next(stream)


def zipped_with_itself(a, b):
    return list(zip(*[iter(numbers(a, 4))] * 2))


def lazy_as_python_is(a, b):
    log = []

    def noted():
        for value in numbers(a, 3):
            log.append(value)
            yield value

    for value, _ in zip(noted(), range(2)):
        log.append(value + 1)
    return log


def sent_to(a, b):
    def running_sum():
        total = 0
        while True:
            value = yield total
            total += value

    stream = running_sum()
    next(stream)
    return stream.send(a), stream.send(b)


def thrown_into(a, b):
    def guarded():
        try:
            yield a
        except KeyError:
            return
        yield b

    stream = guarded()
    first = next(stream)
    try:
        return stream.throw(KeyError()) if b & 1 else stream.__next__()
    except StopIteration:
        return first


def returned_through_yield_from(a, b):
    def outer():
        result = yield from phases(a)
        yield result + b

    stream = outer()
    return next(stream), list(stream)


def stopped_in_an_else(a, b):
    def searching():
        for value in numbers(a, 2):
            if value == b & 15:
                break
            yield value
        else:
            yield -1
            yield -2
        yield -3

    stream = searching()
    return [next(stream, 0) for _ in range(5)]


def stopped_in_a_match(a, b):
    def chosen():
        match a & 3:
            case 0:
                yield 1
                yield 2
            case _:
                yield b

    stream = chosen()
    return next(stream), next(stream, 0)


def plain_iterator_on_some_inputs(a, b):
    letters = iter((3, 5, 7))
    if a & 1:
        next(letters)
    return next(letters) + b


def list_that_grows_behind_its_iterator(a, b):
    values = [a]
    stream = iter(values)
    first = next(stream)
    values.append(b)
    return first, next(stream), next(stream, 0), values.append(1), next(stream, 0)


@cases(
    advanced_twice,
    advanced_on_some_inputs,
    used_up,
    with_gaps,
    through_every_phase,
    left_and_taken_up_again,
    advanced_inside_its_own_loop,
    expression_in_two_parts,
    zipped_with_a_shorter_list,
    zipped_with_itself,
    lazy_as_python_is,
    sent_to,
    thrown_into,
    returned_through_yield_from,
    stopped_in_an_else,
    stopped_in_a_match,
    plain_iterator_on_some_inputs,
    list_that_grows_behind_its_iterator,
    lambda a, b: [value ^ key for value, key in zip((a, b), keystream(7))],
    lambda a, b: list(itertools.islice(keystream(a), 1, 4)),
    lambda a, b: list(zip(digits(a & 0xFFF), digits(b & 0xFFF))),
    lambda a, b: [place * value for place, value in enumerate(odd_ones(numbers(a)))],
    lambda a, b: next(value for value in itertools.count(a) if value % 4 == 1),
)
@pytest.mark.sweep(quick=12)
def test_generators(function):
    assert_traces(function)


def test_an_end_raises_stop_iteration():
    assert_traces(lambda a, b: next(odd_ones(numbers(a, 2))), catches=True)


def test_a_yield_inside_an_expression_runs_but_is_not_gone_on_from():
    def inside(a):
        print((yield a), (yield a + 1))

    def advanced(a, b):
        stream = inside(a)
        return next(stream) + next(stream)

    assert_traces(lambda a, b: list(inside(a)))
    assert_refused(advanced, "Give that `yield` a statement of its own")


def test_a_generator_left_inside_a_finally_is_refused():
    def careful(a, log):
        try:
            yield a
            yield a + 1
        finally:
            log.append(1)

    assert_refused(lambda a, b: next(careful(a, [])), "Make a list of that generator")
    assert_traces(lambda a, b: (list(careful(a, log := []))[1], log))
