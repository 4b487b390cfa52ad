"""The value of each kind of expression."""

import ast
import operator
from collections.abc import Callable
from functools import lru_cache, partial, reduce
from itertools import islice
from typing import Any

from ...logic.nodes import TRUE
from ..dispatch.handlers import apply, for_each_option, truth
from ..rules.containers.sets import as_set
from ..rules.iterating.members import each, listed
from ..rules.iterating.positions import by_length, certain
from ..rules.iterating.streams import Order, Place
from ..source import is_constant
from ..state.numbers import as_bool
from ..state.paths import active
from ..state.records import Activation
from ..state.values import Choice, Stream, has_gaps, is_unordered
from ..symbolic import Untraceable
from .any_order import all_made
from .frames import Closure, Frame, signature_of
from .generators import arrived, generator, hand_over, is_resumed, kept, yield_from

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
    if isinstance(value, Stream | Choice) and kind not in (ast.Call, ast.GeneratorExp):
        _keep(value)
    frame.note(node, value)
    return value


def _keep(value: Any) -> None:
    """An iterator that is read from a name or a container may be read from there again."""
    for _, option in value.options if isinstance(value, Choice) else [(TRUE, value)]:
        if isinstance(option, Stream):
            option.is_kept = True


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
        if isinstance(value, Stream) and active().catchers and ast.Starred not in map(type, target.elts):
            # Python raises at the first member too many.
            value = apply(islice, value, len(target.elts) + 1)
        by_length(listed(value), partial(_unpack, target.elts, frame))


def _unpack(targets: list[Any], frame: Frame, values: list[Any]) -> None:
    star = next((index for index, part in enumerate(targets) if type(part) is ast.Starred), None)
    if star is not None and (end := len(values) - len(targets) + star + 1) >= star:
        values = [*values[:star], active().heap.born(values[star:end]), *values[end:]]
    if len(values) != len(targets):
        active().throw(ValueError(f"{len(values)} values to unpack, where {len(targets)} were expected"))
    for part, member in zip(targets, values):
        assign(part.value if type(part) is ast.Starred else part, member, frame)


def closure_of(node: ast.FunctionDef | ast.Lambda, frame: Frame) -> Closure:
    """A function that the traced code defines."""
    given = node.args
    defaults = [value_of(default, frame) for default in given.defaults]
    keywords = {arg.arg: value_of(value, frame) for arg, value in zip(given.kwonlyargs, given.kw_defaults) if value}
    frame.capture()
    return Closure(node, signature_of(given, defaults, keywords), frame)


def _binary(node: ast.BinOp, frame: Frame) -> Any:
    # A long sum leans left, and is walked without recursion.
    chain = [node]
    while type(chain[-1].left) is ast.BinOp:
        chain.append(chain[-1].left)
    result = value_of(chain[-1].left, frame)
    for link in reversed(chain):
        result = apply(OPERATORS[type(link.op)], result, value_of(link.right, frame))
        if link is not node:
            frame.note(link, result)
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


def _spread(nodes: list[Any], frame: Frame) -> list[Any]:
    values = []
    for node in nodes:
        is_starred = isinstance(node, ast.Starred)
        values += listed(value_of(node.value, frame), Order.WANTED) if is_starred else [value_of(node, frame)]
    return values


def called(node: ast.Call, function: Any, frame: Frame) -> Any:
    """The result of a call whose function is known."""
    args = _spread(node.args, frame)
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
    frame.at(node)
    if has_gaps(args):
        # Which member comes first does not matter to these.
        is_free = (function is max or function is min) and not kwargs and is_unordered(args)
        result = apply(function, args) if is_free else by_length(args, lambda given: apply(function, *given, **kwargs))
    else:
        result = apply(function, *args, **kwargs)
    frame.at(node)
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

    def body(inner: Frame, is_first: bool) -> None:
        activation.records = None if activation.records is None else inner.records
        loop(inner, 0, lambda value: hand_over(node, value, inner))

    def loop(inner: Frame, depth: int, take: Callable[[Any], Any]) -> None:
        if depth == len(node.generators):
            is_pair = type(node) is ast.DictComp
            take((value_of(node.key, inner), value_of(node.value, inner)) if is_pair else value_of(node.elt, inner))
            return
        assert inner.running is not None
        clause, order = node.generators[depth], inner.running.order

        def turn(take: Callable[[Any], Any], value: Any) -> None:
            assign(clause.target, value, inner)
            test = holds(ast.BoolOp(ast.And(), clause.ifs), inner) if clause.ifs else TRUE
            trace.branch(test, partial(loop, inner, depth + 1, take))

        if is_resumed(inner):
            source = kept(clause, inner, lambda: None)
            loop(inner, depth + 1, take) if depth + 1 < len(node.generators) else arrived(inner)
        elif (
            is_unordered(source := collection_of(clause.iter, inner) if depth else first) and order is not Order.NEEDED
        ):
            # All its members are made first, to be sure that none changes what the next one sees.
            activation.records = None
            members = all_made(source, turn, [inner.names], is_lazy=type(node) is ast.GeneratorExp)
            trace.lost_orders += order is Order.WANTED
            each(members, take if not inner.running.is_kept else lambda value: hand_over(Place.UNNOTED, value, inner))
            return
        else:
            source = kept(clause, inner, lambda: source)
        each(source, partial(turn, take))

    stream = generator(node, frame, None, {"@first": first}, body)
    if type(node) is ast.GeneratorExp:
        frame.capture()
        return stream
    return apply({ast.ListComp: list, ast.SetComp: set, ast.DictComp: dict}[type(node)], stream)


def _named(node: ast.NamedExpr, frame: Frame) -> Any:
    value = value_of(node.value, frame)
    while frame.scope is None and frame.outer and node.target.id not in frame.names:
        frame = frame.outer
    frame.write(node.target.id, value)
    return value


def _formatted(node: ast.FormattedValue, frame: Frame) -> Any:
    value = value_of(node.value, frame)
    value = apply(_CONVERSIONS[node.conversion], value) if node.conversion in _CONVERSIONS else value
    return apply(format, value, value_of(node.format_spec, frame) if node.format_spec else "")


def _yield(node: ast.Yield, frame: Frame) -> Any:
    if is_resumed(frame):
        return arrived(frame)
    return hand_over(node, value_of(node.value, frame) if node.value else None, frame)


def collection_of(node: ast.expr, frame: Frame) -> Any:
    """What a loop goes through. A model reads its iterator only there, so that does not make it kept."""
    if frame.is_library and type(node) is ast.Name:
        return frame.read(node.id)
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
    ast.Call: lambda node, frame: called(node, value_of(node.func, frame), frame),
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
    ast.YieldFrom: lambda node, frame: yield_from(node, frame, partial(collection_of, node.value, frame)),
}
