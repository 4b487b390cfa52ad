"""The order of the strategies, the front that they leave, and the choice from it."""

import math
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import pytest
from networks import ROWS, as_network, grown, results, with_sign

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.circuits.job import Action, Job
from pennylane_tsaikuo.compilation.attempts import Attempts, attempt
from pennylane_tsaikuo.compilation.compiler import Compilation
from pennylane_tsaikuo.compilation.search import Search
from pennylane_tsaikuo.compilation.strategy import Strategy

SEEDS = pytest.mark.parametrize("seed", range(4))


def job_of(seed):
    builder, known = grown(seed, 30)
    literals = list(known)
    literal = builder.xor(builder.and_(literals[-1], literals[-2] ^ 1), builder.and_(literals[-3], literals[-5]))
    return Job(as_network(builder, [literal]), Action.SIGN), [
        results(builder.nodes, 5, [literal], row)[0] for row in ROWS
    ]


def searched(job, effort, executor=None):
    search, tried = Search(job, Attempts(job, executor)), []
    for chosen in search.strategies(effort):
        tried.append(chosen)
        search.attempt(chosen)
    return search, tried


def counts(found):
    return found.program.work, found.tally.cnots, found.tally.t, found.tally.measured_t


@SEEDS
def test_every_circuit_on_the_front_is_right_and_unbeaten(seed):
    job, signs = job_of(seed)
    front = searched(job, 1)[0].front
    for found in front:
        states = [int(f"{row:05b}"[::-1], 2) for row in ROWS]
        assert [with_sign(found.program.steps, state) for state in states] == list(zip(states, signs))
    for first, second in permutations(map(counts, front), 2):
        assert any(ours < theirs for ours, theirs in zip(first, second))


@SEEDS
def test_a_higher_effort_is_never_worse_on_any_budget(seed):
    quick, thorough = (searched(job_of(seed)[0], effort)[0].front for effort in (0, 1))
    for found in quick:
        fitting = [other for other in thorough if other.program.work <= found.program.work]
        assert min(other.tally.cnots for other in fitting) <= found.tally.cnots


def test_an_executor_changes_neither_the_order_nor_the_circuits():
    with ThreadPoolExecutor(2) as pool:
        (alone, order), (spread, same) = (searched(job_of(1)[0], 1, executor) for executor in (None, pool))
    assert order == same and list(map(counts, alone.front)) == list(map(counts, spread.front))


def test_a_strategy_that_differs_only_in_what_was_not_read_is_not_run():
    job = Job(as_network(*_conjunction()), Action.SIGN)
    search = Search(job, Attempts(job, None))
    assert search.attempt(Strategy()) > 0 == search.attempt(Strategy(sums="ripple", lookups="searched"))
    assert search.attempt(Strategy(conjunctions="direct")) > 0


def _conjunction():
    builder, _ = grown(0, 0)
    return builder, [builder.all_(builder.inputs)]


def test_an_attempt_gives_up_past_its_steps():
    job = job_of(2)[0]
    form = job.network.nodes, list(job.literals)
    assert attempt(job, form, Strategy(), 10**6).found and not attempt(job, form, Strategy(), 1).found


@SEEDS
def test_the_winners_give_the_same_circuits_without_a_search(seed, monkeypatch):
    first = Compilation(job_of(seed)[0], 1, False)
    winners = first.winners
    monkeypatch.delattr(Search, "strategies")
    again = Compilation(job_of(seed)[0], 1, False, winners)
    assert list(map(counts, again.candidates)) == list(map(counts, first.candidates))
    assert again.cheapest(again.least - 1, "cnots") is None


SBOX = [6, 4, 12, 5, 0, 7, 2, 14, 1, 15, 3, 13, 8, 10, 9, 11]
STEPS = {1: 5, 2: 9, 6: 2}


# With the work wires that were enough in the release ab78fda. Each needs a choice that saves no benchmark a gate.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "released"),
    [
        (lambda a, b: b // 40 * (a >> 4 & 7) < b >> 9, 14),
        (lambda a, b: min(math.isqrt(b & 7), b >> 9), 4),
        (lambda a, b: STEPS.get((a & 15 | a >> 4 & 63) // 29 & 7, 1), 6),
        (lambda a, b: next(v for v in (SBOX[b & 7] & 7, STEPS.get(a & 7, 1) & 7, 1) if v) < a, 7),
        (lambda a, b: sum(sorted([5, a & 7, 3])[1:]), 1),
        (lambda a, b: max(sorted([(a >> 4) + a & 7, 7, a >> 11, b >> 5 & 3, 2])[3], b >> 9), 10),
    ],
)
def test_a_released_budget_stays_enough(function, released):
    assert tsaikuo_oracle(function, bits=14).min_work_wires <= released


def test_a_step_on_few_bits_leaves_no_garbage_at_any_effort():
    def function(a):
        return sorted([a & 3, a >> 2 & 3, (a >> 4 & 3) * 3 % 4])[1] == a >> 38

    assert tsaikuo_oracle(function, bits=40, effort=0).min_work_wires <= 3
