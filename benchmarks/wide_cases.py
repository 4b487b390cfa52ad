"""Problems past the truth table, as phase oracles: in plain Python, and as Qrisp's and Qiskit's users write them.

A peer's circuit has the inputs first, each argument with its top bit first, and then its work wires.
"""

import random
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import QuadraticFormGate
from qiskit.synthesis import adder_ripple_c04, synth_mcx_1_clean_kg24

Ways = dict[str, Callable[[], QuantumCircuit]]


class WideCase(NamedTuple):
    """`solution` is one input that is marked, since random ones may never be.

    Each peer has several ways to write a case, by their names. The one with the fewest CNOTs counts.
    """

    name: str
    function: Callable[..., bool]
    bits: int
    solution: tuple[int, ...]
    qrisp: Ways
    qiskit: Ways


def generated(seed: int) -> list[WideCase]:
    """The cases, with weights and graphs from the seed."""
    rng = random.Random(seed)
    return [order(40), _sum_is(24, rng), _knapsack(30, rng), _subset_sum(28, rng), _cut(30, 45, rng), _factors(5)]


def order(n: int) -> WideCase:
    """A comparison of two numbers."""

    def qrisp(q: Any, a: Any, b: Any) -> None:
        # The carry of ~a + b.
        carry = q.QuantumBool()

        def compare() -> None:
            q.x(a)
            q.gidney_adder(a, b, c_out=carry[0])

        with q.conjugate(compare)():
            q.z(carry)

    def qiskit() -> QuantumCircuit:
        # Half of Cuccaro's adder leaves the carry on a wire.
        half, carry = QuantumCircuit(2 * n + 1), 2 * n
        half.x(range(n))
        for a in reversed(range(n)):
            half.cx(a, [a + n, carry])
            half.rccx(carry, a + n, a)
            carry = a
        return _around(half, [0])

    def plainly(q: Any, a: Any, b: Any) -> None:
        with a < b as holds:
            q.z(holds)

    ways = _in_qrisp(n, 2, {"Gidney's adder": qrisp, "operators": plainly})
    return WideCase(f"a < b, {n} bits", lambda a, b: a < b, n, (3, 4), ways, {"ripple adder": qiskit})


def _sum_is(n: int, rng: random.Random) -> WideCase:
    total = rng.getrandbits(n)

    def qrisp(adder: str, q: Any, a: Any, b: Any) -> None:
        with q.conjugate(getattr(q, adder))(a, b):
            _qrisp_is(q, b, total)

    def qiskit() -> QuantumCircuit:
        add = QuantumCircuit(2 * n + 1)
        add.compose(adder_ripple_c04(n, "fixed"), [*range(n)[::-1], *range(n, 2 * n)[::-1], 2 * n], inplace=True)
        add.x([2 * n - 1 - bit for bit in range(n) if not total >> bit & 1])
        return _around(add, list(range(n, 2 * n)))

    return WideCase(
        f"a + b == c mod 2^{n}",
        lambda a, b: (a + b) % 2**n == total,
        n,
        (0, total),
        _in_qrisp(n, 2, {f"{name}'s adder": partial(qrisp, f"{name.lower()}_adder") for name in ("Gidney", "Cuccaro")}),
        {"ripple adder": qiskit},
    )


def _knapsack(n: int, rng: random.Random) -> WideCase:
    weights = [rng.randint(1, 63) for _ in range(n)]
    limit = sum(weights) // 3

    def function(x: int) -> bool:
        return sum(weight for k, weight in enumerate(weights) if x >> k & 1) <= limit

    return _polynomial(f"knapsack, {n} items", function, n, (0,), {(k,): w for k, w in enumerate(weights)}, limit + 1)


def _subset_sum(n: int, rng: random.Random) -> WideCase:
    weights, chosen = [rng.randint(1, 63) for _ in range(n)], rng.getrandbits(n)

    def total(x: int) -> int:
        return sum(weight * (x >> k & 1) for k, weight in enumerate(weights))

    terms, wanted = {(k,): weight for k, weight in enumerate(weights)}, total(chosen)
    return _polynomial(f"subset sum, {n} items", lambda x: total(x) == wanted, n, (chosen,), terms, wanted, True)


def _cut(n: int, count: int, rng: random.Random) -> WideCase:
    edges = rng.sample([(i, j) for i in range(n) for j in range(i)], count)
    terms = dict.fromkeys(edges, -2) | {(k,): sum(k in edge for edge in edges) for k in range(n)}

    def function(x: int) -> bool:
        return sum(x >> i & 1 != x >> j & 1 for i, j in edges) < count // 2

    def qrisp(by_adder: bool, q: Any, x: Any) -> None:
        total = q.QuantumFloat(count.bit_length() + 1)

        def count_one(bit: Any, total: Any) -> None:
            if by_adder:
                q.gidney_adder([bit], total)
                return
            with q.control(bit):
                total += 1

        def add_up() -> None:
            total[:] = -(count // 2) % 2**total.size
            for i, j in edges:
                with q.conjugate(q.cx)(x[i], x[j]):
                    count_one(x[j], total)

        with q.conjugate(add_up)():
            q.z(total[-1])

    case = _polynomial(f"cut, {n} nodes and {count} edges", function, n, (0,), terms, count // 2, most=count)
    ways = {"Gidney's adder": partial(qrisp, True), "operators on XORs": partial(qrisp, False)}
    return case._replace(qrisp=case.qrisp | _in_qrisp(n, 1, ways))


def _factors(n: int) -> WideCase:
    a, b = 2**n - 3, 2**n - 9
    terms = {(n + i, j): 2 ** (i + j) for i in range(n) for j in range(n)}

    def qrisp(q: Any, first: Any, second: Any) -> None:
        product = q.QuantumFloat(2 * n)

        def multiply() -> None:
            for k in range(n):
                with q.control(first[k]):
                    q.gidney_adder(second, product[k : k + n + 1])

        with q.conjugate(multiply)():
            _qrisp_is(q, product, a * b)

    case = _polynomial(f"a * b == c, {n} bits", lambda x, y: x * y == a * b, 2 * n, (a, b), terms, a * b, True)

    def plainly(q: Any, first: Any, second: Any) -> None:
        product = q.QuantumFloat(2 * n)
        with q.conjugate(q.sbp_mult)(first, second, product):
            _qrisp_is(q, product, a * b)

    return case._replace(bits=n, qrisp=_in_qrisp(n, 2, {"Gidney's adder": qrisp, "Fourier product": plainly}))


def _polynomial(
    name: str,
    function: Callable[..., bool],
    n: int,
    solution: tuple[int, ...],
    terms: dict[tuple[int, ...], int],
    bound: int,
    equal: bool = False,
    most: int | None = None,
) -> WideCase:
    """Marks where the terms, in the bits of x from the lowest, add up to less than `bound`, or to just that."""
    most = sum(terms.values()) if most is None else most
    size = most.bit_length() if equal else max(most - bound, bound - 1).bit_length() + 1

    def by_adders(q: Any, x: Any, total: Any) -> None:
        for (k,), weight in terms.items():
            with q.control(x[k]):
                q.gidney_adder(weight, total)

    def by_operators(q: Any, x: Any, total: Any) -> None:
        for term, weight in terms.items():
            with q.control([x[k] for k in term]):
                total += weight

    def qrisp(add: Callable[..., None], q: Any, x: Any) -> None:
        total = q.QuantumFloat(size)

        def add_up() -> None:
            total[:] = -bound % 2**size
            add(q, x, total)

        with q.conjugate(add_up)():
            _qrisp_is(q, total, 0) if equal else q.z(total[-1])

    def qiskit() -> QuantumCircuit:
        linear, quadratic = np.zeros(n), np.zeros((n, n))
        for term, weight in terms.items():
            (linear if len(term) == 1 else quadratic)[term] = weight
        form = QuantumCircuit(n + size)
        form.append(QuadraticFormGate(size, quadratic, linear, -bound), [*range(n)[::-1], *range(n, n + size)])
        if equal:
            form.x(range(n, n + size))
        return _around(form, list(range(n, n + size)) if equal else [n + size - 1])

    adders = {"Gidney's adder": by_adders, "operators": by_operators}
    ways = _in_qrisp(n, 1, {way: partial(qrisp, add) for way, add in adders.items()})
    return WideCase(name, function, n, solution, ways, {"QuadraticFormGate": qiskit})


def _around(compute: QuantumCircuit, wires: list[int]) -> QuantumCircuit:
    """Computes, negates where all the wires are 1, and uncomputes."""
    width = compute.num_qubits
    circuit = QuantumCircuit(width + (len(wires) > 1)).compose(compute, range(width))
    if len(wires) == 1:
        circuit.z(wires)
    else:
        circuit.h(wires[-1])
        circuit.compose(synth_mcx_1_clean_kg24(len(wires) - 1), [*wires, width], inplace=True)
        circuit.h(wires[-1])
    return circuit.compose(compute.inverse(), range(width))


def _qrisp_is(q: Any, number: Any, value: int) -> None:
    q.mcz(number, ctrl_state=f"{value:0{number.size}b}"[::-1], method="balauca")


def _in_qrisp(bits: int, count: int, writers: dict[str, Callable[..., None]]) -> Ways:
    return {name: partial(_qrisp, write, bits, count) for name, write in writers.items()}


def _qrisp(write: Callable[..., None], bits: int, count: int) -> QuantumCircuit:
    import qrisp

    arguments = [qrisp.QuantumFloat(bits) for _ in range(count)]
    qrisp.merge(arguments)
    # Without it, an input that is first used late is taken to start at 0, and serves as a work wire until then.
    qrisp.barrier([qubit for argument in arguments for qubit in argument])
    write(qrisp, *arguments)
    compiled = arguments[0].qs.compile(workspace=bits, compile_mcm=False)
    names = [qubit.identifier for qubit in compiled.qubits]
    inputs = [names.index(qubit.identifier) for argument in arguments for qubit in argument[::-1]]
    given = compiled.to_qiskit()
    steps = [step for step in given.data if step.name != "barrier"]
    used = {given.find_bit(qubit).index for step in steps for qubit in step.qubits}
    order = inputs + sorted(used.difference(inputs))
    circuit = QuantumCircuit(len(order), global_phase=given.global_phase)
    for step in steps:
        circuit.append(step.operation, [order.index(given.find_bit(qubit).index) for qubit in step.qubits])
    return circuit
