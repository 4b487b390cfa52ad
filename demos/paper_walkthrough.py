"""Tsai and Kuo's construction on a full adder, for each number p of inputs that must survive."""

from collections import Counter

import pennylane as qml

from pennylane_tsaikuo import decompose_oracles, tsaikuo_oracle


def full_adder(a, b, c):
    return a + b + c


def cycles(images):
    seen = set()
    for state in range(len(images)):
        cycle = []
        while state not in seen:
            seen.add(state)
            cycle.append(state)
            state = images[state]
        if len(cycle) > 1:
            yield cycle


def elementary_gates(op, to):
    [tape], _ = decompose_oracles(qml.tape.QuantumScript([op]), to=to)
    return Counter(len(gate.wires) for gate in tape.operations if gate.name not in ("GlobalPhase", "Identity"))


print("The classical table (section 3.2): a b c -> carry, sum")
for row, value in enumerate(tsaikuo_oracle(full_adder).table):
    print(f"  {row:03b} -> {value:02b}")

for p in range(4):
    oracle = tsaikuo_oracle(full_adder, preserve=p, xor=False, method="tsai-kuo")
    t, layout, images = oracle.num_wires, oracle.layout, oracle.circuit.permutation()
    op = oracle(wires=range(t))
    print(f"\n=== p = {p}: {t} wires; outputs on {list(layout.outputs)}, garbage on {list(layout.garbage)} ===")

    print("The quantum table, with blanks (?), and the completion that the search chose (3.2, 3.4):")
    for source in range(0, 2**t, 2 ** (t - 3)):
        image = f"{images[source]:0{t}b}"
        asked = "".join("?" if wire in layout.garbage else bit for wire, bit in enumerate(image))
        print(f"  {source:0{t}b} -> {asked}   {image}")

    print("Its cycles. A step of distance d takes 2d - 1 gates, and the longest step is free (3.3):")
    for cycle in cycles(images):
        steps = [2 * int(state ^ images[state]).bit_count() - 1 for state in cycle]
        print(f"  ({' '.join(f'{state:0{t}b}' for state in cycle)})  steps {steps}, cost {sum(steps) - max(steps)}")

    print(qml.drawer.tape_text(qml.tape.QuantumScript(op.decomposition()), wire_order=range(t)))
    counts = elementary_gates(op, "controlled_u")
    print(f"The paper's circuit: {oracle.report}")
    print(f"  as {counts[2]} controlled-U gates and {counts[1]} rotations")
    print(f"The best of all methods: {tsaikuo_oracle(full_adder, preserve=p, xor=False).report}")
