"""Printing, logging and clocks do nothing under the trace, and nothing may depend on them."""

import io
import logging
import sys
import time
import warnings

import pytest
from tracing import cases

from pennylane_tsaikuo.tracing.rules.messages import is_silenced
from pennylane_tsaikuo.tracing.symbolic import Untraceable

LOGGER = logging.getLogger(__name__)


def chatty(a, b):
    started = time.perf_counter()
    print(a, b, sep=", ")
    print("error", file=sys.stderr)
    LOGGER.error("a is %d", a)
    logging.LoggerAdapter(LOGGER).critical(f"b is {b}")
    warnings.warn("careful", stacklevel=1)
    print(f"{time.perf_counter() - started:.3f} seconds")
    return a + b


def test_nothing_is_shown(trace, capsys, caplog, recwarn):
    trace.assert_is(trace.call(chatty, trace.a, trace.b), lambda a, b: a + b)
    assert capsys.readouterr() == ("", "") and not caplog.records and not recwarn.list


def test_which_functions_only_show_their_arguments():
    assert all(map(is_silenced, [print, LOGGER.debug, logging.info, warnings.warn]))
    assert not any(map(is_silenced, [repr, LOGGER.setLevel, sys.stdout.write]))


@cases(
    lambda a, b: a if time.time() > 0 else b,
    lambda a, b: [a, b][time.time_ns() % 2] and a,
)
def test_a_clock_decides_nothing(trace, function):
    with pytest.raises(Untraceable, match="clock's reading"):
        trace.call(function, trace.a, trace.b)


def test_what_is_printed_to_a_buffer_could_be_read_back(trace):
    with pytest.raises(Untraceable, match="Join the text instead"):
        trace.call(print, trace.a, file=io.StringIO())
