"""Rewrites a function so that CPython shows each of its values to a cursor, and otherwise does the same.

    def f(a, b):                def f(a, b):
        return a + 2 * b            see = hook.enter(f, (a, b))
                                    return see(4, see(1, a) + see(3, 2 * see(2, b)))

An expression goes by the id of its node. A comprehension gets a cursor of its own, since a generator may run at any
later time. What is printed or raised is left alone, as the trace need not work out its text. So is a loop over a set.
"""

import __future__

import ast
import copy
import warnings
from types import CodeType
from typing import Any

from ...tracing.source import COMPREHENSIONS, Definition, is_constant, is_message, nested_code

_HOOK, _FUNCTION = "@hook", "@function"
# Each link of a long sum would double its depth, which the compiler limits.
_MAX_CHAIN = 40
_UNWATCHED_FIELDS = frozenset({"annotation", "returns", "type_params", "msg", "pattern", "type", "exc", "cause"})


def instrumented(
    code: CodeType, definition: Definition, hook: Any, watched: set[int], left_alone: set[ast.AST]
) -> CodeType:
    """Code to run in place of the function's own. The expressions that it shows are added to `watched`."""
    outer: Any = ast.parse(f"def outer({', '.join(code.co_freevars)}):\n def f():\n  if 0: pass")
    [inner] = outer.body[0].body
    # It must close over just the same names, and its own name must stay a global.
    inner.body[0].body = [ast.Pass(), *(ast.Expr(_name(name)) for name in code.co_freevars)]
    inner.name, inner.args = _FUNCTION, _bare(definition.args)
    inner.body = _Rewriter(watched, left_alone).body(definition) + inner.body
    flags = code.co_flags & __future__.annotations.compiler_flag
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        module = compile(ast.fix_missing_locations(outer), code.co_filename, "exec", flags, dont_inherit=True)
    found = next(made for made in nested_code(module) if made.co_name == _FUNCTION)
    return _with_hook(found, hook).replace(co_name=code.co_name, co_qualname=code.co_qualname)


def _with_hook(code: CodeType, hook: Any) -> CodeType:
    def replaced(value: Any) -> Any:
        return _with_hook(value, hook) if isinstance(value, CodeType) else hook if value == _HOOK else value

    return code.replace(co_consts=tuple(map(replaced, code.co_consts)))


def _name(name: str, context: Any = ast.Load) -> ast.Name:
    return ast.Name(name, context())


def _parameters(given: ast.arguments) -> list[str]:
    return [arg.arg for arg in (*given.posonlyargs, *given.args, given.vararg, *given.kwonlyargs, given.kwarg) if arg]


def _bare(given: ast.arguments) -> ast.arguments:
    """Without defaults, which the function object already has."""
    bare = copy.copy(given)
    bare.defaults, bare.kw_defaults = [], [None] * len(given.kwonlyargs)
    return bare


class _Rewriter:
    """Makes a copy of the nodes of one scope. Its cursor has a name that no program can use."""

    def __init__(self, watched: set[int], left_alone: set[ast.AST], depth: int = 0) -> None:
        self._watched, self._left_alone, self._depth, self._cursor = watched, left_alone, depth, f"@cursor{depth}"

    def body(self, node: Definition) -> list[Any]:
        start = ast.Assign([_name(self._cursor, ast.Store)], self._entered(node))
        return [start, *self._copy(node.body if isinstance(node.body, list) else [ast.Return(node.body)])]

    def _entered(self, node: Definition) -> ast.expr:
        values = ast.Tuple(list(map(_name, _parameters(node.args))), ast.Load())
        return ast.Call(ast.Attribute(ast.Constant(_HOOK), "enter", ast.Load()), [ast.Constant(id(node)), values], [])

    def _inner(self) -> "_Rewriter":
        return _Rewriter(self._watched, self._left_alone, self._depth + 1)

    def _copy(self, node: Any, is_test: bool = False) -> Any:
        if isinstance(node, list):
            return [self._copy(member, is_test) for member in node]
        is_left = isinstance(node, ast.ClassDef | ast.AsyncFunctionDef) or not isinstance(node, ast.AST)
        if is_left or is_message(node) or node in self._left_alone or is_constant(node):
            return node
        if isinstance(node, Definition):
            return self._definition(node)
        if isinstance(node, ast.BinOp):
            return self._chain(node)
        made = self._comprehension(node) if isinstance(node, COMPREHENSIONS) else self._fields(node, is_test)
        has_value = isinstance(node, ast.expr) and not isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
        is_part = isinstance(node, ast.Starred | ast.Slice | ast.FormattedValue)
        # `a and b` that is only tested has no value.
        return (
            self._shown(node, made)
            if has_value and not is_part and not (is_test and isinstance(node, ast.BoolOp))
            else made
        )

    def _fields(self, node: ast.AST, is_test: bool = False, skipped: str = "") -> Any:
        made = copy.copy(node)
        for field, value in ast.iter_fields(node):
            if value is None or field == skipped or field in _UNWATCHED_FIELDS:
                continue
            if field == "format_spec" or (field == "func" and isinstance(value, ast.Name | ast.Attribute)):
                setattr(made, field, self._fields(value))
            else:
                tests = field in ("test", "guard", "ifs") or (is_test and isinstance(node, ast.BoolOp))
                setattr(made, field, self._copy(value, tests))
        return made

    def _shown(self, node: Any, made: ast.expr) -> ast.expr:
        self._watched.add(id(node))
        return ast.copy_location(ast.Call(_name(self._cursor), [ast.Constant(id(node)), made], []), node)

    def _chain(self, node: ast.BinOp) -> ast.expr:
        chain = [node]
        while isinstance(chain[-1].left, ast.BinOp):
            chain.append(chain[-1].left)
        made = self._copy(chain[-1].left)
        for link in reversed(chain):
            made = ast.copy_location(ast.BinOp(made, link.op, self._copy(link.right)), link)
            made = self._shown(link, made) if link is node or len(chain) <= _MAX_CHAIN else made
        return made

    def _definition(self, node: Definition) -> ast.AST:
        made, inner = self._fields(node, skipped="body"), self._inner()
        if isinstance(node, ast.FunctionDef):
            made.body = inner.body(node)
        else:
            names = _parameters(node.args)
            given = ast.arguments([], [ast.arg(name) for name in (inner._cursor, *names)], None, [], [], None, [])
            made.body = ast.Call(
                ast.Lambda(given, inner._copy(node.body)), [inner._entered(node), *map(_name, names)], []
            )
        return made

    def _comprehension(self, node: Any) -> ast.expr:
        """`for cursor, members in outer.open(node, collection) for x in members`."""
        inner, (first, *others) = self._inner(), node.generators
        self._watched.add(id(first))
        opening = ast.Attribute(_name(self._cursor), "open", ast.Load())
        opened = ast.Call(opening, [ast.Constant(id(first)), self._copy(first.iter)], [])
        names = ast.Tuple([_name(inner._cursor, ast.Store), _name("@members", ast.Store)], ast.Store())
        made, clause = inner._fields(node, skipped="generators"), inner._fields(first, skipped="iter")
        clause.iter = _name("@members")
        made.generators = [ast.comprehension(names, opened, [], 0), clause, *inner._copy(others)]
        return made
