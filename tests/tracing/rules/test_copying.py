"""Copies share just what Python's share."""

import copy
from dataclasses import dataclass

import pytest
from tracing import assert_traces, cases, numbers, some


@dataclass
class Board:
    rows: list
    turn: int = 0


def shallow_copies_share_their_rows(a, b):
    rows = [numbers(a, 2), numbers(b, 2)]
    copies = [rows[:], list(rows), rows.copy(), copy.copy(rows), rows * 1, [*rows]]
    rows[a & 1][0] = 77
    rows.append([b])
    return copies


def a_deep_copy_shares_nothing_with_its_source(a, b):
    board = Board([numbers(a, 2), {"k": some(b)}], b)
    other = copy.deepcopy(board)
    board.rows[0][b & 1] = 99
    other.rows[1]["k"].append(a)
    other.turn += 1
    return board.rows, board.turn, other.rows, other.turn


def a_deep_copy_keeps_its_own_aliases(a, b):
    row = numbers(a, 2)
    first, second = copy.deepcopy([row, row])
    first[b & 1] = b
    return row, second


def a_copied_object_has_its_own_attributes(a, b):
    board = Board([a])
    other = copy.copy(board)
    if a > b:
        other.turn = b
        other.rows.append(b)
    return board.turn, board.rows


def a_repeated_row_is_one_row(a, b):
    rows = [[0] * 2] * 3
    rows[a % 3][b & 1] = a
    return rows


def copies_of_dicts(a, b):
    table = {a & 3: [b], 1: [a]}
    shallow, deep = dict(table), copy.deepcopy(table)
    table[1].append(5)
    table[b & 3] = []
    return shallow, deep


@cases(
    shallow_copies_share_their_rows,
    a_deep_copy_shares_nothing_with_its_source,
    a_deep_copy_keeps_its_own_aliases,
    a_copied_object_has_its_own_attributes,
    a_repeated_row_is_one_row,
    copies_of_dicts,
)
@pytest.mark.sweep(quick=3)
def test_against_python(function):
    assert_traces(function)
