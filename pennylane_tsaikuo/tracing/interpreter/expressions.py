"""The value of each kind of expression."""

import ast
import operator
from collections.abc import Callable
from functools import lru_cache, partial, reduce
from typing import Any

from ..dispatch.handlers import apply, for_each_option, truth
from ..rules.containers.sequences import as_set
from ..rules.iterating.members import each, listed
from ..source import is_constant
from ..state.numbers import as_bool
from ..state.paths import active
from ..state.records import Activation
from ..state.values import Choice, Stream, certain, has_gaps
from ..symbolic import Untraceable
from .frames import Closure, Frame, signature_of

OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.MatMult: operator.matmul,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Invert: operator.invert,
    ast.Not: operator.not_,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Is: operator.is_,
}
_CONVERSIONS = {ord("s"): str, ord("r"): repr, ord("a"): ascii}


def value_of(node: Any, frame: Frame) -> Any:
    """An expression's value on the present path."""
    kind = type(node)
    if kind is ast.Constant:
        return node.value
    trace = active()
    if kind is ast.Name:
        value = frame.read(node.id)
    elif kind in _KINDS:
        trace.steps += 1
        value = _KINDS[kind](node, frame)
    else:
        raise Untraceable(
            f"`{ast.unparse(node)[:40]}` is of a kind that is not traced. Write it with plain statements."
        )
    frame.records.append((node, trace.path, trace.recorder.image(node, value)))
    return value


def holds(node: ast.expr, frame: Frame) -> int:
    """The literal for an expression that is only tested, so that `a and b` need not choose between their values."""
    if type(node) is not ast.BoolOp:
        return truth(value_of(node, frame))
    return truth(_and_or(node, frame, lambda part, frame: as_bool(holds(part, frame))))


def assign(target: Any, value: Any, frame: Frame) -> None:
    """Binds a name, stores to a member or an attribute, or unpacks."""
    if type(target) is ast.Name:
        frame.write(target.id, value)
    elif type(target) is ast.Subscript:
        apply(operator.setitem, value_of(target.value, frame), value_of(target.slice, frame), value)
    elif type(target) is ast.Attribute:
        apply(setattr, value_of(target.value, frame), target.attr, value)
    elif isinstance(value, Choice):
        for_each_option(value, lambda option: assign(target, option, frame))
    else:
        values, targets = (
            certain(listed(value)),
            [getattr(t, "value", t) if _is_starred(t) else t for t in target.elts],
        )
        star = next((index for index, part in enumerate(target.elts) if _is_starred(part)), None)
        if star is not None and (end := len(values) - len(targets) + star + 1) >= star:
            values[star:end] = [active().heap.born(values[star:end])]
        if len(values) != len(targets):
            active().throw(ValueError(f"{len(values)} values to unpack, where {len(targets)} were expected"))
        for part, member in zip(targets, values):
            assign(part, member, frame)


def closure_of(node: ast.FunctionDef | ast.Lambda, frame: Frame) -> Closure:
    """A function that the traced code defines."""
    given = node.args
    defaults = [value_of(default, frame) for default in given.defaults]
    keywords = {arg.arg: value_of(value, frame) for arg, value in zip(given.kwonlyargs, given.kw_defaults) if value}
    frame.capture()
    return Closure(node, signature_of(given, defaults, keywords), frame)


def _is_starred(node: ast.expr) -> bool:
    return type(node) is ast.Starred


def _binary(node: ast.BinOp, frame: Frame) -> Any:
    # A long sum leans left, and is walked without recursion.
    chain = [node]
    while type(chain[-1].left) is ast.BinOp:
        chain.append(chain[-1].left)
    trace, result = active(), value_of(chain[-1].left, frame)
    for link in reversed(chain):
        result = apply(OPERATORS[type(link.op)], result, value_of(link.right, frame))
        if link is not node:
            frame.records.append((link, trace.path, trace.recorder.image(link, result)))
    return result


def _and_or(node: ast.BoolOp, frame: Frame, evaluate: Callable[[Any, Frame], Any] = value_of) -> Any:
    trace, exits = active(), []  # type: ignore[var-annotated]
    stops_if_false = type(node.op) is ast.And

    def body() -> Any:
        for part in node.values[:-1]:
            value = evaluate(part, frame)
            trace.leave(exits, value, truth(value) ^ stops_if_false)
        return evaluate(node.values[-1], frame)

    return trace.gather(body, exits)


def _comparison(node: ast.Compare, frame: Frame) -> Any:
    trace, exits = active(), []  # type: ignore[var-annotated]

    def body() -> Any:
        left, result = value_of(node.left, frame), True
        for test, operand in zip(node.ops, node.comparators):
            trace.leave(exits, result, truth(result) ^ 1)
            right = value_of(operand, frame)
            if type(test) in (ast.In, ast.NotIn):
                result = apply(operator.contains, right, left)
            else:
                result = apply(OPERATORS[ast.Is if type(test) is ast.IsNot else type(test)], left, right)
            result, left = apply(operator.not_, result) if type(test) in (ast.NotIn, ast.IsNot) else result, right
        return result

    return trace.gather(body, exits)


def _spread(nodes: list[ast.expr], frame: Frame) -> list[Any]:
    values = []
    for node in nodes:
        values += listed(value_of(node.value, frame)) if type(node) is ast.Starred else [value_of(node, frame)]
    return values


def _call(node: ast.Call, frame: Frame) -> Any:
    function, args = value_of(node.func, frame), _spread(node.args, frame)
    if has_gaps(args):
        certain(args)
    kwargs: dict[str, Any] = {}
    for keyword in node.keywords:
        value = value_of(keyword.value, frame)
        named = [(keyword.arg, value)] if keyword.arg else certain(listed(apply(apply(getattr, value, "items"))))
        if not kwargs.keys().isdisjoint(name for name, _ in named):
            active().throw(TypeError("a keyword is given twice"))
        kwargs |= named
    if function is super and not args:
        method = frame
        while method.scope is None and method.outer:
            method = method.outer
        args = [frame.read("__class__"), next(iter(method.names.values()))]
    trace = active()
    trace.place = place = frame.filename, node.lineno
    result = trace.call(function, *args, **kwargs)
    trace.place = place
    return result


def _dict(node: ast.Dict, frame: Frame) -> Any:
    made = active().heap.born({})
    for key, value in zip(node.keys, node.values):
        if key is None:
            apply(dict.update, made, value_of(value, frame))
        else:
            apply(operator.setitem, made, value_of(key, frame), value_of(value, frame))
    return made


def _comprehension(node: Any, frame: Frame) -> Any:
    first, trace = collection_of(node.generators[0].iter, frame), active()
    activation = Activation(frame.filename, trace.path, may_stop=type(node) is ast.GeneratorExp)
    frame.records.append((node.generators[0], trace.path, activation))

    def run(take: Callable[[Any], Any]) -> None:
        inner = frame.inner()
        if order_is_free and isinstance(first, set | frozenset) and has_gaps(first):
            activation.records = None
        else:
            activation.records = inner.records

        def loop(depth: int) -> None:
            if depth == len(node.generators):
                is_pair = type(node) is ast.DictComp
                take((value_of(node.key, inner), value_of(node.value, inner)) if is_pair else value_of(node.elt, inner))
                return
            clause = node.generators[depth]

            def turn(value: Any) -> None:
                assign(clause.target, value, inner)
                active().branch(
                    holds(ast.BoolOp(ast.And(), clause.ifs), inner) if clause.ifs else 1, partial(loop, depth + 1)
                )

            each(collection_of(clause.iter, inner) if depth else first, turn, in_order=depth > 0 or not order_is_free)

        try:
            loop(0)
        finally:
            inner.end()

    order_is_free = type(node) is ast.SetComp
    if type(node) is ast.GeneratorExp:
        frame.capture()
        return Stream(run)
    return apply({ast.ListComp: list, ast.SetComp: set, ast.DictComp: dict}[type(node)], Stream(run))


def _named(node: ast.NamedExpr, frame: Frame) -> Any:
    value = value_of(node.value, frame)
    while frame.scope is None and frame.outer:
        frame = frame.outer
    frame.write(node.target.id, value)
    return value


def _formatted(node: ast.FormattedValue, frame: Frame) -> Any:
    value = value_of(node.value, frame)
    value = apply(_CONVERSIONS[node.conversion], value) if node.conversion in _CONVERSIONS else value
    return apply(format, value, value_of(node.format_spec, frame) if node.format_spec else "")


def _yield(node: ast.Yield | ast.YieldFrom, frame: Frame) -> Any:
    assert frame.take is not None
    value = value_of(node.value, frame) if node.value else None
    if type(node) is ast.Yield:
        frame.take(value)
        return None
    return each(value, frame.take)


def collection_of(node: ast.expr, frame: Frame) -> Any:
    """What a loop goes through."""
    return (
        _folded(node, "[member for member in 0]")
        if type(node) is ast.Set and is_constant(node)
        else value_of(node, frame)
    )


def _set(node: ast.Set, frame: Frame) -> Any:
    return active().heap.born(_folded(node, "0") if is_constant(node) else as_set(set, _spread(node.elts, frame)))


def _folded(node: ast.Set, template: str) -> Any:
    """A set of constants has the order that Python's compiler gives it, which depends on where it stands."""
    return eval(_compiled(template.replace("0", ast.unparse(node))))


_compiled = lru_cache(maxsize=256)(lambda text: compile(text, "<constants>", "eval"))


_KINDS: dict[type, Callable[[Any, Frame], Any]] = {
    ast.BinOp: _binary,
    ast.UnaryOp: lambda node, frame: apply(OPERATORS[type(node.op)], value_of(node.operand, frame)),
    ast.BoolOp: _and_or,
    ast.Compare: _comparison,
    ast.IfExp: lambda node, frame: active().branch(
        holds(node.test, frame), partial(value_of, node.body, frame), partial(value_of, node.orelse, frame)
    ),
    ast.Call: _call,
    ast.Attribute: lambda node, frame: apply(getattr, value_of(node.value, frame), node.attr),
    ast.Subscript: lambda node, frame: apply(
        operator.getitem, value_of(node.value, frame), value_of(node.slice, frame)
    ),
    ast.Slice: lambda node, frame: slice(
        *(end and value_of(end, frame) for end in (node.lower, node.upper, node.step))
    ),
    ast.Tuple: lambda node, frame: tuple(_spread(node.elts, frame)),
    ast.List: lambda node, frame: active().heap.born(_spread(node.elts, frame)),
    ast.Set: _set,
    ast.Dict: _dict,
    **dict.fromkeys((ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp), _comprehension),
    ast.Lambda: closure_of,
    ast.NamedExpr: _named,
    ast.JoinedStr: lambda node, frame: reduce(partial(apply, operator.add), _spread(node.values, frame) or [""]),
    ast.FormattedValue: _formatted,
    ast.Yield: _yield,
    ast.YieldFrom: _yield,
}
