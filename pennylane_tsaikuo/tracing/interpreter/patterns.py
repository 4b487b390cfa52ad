"""The patterns of a `match` statement."""

import ast
import operator
from collections.abc import Mapping, Sequence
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
from .expressions import value_of
from .frames import Frame

_MATCHED_WHOLE = (int, float, str, bytes, bytearray, list, tuple, dict, set, frozenset)


def matches(pattern: ast.pattern, value: Any, frame: Frame, found: dict[str, Any]) -> int:
    """The literal for a value matching a pattern. Its names go into `found`, to be bound only if all of it matches."""
    trace = active()
    is_taken_apart = isinstance(pattern, ast.MatchSequence | ast.MatchClass | ast.MatchMapping)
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
        case ast.MatchClass():
            kind = value_of(pattern.cls, frame)
            inside = partial(_matches_attributes, pattern, kind, value, frame, found)
            return truth(trace.branch(truth(apply(isinstance, value, kind)), inside, lambda: False))
    assert isinstance(pattern, ast.MatchMapping)
    return truth(_matches_keys(pattern, value, frame, found)) if truth(apply(isinstance, value, Mapping)) else FALSE


def _matches_attributes(pattern: ast.MatchClass, kind: type, value: Any, frame: Frame, found: dict[str, Any]) -> Any:
    names, parts = getattr(kind, "__match_args__", ()), [*pattern.patterns, *pattern.kwd_patterns]
    is_itself = not names and issubclass(kind, _MATCHED_WHOLE) and len(pattern.patterns) == 1
    if len(pattern.patterns) > len(names) + is_itself:
        active().throw(TypeError(f"{kind.__name__}() accepts {len(names)} positional sub-patterns"))

    def read() -> Any:
        held = [apply(getattr, value, name) for name in (*names[: len(pattern.patterns)], *pattern.kwd_attrs)]
        return _matches_members(parts, frame, found, [value] * is_itself + held)

    return active().attempt(read, AttributeError, lambda: False)


def _matches_keys(pattern: ast.MatchMapping, value: Any, frame: Frame, found: dict[str, Any]) -> Any:
    trace, keys = active(), [value_of(key, frame) for key in pattern.keys]

    def read() -> Any:
        if pattern.rest:
            trace.heap.touch(found)
            found[pattern.rest] = apply(dict, value)
            for key in keys:
                apply(operator.delitem, found[pattern.rest], key)
        return _matches_members(pattern.patterns, frame, found, [apply(operator.getitem, value, key) for key in keys])

    has_all = trace.builder.all_([truth(apply(operator.contains, value, key)) for key in keys])
    return trace.branch(has_all, read, lambda: False)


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
