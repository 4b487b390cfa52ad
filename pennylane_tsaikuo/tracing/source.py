"""Finds the syntax tree of a function, and makes sure that it is the one that Python is running.

A file may have been edited since it was imported. So its text is compiled again, and is believed only if that gives
the function's own instructions.
"""

import __future__

import ast
import linecache
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any

Definition = ast.FunctionDef | ast.Lambda
COMPREHENSIONS = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
MESSAGE_LEVELS = ("debug", "info", "warning", "warn", "error", "exception", "critical", "log")

_NAME_FIELDS: dict[type, str] = {ast.Name: "id", ast.Attribute: "attr", ast.arg: "arg"}
_NAME_FIELDS |= dict.fromkeys((ast.FunctionDef, ast.ExceptHandler, ast.MatchAs, ast.MatchStar), "name")


def definition_of(function: FunctionType) -> Definition | None:
    """None if there is no source, as in the plain REPL, or if the file has changed since it was imported."""
    code = function.__code__
    if found := _definition(code, _text(code.co_filename, function.__globals__)):
        return found
    # After a reload it is the remembered text that is out of date.
    linecache.checkcache(code.co_filename)
    return _definition(code, _text(code.co_filename, function.__globals__))


def nested_code(code: CodeType) -> Iterator[CodeType]:
    """A code object, and all within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


def own_nodes(root: ast.AST) -> Iterator[ast.AST]:
    """The nodes below this one, without the insides of other functions and classes."""
    waiting = list(ast.iter_child_nodes(root))
    while waiting:
        yield (node := waiting.pop())
        if not isinstance(node, Definition | ast.ClassDef):
            waiting += ast.iter_child_nodes(node)


def _text(filename: str, names: dict[str, Any]) -> str:
    if filename == "<string>" and "-c" in sys.orig_argv[:-1]:
        return sys.orig_argv[sys.orig_argv.index("-c") + 1]
    return _joined(tuple(linecache.getlines(filename, names)))


_joined = lru_cache(maxsize=16)("".join)


@lru_cache(maxsize=1024)
def _definition(code: CodeType, text: str) -> Definition | None:
    wanted, flags = _instructions(code), code.co_flags & __future__.annotations.compiler_flag
    is_rewritten = any("@pytest_ar" in inner.co_names for inner in nested_code(code))
    # A notebook compiles each statement of a cell by itself, which changes the calls on imported modules.
    for line in (None, code.co_firstlineno):
        for other in _compiled(text, flags, is_rewritten, line):
            is_there = (other.co_name, other.co_firstlineno) == (code.co_name, code.co_firstlineno)
            if is_there and _instructions(other) == wanted:
                return _node_of(other, text)
    return None


@lru_cache(maxsize=32)
def _compiled(text: str, flags: int, is_rewritten: bool, line: int | None) -> list[CodeType]:
    """All the code in a text, or in its statement round one line."""
    with suppress(SyntaxError, ValueError, RecursionError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if line is None and not is_rewritten:
            tree: Any = text
        else:
            tree = ast.parse(text)
            tree.body = [node for node in tree.body if line is None or _first_line(node) <= line <= node.end_lineno]
        if is_rewritten and (pytest := sys.modules.get("_pytest.assertion.rewrite")):
            pytest.rewrite_asserts(tree, text.encode())
        flags |= ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
        return list(nested_code(compile(tree, "<source>", "exec", flags, dont_inherit=True)))
    return []


def _instructions(value: Any) -> Any:
    """All that decides what code does. Constants keep their types, since 1 == 1.0 == True."""
    if isinstance(value, CodeType):
        names = value.co_names, value.co_varnames, value.co_freevars, value.co_cellvars
        counts = value.co_argcount, value.co_posonlyargcount, value.co_kwonlyargcount, value.co_flags
        return value.co_code, value.co_exceptiontable, names, counts, _instructions(value.co_consts)
    if isinstance(value, tuple | frozenset):
        return type(value)(map(_instructions, value))
    return type(value), repr(value) if isinstance(value, float | complex) else value


def _node_of(code: CodeType, text: str) -> Definition | None:
    found = _definitions(text).get((code.co_name, code.co_firstlineno), [])
    if len(found) > 1:
        # Of several lambdas on one line, it is the innermost whose body holds every instruction.
        spans = [((a or 0, c), (b or 0, d)) for a, b, c, d in code.co_positions() if c is not None and d]
        found = [node for node in found if spans and all(_holds(node.body, *span) for span in spans)][-1:]
    return found[0] if found else None


@lru_cache(maxsize=16)
def _definitions(text: str) -> dict[tuple[str, int], list[Definition]]:
    """By name and first line, with private names spelt as Python stores them."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        nodes = list(ast.walk(ast.parse(text)))
    found: dict[tuple[str, int], list[Definition]] = {}
    for node in nodes:
        if isinstance(node, Definition):
            found.setdefault((getattr(node, "name", "<lambda>"), _first_line(node)), []).append(node)
    # The innermost class comes first, and a name that it has changed is no longer private.
    for owner in (node for node in reversed(nodes) if isinstance(node, ast.ClassDef)):
        for node in (node for statement in owner.body for node in ast.walk(statement)):
            if field := _NAME_FIELDS.get(type(node)):
                setattr(node, field, _mangled(getattr(node, field), owner.name))
            elif isinstance(node, ast.Global | ast.Nonlocal):
                node.names = [_mangled(name, owner.name) for name in node.names]
    return found


def _mangled(name: Any, owner: str) -> Any:
    is_private = name and name.startswith("__") and not name.endswith("__") and owner.strip("_")
    return f"_{owner.lstrip('_')}{name}" if is_private else name


def _first_line(node: Any) -> int:
    return min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))


def _holds(body: Any, start: tuple[int, int], end: tuple[int, int]) -> bool:
    return (body.lineno, body.col_offset) <= start and end <= (body.end_lineno, body.end_col_offset)


def is_message(node: ast.AST) -> bool:
    """True for a statement that seems to print, to log or to warn."""
    called = getattr(node.value, "func", None) if isinstance(node, ast.Expr) else None
    return getattr(called, "id", None) in ("print", "warn") or getattr(called, "attr", None) in MESSAGE_LEVELS


def is_constant(node: ast.AST, depth: int = 40) -> bool:
    """True for what the compiler folds, up to a depth. A set of constants could otherwise change its order."""
    if isinstance(node, ast.UnaryOp | ast.BinOp | ast.Tuple | ast.Set) and depth:
        parts = (part for part in ast.iter_child_nodes(node) if isinstance(part, ast.expr))
        return all(is_constant(part, depth - 1) for part in parts)
    return isinstance(node, ast.Constant)
