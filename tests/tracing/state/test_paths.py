"""Branches, early exits and errors, driven by hand."""

import pytest
from traces import PAIRS

from pennylane_tsaikuo.logic.nodes import FALSE, TRUE
from pennylane_tsaikuo.tracing.state import metering
from pennylane_tsaikuo.tracing.state.manner import Manner
from pennylane_tsaikuo.tracing.state.metering import Hopeless, Loop
from pennylane_tsaikuo.tracing.state.paths import Path, PathEnded
from pennylane_tsaikuo.tracing.symbolic import Untraceable


def fails(message):
    return lambda: pytest.fail(message)


def append(trace, holder, value):
    trace.heap.touch(holder)
    holder.append(value)


def test_a_branch_merges_its_values_and_what_it_changed(trace):
    log = [1]

    def yes():
        append(trace, log, trace.b)
        return trace.a

    value = trace.branch(trace.bits[0], yes, lambda: None)
    trace.assert_is((value, log), lambda a, b: (a, [1, b]) if a & 1 else (None, [1]))
    assert trace.path.depth == 0


def test_each_side_starts_from_the_same_heap(trace):
    log, seen = [], []

    def side():
        seen.append(len(log))
        append(trace, log, len(seen))

    trace.branch(trace.bits[3], side, side)
    assert seen == [0, 0]
    trace.assert_is(log, lambda a, b: [1 if b & 1 else 2])


def test_a_constant_or_a_condition_just_tested_runs_one_side(trace):
    bit, never = trace.bits[1], fails("this side cannot be reached")
    assert (trace.branch(TRUE, lambda: 1, never), trace.branch(FALSE, never, lambda: 2)) == (1, 2)
    value = trace.branch(
        bit, lambda: trace.branch(bit ^ 1, never, lambda: 3), lambda: trace.branch(bit, never, lambda: 4)
    )
    trace.assert_is(value, lambda a, b: 3 if a & 2 else 4)


def test_early_exits_join_in_their_order(trace):
    exits = []

    def first_bit():
        for place, bit in enumerate(trace.bits):
            trace.leave(exits, place, bit)
        return -1

    trace.assert_is(trace.gather(first_bit, exits), lambda a, b: ((b << 3 | a) & -(b << 3 | a)).bit_length() - 1)
    assert trace.literal_of(trace.path) == TRUE


def test_a_body_that_always_leaves_gives_only_its_exits(trace):
    exits = []

    def body():
        trace.leave(exits, "odd", trace.bits[0])
        trace.leave(exits, "even")
        pytest.fail("the path has ended")

    trace.assert_is(trace.gather(body, exits), lambda a, b: "odd" if a & 1 else "even")
    with pytest.raises(PathEnded):
        trace.join([])


def test_an_error_counts_only_on_its_path(trace):
    trace.branch(trace.bits[0], lambda: trace.fail(trace.bits[3], KeyError()), lambda: trace.fail(FALSE, ValueError()))
    [fault] = trace.faults
    assert trace.rows_of(fault.literal) == [(a, b) for a, b in PAIRS if a & b & 1]


def test_after_a_side_that_always_raises_the_path_is_the_other(trace):
    value = trace.branch(trace.bits[2], lambda: trace.run(divmod, 1, 0), lambda: trace.b)
    trace.assert_is(value, lambda a, b: divmod(1, 0) if a & 4 else b)
    assert trace.known(trace.bits[2]) == FALSE and not trace.is_possible(trace.bits[2]) and trace.is_possible(TRUE)


def test_an_attempt_catches_its_own_kind_and_passes_on_the_others(trace):
    def body():
        trace.fail(trace.bits[0], KeyError())
        trace.fail(trace.bits[1], ValueError())
        return trace.a

    def python(a, b):
        return -1 if a & 1 else int("x") if a & 2 else a

    trace.assert_is(trace.attempt(body, LookupError, lambda: -1), python)


def test_what_comes_after_a_guarded_body_is_not_guarded(trace):
    def after():
        trace.fail(trace.bits[3], IndexError())
        return "fine"

    value = trace.guarded(lambda: trace.fail(trace.bits[0], IndexError()), lambda error: "caught", after)
    trace.assert_is(value, lambda a, b: "caught" if a & 1 else [][0] if b & 1 else "fine")


def test_a_generators_handler_does_not_catch_its_consumers_error(trace):
    take = trace.outside_later_handlers(lambda bit: trace.fail(bit, KeyError()))
    with trace.catching() as raised, trace.skimming():
        take(trace.bits[0])
        assert trace.skims and len(trace.catchers) == 1
    assert not raised and len(trace.faults) == 1 and not trace.skims


def test_a_bookmark_forgets_all_that_came_after_it(trace):
    log, back = [1], trace.bookmark()
    trace.branch(trace.bits[0], lambda: append(trace, log, 2), lambda: trace.throw(KeyError()))
    assert trace.faults and trace.branches and trace.path.depth
    back()
    assert (log, trace.faults, trace.branches, trace.path.depth) == ([1], [], [], 0)


def test_a_path_that_no_input_takes_is_ended(trace):
    a, b = trace.bits[:2]
    trace.path = trace.path.where(a).where(b)
    trace.end_if_unreached()
    trace.path = trace.path.where(trace.builder.xor(a, b))
    with pytest.raises(PathEnded):
        trace.end_if_unreached()


def test_a_path_knows_which_it_came_by():
    start = Path(TRUE, None, 0)
    left, right = start.where(2), start.where(3)
    assert start.where(TRUE) is start and left.where(4).lies_within(left) and left.lies_within(start)
    assert not left.where(4).lies_within(right) and not start.lies_within(left)


def test_the_limit_of_steps_names_itself(trace):
    trace.step_limit, shown = 500, []
    trace.advance = shown.append
    trace.spend(499 - trace.steps)
    assert shown == [499]
    with pytest.raises(Untraceable, match="limit of 2,000,000 steps"):
        trace.spend(2)


def test_a_slow_trace_goes_on_only_while_its_end_is_in_sight(trace, monkeypatch):
    monkeypatch.setattr(metering, "MAX_OPEN_SECONDS", -1)
    with trace.looping(10):
        trace.check_time()
        with trace.looping(None), pytest.raises(Hopeless, match="no end in sight"):
            trace.check_time()
    with pytest.raises(Hopeless):
        trace.check_time()


def test_a_loop_is_on_course_by_its_turns_so_far():
    loop = Loop(start=1000, length=1000, turns=10)
    assert loop.is_on_course(11_000) and not loop.is_on_course(31_000)


def test_a_choice_of_manner_is_not_noted_once_it_is_pointless():
    open_, pointless = Manner(), Manner(had_choice=False)
    open_.note_choice(False)
    assert open_.had_choice is None
    for manner in (open_, pointless):
        manner.note_choice(True)
    assert (open_.had_choice, pointless.had_choice) == (True, False)
