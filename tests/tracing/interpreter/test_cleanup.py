"""`finally` and `with` do their work on every way out of a block. Messages do nothing."""

import contextlib
import io
import logging
import math
import threading
import warnings

import numpy as np
import pytest
from tracing import assert_refused, assert_traces, cases, numbers

LOGGER = logging.getLogger("a user's module")
LOCK = threading.Lock()
RARE = 0x9E377


class Noting:
    def __init__(self, log, swallows=False):
        self.log, self.swallows = log, swallows

    def __enter__(self):
        self.log.append(1)
        return len(self.log)

    def __exit__(self, kind, error, traceback):
        self.log.append(2 if kind is None else 3)
        return self.swallows


@contextlib.contextmanager
def raised_by(values, amount):
    values[0] += amount
    try:
        yield values[0]
    finally:
        values[0] -= amount


def on_every_way_out(a, b):
    log = []

    def inner():
        for value in numbers(a, 3):
            try:
                if value < 3:
                    continue
                if value < 6:
                    break
                if value < 9:
                    return value
                log.append(12 // (value & 3))
            finally:
                log.append(value)
        return -1

    try:
        log.append(inner())
    except ZeroDivisionError:
        log.append(99)
    return log


def with_its_own_return(a, b):
    try:
        return a // (b & 1)
    finally:
        if not b & 1:
            return 5  # noqa: B012


def after_except_and_else(a, b):
    total = 0
    try:
        total += [1, 2][a & 3]
    except IndexError:
        total += 10
    else:
        total += 100
    finally:
        total *= 3
    return total


def after_the_value_is_taken(a, b):
    values = [a]
    try:
        return values
    finally:
        values.append(b)


def two_managers(a, b):
    log = []
    with Noting(log, swallows=bool(b & 1) or True) as first, Noting(log) as second:
        log.append((first + second) // (a & 1))
    return log


def swallowed_on_some_inputs(a, b):
    with Noting([], swallows=b & 1):
        return 5 // (a & 1)
    return 9


def by_a_generator(a, b):
    values = [a]
    with contextlib.suppress(ZeroDivisionError), raised_by(values, b) as inside:
        values.append(inside // (b & 1))
    return values


def an_end_passes_through_a_generator(a, b):
    try:
        with raised_by([a], b):
            return next(iter([a] * (b & 1)))
    except StopIteration:
        return -1


def a_message_that_raises(a, b):
    try:
        LOGGER.debug("%s %s", math.log(a ^ RARE), math.acos((b & 7) / 6))
    except ValueError:
        return 1
    return 0


def idle_managers(a, b):
    with np.errstate(over="ignore"), warnings.catch_warnings(), LOCK, contextlib.nullcontext(b) as given:
        return int(np.uint32(a) * np.uint32(77777)) + given


def with_messages(a, b):
    logging.debug("a is %d", a)
    LOGGER.info(f"{a / (b + 1):.3f} and {[a, b]}")
    text = f"the root is {a**0.5}, of {[a]}"
    if a > b:
        LOGGER.debug(text, extra={"a": a})
    return a + b


def with_a_method_named_like_a_message(a, b):
    class_log = Noting([])
    class_log.error = class_log.log.append
    class_log.error(a)
    return class_log.log


@cases(
    on_every_way_out,
    with_its_own_return,
    after_except_and_else,
    after_the_value_is_taken,
    two_managers,
    swallowed_on_some_inputs,
    by_a_generator,
    an_end_passes_through_a_generator,
    a_message_that_raises,
    idle_managers,
    with_messages,
    with_a_method_named_like_a_message,
)
@pytest.mark.filterwarnings("ignore:overflow")
def test_blocks(function):
    assert_traces(function, [(RARE, 0)], catches=function is swallowed_on_some_inputs)


def test_a_manager_that_changes_what_numpy_does_is_refused():
    def strict(a, b):
        with np.errstate(over="raise"):
            return np.uint8(a & 255) * np.uint8(2)

    assert_refused(strict, "Move it around the decorator")


def test_a_librarys_manager_is_not_entered(capsys):
    def redirected(a, b):
        with contextlib.redirect_stdout(io.StringIO()):
            return a

    assert_refused(redirected, "library's object")
    print("still shown")
    assert capsys.readouterr().out == "still shown\n"


@pytest.mark.parametrize("step", [lambda root: 1 / root, math.log, lambda root: root**-1, lambda root: 5 % root])
@pytest.mark.parametrize("is_printed", [False, True])
def test_a_step_that_is_not_worked_out_hides_no_error_from_a_handler(step, is_printed):
    def guarded(a, b):
        try:
            if is_printed:
                print(step((a ^ RARE) ** 0.5))
            else:
                step((a ^ RARE) ** 0.5)
        except (ValueError, ZeroDivisionError):
            return 1
        return b

    assert_refused(guarded, "rounded float")


def test_a_text_that_was_not_worked_out_decides_nothing():
    def by_its_text(a, b):
        text = f"{[a, b]}"
        return a if "7" in text else b

    assert_refused(by_its_text, r'text = f"\{\[a, b\]\}".*format cannot be traced')
