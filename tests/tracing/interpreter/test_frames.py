"""Names and their scopes, against what Python's compiler decides."""

import ast
import inspect
from types import CellType

import pytest

from pennylane_tsaikuo.tracing.interpreter.frames import Frame, Scope, scope_of, signature_of
from pennylane_tsaikuo.tracing.state.paths import PathEnded

BODIES = [
    "x = y = z; p, (q, *r) = x",
    "x += 1; del y; z: int = 0",
    "for i, j in pairs: total = i",
    "with a as b, c as (d, e): pass",
    "try: pass\n  except E as error: pass",
    "import os.path, json as j; from math import pi, tau as t",
    "def inner(k): hidden = k",
    "print(found := 1)",
    "match v:\n    case [head, *tail] | {'k': head, **tail}: pass\n    case C(x=1) as whole: pass\n    case _: pass",
    "global g; g = h = 1",
    "nonlocal outer; outer = 1; yield",
    "x = lambda: (yield)",
    "yield from others",
]


@pytest.mark.parametrize("body", BODIES)
def test_a_functions_own_names(body):
    source = f"def around(outer):\n def f():\n  {body}\n return f"
    exec(source, names := {})
    function, scope = names["around"](0), scope_of(ast.parse(source).body[0].body[0])
    assert scope.own == {*function.__code__.co_varnames, *function.__code__.co_cellvars}
    assert scope.is_generator == inspect.isgeneratorfunction(function)
    assert scope.globals == ({"g"} if "global" in body else set())


def test_a_comprehension_keeps_its_target_but_not_what_it_assigns():
    assert scope_of(ast.parse("def f(): return [last := k for k in ks]").body[0]).own == {"last"}


@pytest.mark.parametrize("parameters", ["", "a, b=1", "a, /, b, c=1, *, d, e=2", "a=1, /, *rest, e=2, **more"])
def test_a_signature_is_pythons(parameters):
    exec(source := f"def f({parameters}): pass", names := {})
    function = names["f"]
    defaults = list(function.__defaults__ or ()), function.__kwdefaults__ or {}
    assert signature_of(ast.parse(source).body[0].args, *defaults) == inspect.signature(function)


@pytest.fixture
def module():
    return {"name": "global", "other": "global"}


@pytest.fixture
def top(trace, module):
    return Frame("file", module, {"cell": CellType("cell"), "empty": CellType()})


def test_a_name_is_read_from_the_nearest_frame_then_the_cells_the_module_and_the_builtins(top):
    outer = top.inner(Scope(frozenset({"name"})))
    outer.write("name", "outer")
    inner = outer.inner(Scope())
    assert [inner.read(name) for name in ("name", "cell", "other", "len")] == ["outer", "cell", "global", len]
    assert outer.inner(Scope(globals=frozenset({"name"}))).read("name") == "global"


def test_a_name_is_written_where_it_lives(top, module):
    outer = top.inner(Scope(frozenset({"name"})))
    inner = outer.inner(Scope(globals=frozenset({"other"})))
    for name in ("name", "cell", "other"):
        inner.write(name, "new")
    assert (outer.read("name"), top.cells["cell"].cell_contents) == ("new", "new")
    assert module == {"name": "global", "other": "new"} and not inner.names


def test_a_comprehension_binds_its_own(top):
    outer = top.inner(Scope(frozenset({"name"})))
    outer.write("name", "outer")
    (inner := outer.inner()).write("name", "inner")
    assert (inner.read("name"), outer.read("name")) == ("inner", "outer")


@pytest.mark.parametrize(("name", "error"), [("name", UnboundLocalError), ("missing", NameError), ("empty", NameError)])
def test_a_name_without_a_value(trace, top, name, error):
    with pytest.raises(PathEnded):
        top.inner(Scope(frozenset({"name"}))).read(name)
    assert trace.error_on(0, 0) is error


def test_a_name_that_one_side_binds_has_a_value_there_alone(trace, top):
    frame = top.inner(Scope(frozenset({"x"})))
    trace.branch(trace.bits[0], lambda: frame.write("x", trace.b))

    def python(a, b):
        if a & 1:
            x = b
        return x

    trace.assert_is(frame.read("x"), python)


def test_a_librarys_lines_and_values_are_not_noted(trace, top):
    node = ast.parse("\n\nx").body[0]
    for frame in (top, library := Frame("library", {}, {}, is_library=True)):
        frame.at(node)
        frame.note(node, 5)
    assert trace.place == ("file", 3) and top.records == [(node, trace.path, 5)] and not library.records
