"""Progress bars, and Python's settings coming back as they were."""

import gc
import sys

import pytest

from pennylane_tsaikuo.runtime.progress import progress_bar
from pennylane_tsaikuo.runtime.python_settings import deeper_recursion, without_collector


@pytest.mark.parametrize(("show", "is_shown"), [(True, True), (False, False), (None, False)])
def test_a_bar_outside_a_terminal_is_shown_only_if_asked_for(show, is_shown, capsys):
    with progress_bar("Counting", 3, show) as advance:
        advance(3)
    printed = capsys.readouterr()
    assert ("Counting" in printed.err, printed.out) == (is_shown, "")


def test_no_bar_is_tried_without_a_stream(monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    with progress_bar("Counting", None, None) as advance:
        assert advance(1) is None


def test_the_collector_comes_back_only_at_the_outermost_end():
    with pytest.raises(KeyError), without_collector():
        with without_collector():
            pass
        assert not gc.isenabled()
        raise KeyError
    assert gc.isenabled()


def test_deeper_recursion_is_for_a_while():
    def depth(count):
        return count and 1 + depth(count - 1)

    limit = sys.getrecursionlimit()
    with deeper_recursion(500):
        assert depth(limit) == limit
    with pytest.raises(RecursionError):
        depth(limit)
