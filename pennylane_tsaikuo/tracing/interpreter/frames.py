"""Names and their scopes, and the functions that the traced code defines."""

import ast
import builtins
import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from types import CellType
from typing import Any, NamedTuple

from ...logic.nodes import FALSE
from ..rules.iterating.streams import Order
from ..source import Definition, own_nodes
from ..state.merging import Unmerged
from ..state.paths import Exit, active
from ..state.values import Interpreted, Maybe, Stream, entry
from ..state.versions import Variables, contents

_UNBOUND: Any = object()


class Scope(NamedTuple):
    """The names that a function binds itself, and those that it declares global."""

    own: frozenset[str] = frozenset()
    globals: frozenset[str] = frozenset()
    is_generator: bool = False


@lru_cache(maxsize=1024)
def scope_of(definition: Definition) -> Scope:
    """What Python's compiler decides for a whole function at once."""
    nodes = list(own_nodes(definition))
    inner = {part for node in nodes if isinstance(node, ast.comprehension) for part in ast.walk(node.target)}
    bound = {
        node.id for node in nodes if isinstance(node, ast.Name) and node not in inner and type(node.ctx) is not ast.Load
    }
    named = ast.FunctionDef | ast.ExceptHandler | ast.MatchAs | ast.MatchStar
    bound |= {node.name for node in nodes if isinstance(node, named) and node.name}
    bound |= {node.rest for node in nodes if isinstance(node, ast.MatchMapping) and node.rest}
    bound |= {node.asname or node.name.partition(".")[0] for node in nodes if isinstance(node, ast.alias)}
    globals_, outer = (
        {name for node in nodes if type(node) is kind for name in node.names} for kind in (ast.Global, ast.Nonlocal)
    )
    is_generator = any(isinstance(node, ast.Yield | ast.YieldFrom) for node in nodes)
    return Scope(frozenset(bound - globals_ - outer), frozenset(globals_), is_generator)


@dataclass(eq=False)
class Running:
    """A generator's present run: who takes its members, and the `way` back to the `yield` at which it stopped."""

    stream: Stream
    is_kept: bool
    take: Callable[[Any], Any]
    order: Order
    answer: Callable[[], Any] | None
    way: frozenset[ast.AST] = frozenset()


@dataclass(eq=False)
class Frame:
    """One call; or, with no `scope`, a comprehension or the turns of a loop over a set.

    `outer` is the frame that it was defined in, if that is traced too.
    The lines and values of a model or of a library's code mean nothing to the user, and are not noted.
    """

    filename: str
    module: dict[str, Any]
    cells: dict[str, CellType]
    is_library: bool = False
    outer: "Frame | None" = None
    scope: Scope | None = None
    names: Variables = field(default_factory=Variables)
    returns: list[Exit] = field(default_factory=list)
    loops: list[tuple[list[Exit], list[Exit]]] = field(default_factory=list)
    running: Running | None = None
    caught: BaseException | None = None
    records: list[Any] = field(default_factory=list)

    def inner(self, scope: Scope | None = None) -> "Frame":
        """A new frame that sees this one's names."""
        frame = Frame(self.filename, self.module, self.cells, self.is_library, self, scope)
        active().heap.born(frame.names)
        return frame

    def at(self, node: Any) -> None:
        """Notes the line that a refusal would name."""
        if not self.is_library:
            active().place = self.filename, node.lineno

    def note(self, node: ast.AST, value: Any) -> None:
        """Keeps an expression's value, to be compared with Python's."""
        if not self.is_library:
            trace = active()
            self.records.append((node, trace.path, trace.recorder.image(node, value)))

    def capture(self) -> None:
        """Notes that something may read this frame after its call has ended."""
        frame: Frame | None = self
        while frame and not frame.names.is_captured:
            frame.names.is_captured, frame = True, frame.outer

    def end(self) -> None:
        """Its names need no more merging, unless it is captured."""
        self.names.is_over = True

    def read(self, name: str) -> Any:
        """A name's value."""
        holder = self.names if name in self.names else self._holder(name)
        value = _stored(holder, name)
        if value is not _UNBOUND and type(value) is not Maybe:
            return value.merged() if type(value) is Unmerged else value
        present, value = (FALSE, None) if value is _UNBOUND else entry(value)
        if holder is self.module and present == FALSE and hasattr(builtins, name):
            return getattr(builtins, name)
        active().fail(present ^ 1, (UnboundLocalError if holder is self.names else NameError)(f"{name!r} has no value"))
        return value.merged() if type(value) is Unmerged else value

    def held(self, name: str) -> Any:
        """The same as it is stored, so a `Maybe` if the name has no value on some inputs."""
        value = _stored(self._holder(name), name)
        return Maybe(FALSE, None) if value is _UNBOUND else value.merged() if type(value) is Unmerged else value

    def write(self, name: str, value: Any) -> None:
        """Binds a name."""
        holder = self.names if name in self.names or self.scope is None else self._holder(name)
        heap = active().heap
        heap.touch(heap.namespace(holder) if holder is self.module else holder)
        if isinstance(holder, CellType):
            holder.cell_contents = value
        else:
            holder[name] = value

    def bind(self, name: str, value: Any) -> None:
        """Binds a name in this very frame."""
        active().heap.touch(self.names)
        self.names[name] = value

    def _holder(self, name: str) -> Any:
        holder = self._innermost(name)
        if (trace := active()).reads is not None:
            trace.note_read(holder) if type(holder) is CellType else trace.note_read(holder.get(name), holder, name)
        return holder

    def _innermost(self, name: str) -> Any:
        frame: Frame | None = self
        while frame:
            if name in frame.names or (frame.scope and name in frame.scope.own):
                return frame.names
            if frame.scope and name in frame.scope.globals:
                return self.module
            frame = frame.outer
        return self.cells.get(name, self.module)


def _stored(holder: Any, name: str) -> Any:
    return next(iter(contents(holder)), _UNBOUND) if type(holder) is CellType else holder.get(name, _UNBOUND)


@dataclass(eq=False)
class Closure(Interpreted):
    """A function to interpret, with the frame that it was defined in."""

    definition: ast.FunctionDef | ast.Lambda
    signature: inspect.Signature
    frame: Frame


def signature_of(arguments: ast.arguments, defaults: list[Any], keyword_defaults: dict[str, Any]) -> inspect.Signature:
    """The signature of a definition, given the values of its defaults."""
    make = inspect.Parameter
    leading = [(given.arg, make.POSITIONAL_ONLY) for given in arguments.posonlyargs]
    leading += [(given.arg, make.POSITIONAL_OR_KEYWORD) for given in arguments.args]  # type: ignore[misc]
    padded = [make.empty] * (len(leading) - len(defaults)) + defaults
    parameters = [make(name, kind, default=default) for (name, kind), default in zip(leading, padded)]
    if arguments.vararg:
        parameters.append(make(arguments.vararg.arg, make.VAR_POSITIONAL))
    for given in arguments.kwonlyargs:
        parameters.append(make(given.arg, make.KEYWORD_ONLY, default=keyword_defaults.get(given.arg, make.empty)))
    if arguments.kwarg:
        parameters.append(make(arguments.kwarg.arg, make.VAR_KEYWORD))
    return inspect.Signature(parameters)
