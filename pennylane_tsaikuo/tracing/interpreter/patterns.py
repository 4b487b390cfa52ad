"""The patterns of a `match` statement."""

import ast
import operator
from collections.abc import Sequence
from functools import partial
from typing import Any

from ...logic.nodes import FALSE, TRUE
from ..dispatch.handlers import apply, for_each_option, truth
from ..dispatch.narrow import as_choice
from ..rules.iterating.members import listed
from ..rules.iterating.positions import by_length
from ..state.numbers import as_bool
from ..state.paths import active
from ..state.values import Choice, Narrow
from ..symbolic import Untraceable
from .expressions import value_of
from .frames import Frame


def matches(pattern: ast.pattern, value: Any, frame: Frame, found: dict[str, Any]) -> int:
    """The literal for a value matching a pattern. Its names go into `found`, to be bound only if all of it matches."""
    trace = active()
    is_taken_apart = isinstance(pattern, ast.MatchSequence)
    if is_taken_apart and isinstance(value, Choice | Narrow):
        return truth(for_each_option(as_choice(value), lambda option: as_bool(matches(pattern, option, frame, found))))
    match pattern:
        case ast.MatchValue():
            return truth(apply(operator.eq, value, value_of(pattern.value, frame)))
        case ast.MatchSingleton():
            return truth(apply(operator.is_, value, pattern.value))
        case ast.MatchOr():
            return truth(_first_match(pattern.patterns, value, frame, found))
        case ast.MatchAs() | ast.MatchStar():
            inner = getattr(pattern, "pattern", None)
            if pattern.name:
                trace.heap.touch(found)
                found[pattern.name] = value
            return matches(inner, value, frame, found) if inner else TRUE
        case ast.MatchSequence():
            if not truth(apply(isinstance, value, Sequence)) or truth(
                apply(isinstance, value, (str, bytes, bytearray))
            ):
                return FALSE
            return truth(by_length(listed(value), partial(_matches_members, pattern.patterns, frame, found)))
    raise Untraceable("This pattern is not traced. Match on values, sequences and names, or use `if`.")


def _matches_members(parts: list[ast.pattern], frame: Frame, found: dict[str, Any], members: list[Any]) -> Any:
    star = next((index for index, part in enumerate(parts) if isinstance(part, ast.MatchStar)), None)
    if star is not None and (end := len(members) - len(parts) + star + 1) >= star:
        members = [*members[:star], active().heap.born(members[star:end]), *members[end:]]
    if len(members) != len(parts):
        return False
    return as_bool(active().builder.all_([matches(part, held, frame, found) for part, held in zip(parts, members)]))


def _first_match(patterns: list[ast.pattern], value: Any, frame: Frame, found: dict[str, Any]) -> Any:
    if not patterns:
        return False
    return active().branch(
        matches(patterns[0], value, frame, found), lambda: True, lambda: _first_match(patterns[1:], value, frame, found)
    )
