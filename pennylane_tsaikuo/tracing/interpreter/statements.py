"""What each kind of statement does."""

import ast
import builtins
import importlib
import itertools
import operator
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable
from functools import partial
from typing import Any

from ...limits import MAX_LOOP_NODES, MAX_LOOP_TURNS, MAX_PLAIN_MEMBERS, MAX_TRACE_STEPS
from ...logic.nodes import FALSE
from ..dispatch.handlers import apply, for_each_option, handles, truth
from ..dispatch.narrow import as_choice
from ..origins import users_method
from ..rules import arrays, binary
from ..rules.iterating.members import each
from ..rules.messages import as_caught, is_silenced
from ..source import is_message, own_nodes
from ..state.characters import is_text
from ..state.metering import Hopeless
from ..state.paths import Exit, active
from ..state.values import ByteArray, Cells, Choice, Maybe, Narrow, Unknown, entry, is_symbolic, is_unordered
from ..state.versions import Variables, contents
from ..symbolic import ARITHMETIC, MayRaise, Untraceable
from .any_order import go_through
from .cleanup import entered, finishing, left
from .expressions import OPERATORS, assign, called, closure_of, collection_of, holds, value_of
from .frames import Frame
from .generators import is_passed_over, is_resumed, kept
from .patterns import matches

_LEAVING = ast.Break | ast.Return | ast.Raise | ast.Yield | ast.Assert
_READING = ("keys", "values", "items", "get", "tolist", "hex", "most_common")


def execute(body: list[ast.stmt], frame: Frame) -> None:
    """Runs statements on the present path."""
    trace = active()
    for node in body:
        if is_passed_over(node, frame):
            continue
        frame.at(node)
        trace.spend()
        if type(node) not in _KINDS:
            word = ast.unparse(node).split()[0]
            raise Untraceable(f"A `{word}` statement is not traced. Move it out of the function.")
        _KINDS[type(node)](node, frame)


def _assign(node: ast.Assign | ast.AnnAssign, frame: Frame) -> None:
    if node.value:
        value = value_of(node.value, frame)
        for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
            assign(target, value, frame)


def _update(node: ast.AugAssign, frame: Frame) -> None:
    target, function = node.target, OPERATORS[type(node.op)]
    if isinstance(target, ast.Name):
        frame.write(target.id, updated(function, frame.read(target.id), value_of(node.value, frame)))
        return
    holder = value_of(target.value, frame)
    is_member = isinstance(target, ast.Subscript)
    key = value_of(target.slice, frame) if isinstance(target, ast.Subscript) else target.attr
    old = apply(operator.getitem if is_member else getattr, holder, key)
    apply(operator.setitem if is_member else setattr, holder, key, updated(function, old, value_of(node.value, frame)))


def updated(function: Any, old: Any, operand: Any) -> Any:
    """`old op= operand`, which changes a container in place."""
    if isinstance(old, Narrow) and not old.is_fixed:
        old = as_choice(old)
    if isinstance(old, Choice) and not is_text(old):
        return for_each_option(old, lambda option: updated(function, option, operand))
    name = f"__i{function.__name__.rstrip('_')}__"
    if isinstance(old, Cells):
        return arrays.updated(function, old, operand)
    if isinstance(old, ByteArray):
        return binary.updated(function, old, operand)
    if not (method := getattr(type(old), name, None)):
        return apply(function, old, operand)
    if users_method(old, name) or not (is_symbolic(old) or is_symbolic(operand)):
        result = apply(method, old, operand)
        return for_each_option(result, lambda new: apply(function, old, operand) if new is NotImplemented else new)
    if isinstance(old, list | deque) and function is operator.add:
        apply(list.extend if isinstance(old, list) else deque.extend, old, operand)
    elif type(old) in (dict, defaultdict, OrderedDict):
        apply(dict.update, old, operand)
    elif isinstance(old, list | set | Counter):
        new = apply(function, old, operand)
        for_each_option(as_choice(new), lambda option: active().heap.refill(old, contents(option)))
    else:
        return apply(method, old, operand)
    return old


for _name in ARITHMETIC:
    handles(getattr(operator, f"__i{_name}__"))(partial(updated, getattr(operator, f"__{_name}__")))


def _if(node: ast.If, frame: Frame) -> None:
    if is_resumed(frame):
        execute(_block_with_the_yield(frame, node.body, node.orelse), frame)
    else:
        test = holds(node.test, frame)
        active().branch(test, partial(execute, node.body, frame), partial(execute, node.orelse, frame))


def _block_with_the_yield(frame: Frame, *blocks: list[ast.stmt]) -> list[ast.stmt]:
    return next(block for block in blocks if not all(is_passed_over(node, frame) for node in block))


def _turn(node: ast.For | ast.While, frame: Frame, breaks: list[Exit]) -> None:
    continues: list[Exit] = []
    frame.loops.append((breaks, continues))
    try:
        active().gather(partial(execute, node.body, frame), continues)
    finally:
        frame.loops.pop()


def _whole_loop(node: ast.For | ast.While, frame: Frame, breaks: list[Exit], turns: Callable[[], Any]) -> None:
    """A generator that has stopped inside the loop first finishes that turn."""

    def whole() -> None:
        if not is_resumed(frame) or _block_with_the_yield(frame, node.body, node.orelse) is node.body:
            if is_resumed(frame):
                _turn(node, frame, breaks)
            turns()
        execute(node.orelse, frame)

    active().gather(whole, breaks)


def _while(node: ast.While, frame: Frame) -> None:
    trace, watch = active(), _Watch()
    breaks: list[Exit] = []
    ends: list[Exit] = []

    def until_false() -> None:
        with trace.looping(None):
            while True:
                trace.leave(ends, None, holds(node.test, frame) ^ 1)
                watch.check(node, frame)
                _turn(node, frame, breaks)

    _whole_loop(node, frame, breaks, lambda: trace.gather(until_false, ends))


def _for(node: ast.For, frame: Frame) -> None:
    breaks: list[Exit] = []
    watch = _Watch()
    if is_resumed(frame):
        collection = (
            kept(node, frame, lambda: None) if not all(is_passed_over(part, frame) for part in node.body) else ()
        )
    elif not is_unordered(collection := collection_of(node.iter, frame)):
        _check_length(node, collection)
        collection = kept(node, frame, lambda: collection)
    is_endless = isinstance(collection, itertools.count | itertools.cycle | itertools.repeat)

    def take(frame: Frame, value: Any) -> None:
        if is_endless:
            watch.check(node, frame)
        assign(node.target, value, frame)
        _turn(node, frame, breaks)

    if is_unordered(collection):
        _whole_loop(node, frame, breaks, lambda: go_through(node, collection, take, frame, breaks))
    else:
        _whole_loop(node, frame, breaks, lambda: each(collection, partial(take, frame)))


def _check_length(node: ast.For, collection: Any) -> None:
    is_long = type(collection) is range and collection[MAX_TRACE_STEPS:]
    if is_long and not any(isinstance(part, _LEAVING) for part in own_nodes(node)):
        kind = Hopeless if collection[MAX_PLAIN_MEMBERS:] else Untraceable
        raise kind(
            f"This loop has more than the limit of {MAX_TRACE_STEPS:,} steps. Work it out beforehand, or shorten it."
        )


class _Watch:
    """Ends a loop without a fixed length when no input goes round again, and refuses one that may not end."""

    def __init__(self) -> None:
        trace = active()
        self._path, self._size, self._turns = trace.path, trace.builder.size, 0

    def check(self, node: ast.stmt, frame: Frame) -> None:
        trace = active()
        frame.at(node)
        trace.spend()
        if trace.path is self._path:
            return
        self._path, self._turns = trace.path, self._turns + 1
        trace.end_if_unreached()
        if self._turns > MAX_LOOP_TURNS or trace.builder.size - self._size > MAX_LOOP_NODES:
            raise Untraceable(
                f"This loop is still going on some input after {self._turns:,} turns; the limits are "
                f"{MAX_LOOP_TURNS:,} turns and {MAX_LOOP_NODES:,} nodes. Bound it: `for _ in range(N):` with a `break`."
            )


def _match(node: ast.Match, frame: Frame) -> None:
    if is_resumed(frame):
        execute(_block_with_the_yield(frame, *(case.body for case in node.cases)), frame)
        return
    trace, subject = active(), value_of(node.subject, frame)
    done: list[Exit] = []

    def matched(case: ast.match_case, found: Variables) -> None:
        for name, held in list(found.items()):
            frame.write(name, entry(held)[1])

        def body() -> None:
            execute(case.body, frame)
            trace.leave(done)

        trace.branch(holds(case.guard, frame) if case.guard else 1, body)

    def cases() -> None:
        for case in node.cases:
            found = trace.heap.born(Variables())
            trace.branch(matches(case.pattern, subject, frame, found), partial(matched, case, found))
            found.is_over = True

    trace.gather(cases, done)


def _try(node: ast.Try, frame: Frame) -> None:
    if node.finalbody:
        finishing(partial(_handled, node, frame), lambda error: execute(node.finalbody, frame), frame)
    else:
        _handled(node, frame)


def _handled(node: ast.Try, frame: Frame) -> None:
    trace = active()

    def handle(error: BaseException) -> None:
        for clause in node.handlers:
            if clause.type is None or truth(apply(isinstance, error, value_of(clause.type, frame))):
                outer, frame.caught = frame.caught, as_caught(error) if clause.name and not frame.is_library else error
                if clause.name:
                    frame.write(clause.name, frame.caught)
                try:
                    execute(clause.body, frame)
                finally:
                    frame.caught = outer
                return frame.write(clause.name, Maybe(FALSE, None)) if clause.name else None
        trace.throw(error)

    trace.guarded(partial(execute, node.body, frame), handle, partial(execute, node.orelse, frame))


def _with(node: ast.With, frame: Frame, depth: int = 0) -> None:
    if depth == len(node.items):
        execute(node.body, frame)
        return
    item, is_new = node.items[depth], not is_resumed(frame)
    manager = kept(item, frame, partial(value_of, item.context_expr, frame), lambda held: held)
    value = entered(manager) if is_new else None

    def body() -> None:
        if item.optional_vars and is_new:
            assign(item.optional_vars, value, frame)
        _with(node, frame, depth + 1)

    finishing(body, partial(left, manager), frame)


def _raise(node: ast.Raise, frame: Frame) -> None:
    def throw(error: Any) -> None:
        error = apply(error) if isinstance(error, type) else error
        if not isinstance(error, BaseException):
            raise Untraceable("It raises something that depends on the input. Raise a plain exception.")
        if node.exc and not frame.is_library:
            active().own_errors[id(error)] = error
        active().throw(error)

    if (
        isinstance(node.exc, ast.Call)
        and not node.exc.keywords
        and not any(isinstance(arg, ast.Starred) for arg in node.exc.args)
    ):
        kind = value_of(node.exc.func, frame)
        given = [_skimmed(arg, frame) for arg in node.exc.args]
        with active().skimming():
            error = apply(kind, *given)
    else:
        error = _skimmed(node.exc, frame) if node.exc else frame.caught
    for_each_option(error, throw)


def _assert(node: ast.Assert, frame: Frame) -> None:
    trace = active()
    if __debug__:
        fails = holds(node.test, frame) ^ 1
        # Only a handler can see the message.
        if node.msg and trace.catchers:
            trace.branch(fails, lambda: trace.throw(AssertionError(_skimmed(node.msg, frame))))
        else:
            trace.fail(fails, AssertionError())


def _skimmed(node: Any, frame: Frame) -> Any:
    """A message's value. It may well be text made from the input, so only what it changes or raises must be traced."""
    trace = active()
    back = trace.bookmark()
    try:
        with trace.skimming():
            return value_of(node.value if isinstance(node, ast.Starred) else node, frame)
    except MayRaise:
        raise
    except Untraceable as refusal:
        back()
        for part in ast.walk(node):
            called = getattr(part, "func", None)
            is_method = (
                isinstance(called, ast.Attribute) and not hasattr(str, called.attr) and called.attr not in _READING
            )
            is_own = isinstance(called, ast.Name) and (called.id == "next" or not hasattr(builtins, called.id))
            if is_method or is_own or isinstance(part, ast.NamedExpr | ast.Yield):
                raise
        return Unknown(str(refusal), trace.place)


def _define(node: ast.FunctionDef, frame: Frame) -> None:
    decorators = [value_of(decorator, frame) for decorator in node.decorator_list]
    function: Any = closure_of(node, frame)
    for decorator in reversed(decorators):
        function = apply(decorator, function)
    frame.write(node.name, function)


def _import(node: ast.Import | ast.ImportFrom, frame: Frame) -> None:
    for alias in node.names:
        if isinstance(node, ast.ImportFrom):
            module = active().run(__import__, node.module or "", frame.module, None, [alias.name], node.level)
            frame.write(alias.asname or alias.name, apply(getattr, module, alias.name))
        else:
            module = active().run(importlib.import_module if alias.asname else __import__, alias.name)
            frame.write(alias.asname or alias.name.partition(".")[0], module)


def _delete(node: ast.Delete, frame: Frame) -> None:
    for target in node.targets:
        if isinstance(target, ast.Subscript):
            apply(operator.delitem, value_of(target.value, frame), value_of(target.slice, frame))
        elif isinstance(target, ast.Name):
            frame.read(target.id)
            frame.write(target.id, Maybe(FALSE, None))
        else:
            raise Untraceable("This `del` is not traced. Assign None instead.")


def _expression(node: ast.Expr, frame: Frame) -> None:
    call: Any = node.value
    if not is_message(node):
        value_of(call, frame)
    elif is_silenced(function := value_of(call.func, frame)):
        values = [_skimmed(arg, frame) for arg in call.args]
        apply(function, *values, **{keyword.arg or "": _skimmed(keyword.value, frame) for keyword in call.keywords})
    else:
        called(call, function, frame)


_KINDS: dict[type, Callable[[Any, Frame], Any]] = {
    ast.Assign: _assign,
    ast.AnnAssign: _assign,
    ast.AugAssign: _update,
    ast.Expr: _expression,
    ast.If: _if,
    ast.For: _for,
    ast.While: _while,
    ast.With: _with,
    ast.Match: _match,
    ast.Try: _try,
    ast.Raise: _raise,
    ast.Assert: _assert,
    ast.Return: lambda node, frame: active().leave(frame.returns, node.value and value_of(node.value, frame)),
    ast.Break: lambda node, frame: active().leave(frame.loops[-1][0]),
    ast.Continue: lambda node, frame: active().leave(frame.loops[-1][1]),
    ast.FunctionDef: _define,
    ast.Import: _import,
    ast.ImportFrom: _import,
    ast.Delete: _delete,
    # `scope_of` has read the declarations.
    **dict.fromkeys((ast.Global, ast.Nonlocal, ast.Pass), lambda node, frame: None),
}
