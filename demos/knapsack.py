"""One plain function for a knapsack: searched on the simulator with 12 items, then costed with 32 and 64."""

import random

import pennylane as qml
from _pictures import CAN_PLOT, picture

from pennylane_tsaikuo import fast_simulation, grover, tsaikuo_oracle


def knapsack(count):
    """An oracle for the choices that fit, and are worth nearly as much as the greedy choice or more."""
    rng = random.Random(count)
    items = [(rng.randint(1, 15), rng.randint(1, 15)) for _ in range(count)]
    capacity, room, greedy = 3 * count, 3 * count, 0
    for weight, worth in sorted(items, key=lambda item: item[0] / item[1]):
        if weight <= room:
            room, greedy = room - weight, greedy + worth

    def good(chosen):
        weight = worth = 0
        for is_chosen, item in zip(chosen, items):
            if is_chosen:
                weight += item[0]
                worth += item[1]
        return weight <= capacity and worth >= greedy - 2

    return tsaikuo_oracle(good, shape={"chosen": count})


small = knapsack(12)


@fast_simulation
@qml.set_shots(100)
@qml.qnode(qml.device("default.qubit", seed=0))
def search():
    grover(small, work_wires=range(12, 52))
    return qml.counts(wires=range(12))


found = small.decode_inputs(search())
print(f"{sum(small.table)} of the 4,096 choices of 12 items are good. The oracle: {small.costs(40, phase=True)}")
for (chosen,), shots in sorted(found.items(), key=lambda entry: -entry[1])[:3]:
    print(f"  {chosen} in {shots} of 100 shots: {'good' if small(chosen) else 'bad'}")

curves = {count: knapsack(count).tradeoff(phase=True) for count in (32, 64)}
for count, steps in curves.items():
    print(f"{count} items, from {steps[0]}\n{'':12}to {steps[-1]}")

if CAN_PLOT:
    with picture("knapsack.png", title="One call of a knapsack oracle", xlabel="qubits", yscale="log") as axes:
        for colour, (count, steps) in zip(["C0", "C1"], curves.items()):
            qubits = [costs.qubits for costs in steps]
            for name, field, style in [
                ("CNOTs", "cnots", "-"),
                ("T gates", "t", "--"),
                ("Toffolis", "measured_toffolis", ":"),
            ]:
                gates = [getattr(costs, field) for costs in steps]
                axes.step(qubits, gates, style, color=colour, where="post", label=f"{name}, {count} items")
