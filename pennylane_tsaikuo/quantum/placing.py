"""Puts one of a function's operations on the user's wires, and holds it to their budget."""

from collections.abc import Mapping
from typing import Any

from ..errors import TsaiKuoError, brief, whole_number
from ..routes.route import Form, Route
from ..routes.summary import wire_roles
from .operations import Operation, TsaiKuoOracle, TsaiKuoPhase, checked_angle
from .wiring import Placed, labels_in, placed


def operation(
    route: Route, form: Form, wires: Any, work_wires: Any, work_wire_type: str, angle: Any = None
) -> Operation:
    """The PennyLane operation."""
    route.check_form(form)
    if form is Form.ANGLE:
        angle = checked_angle(angle)
        route.check_floats(is_observable=False)
    where = _placed(route, form is Form.ORACLE, wires, work_wires, work_wire_type)
    zeroed, name = len(where.work) * where.zeroed, route.source.name
    if where.is_budget and zeroed < (least := route.least(form)):
        given = f"{len(where.work)} {'zeroed' if where.zeroed else 'borrowed'}" if where.work else "none"
        raise TsaiKuoError(
            f"{name} needs at least {least} zeroed work wires here, but got {given}. Give {least} or more, with "
            'work_wire_type="zeroed"; or leave out work_wires, and they are allocated.'
        )
    body, labels = route.body(form, zeroed), [*where.own, *where.work]
    if form is Form.ANGLE:
        return TsaiKuoPhase(angle, wires=labels, rotation=body, title=name, zeroed=bool(zeroed))
    return TsaiKuoOracle(wires=labels, circuit=body, title=name, zeroed=bool(zeroed))


def inputs_placed(route: Route, wires: Any, work_wires: Any, work_wire_type: str) -> Placed:
    """The input wires alone."""
    return _placed(route, False, wires, work_wires, work_wire_type)


def supply(route: Route, form: Form, work_wires: Any) -> int:
    """A number of zeroed work wires, by default the least."""
    route.check_form(form)
    least = route.least(form)
    if work_wires is None:
        return least
    is_list = (
        not hasattr(work_wires, "__index__") and hasattr(work_wires, "__len__") and not isinstance(work_wires, str)
    )
    count = len(work_wires) if is_list else whole_number(work_wires, "work_wires")
    if count < least:
        raise TsaiKuoError(
            f"{route.source.name} needs at least {least} zeroed work wires here. Give {least} or more, not {count}."
        )
    return count


def _placed(route: Route, with_outputs: bool, wires: Any, work_wires: Any, work_wire_type: str) -> Placed:
    name = route.source.name
    if isinstance(wires, Mapping):
        sizes = route.register_sizes(1, with_outputs)
        *own, work = sizes
        if missing := [key for key in own if key not in wires]:
            raise TsaiKuoError(f"wires has no {brief(missing)}. Give a dict such as {name}.registers() makes.")
        if wrong := [key for key in own if len(labels_in(wires[key], key)) != sizes[key]]:
            raise TsaiKuoError(f"wires[{wrong[0]!r}] is {brief(wires[wrong[0]])}. Give it {sizes[wrong[0]]} wires.")
        if work_wires is None and work in wires:
            work_wires, work_wire_type = wires[work], "zeroed"
        wires = [wire for key in own for wire in labels_in(wires[key], key)]
    if with_outputs:
        return placed(name, route.layout.num_wires, wire_roles(route.layout), wires, work_wires, work_wire_type)
    return placed(name, route.source.num_inputs, "its inputs alone", wires, work_wires, work_wire_type)
