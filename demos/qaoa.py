"""QAOA for a knapsack, with a plain Python function as the cost layer and as the observable."""

import numpy as np
import pennylane as qml
from _pictures import CAN_PLOT, picture

from pennylane_tsaikuo import fast_simulation, tsaikuo_oracle

WEIGHTS, VALUES, CAPACITY = [2, 3, 4, 5, 6, 7], [3, 5, 5, 8, 7, 9], 14
WIRES, LAYERS = range(6), 4


@tsaikuo_oracle(bits=6)
def worth(chosen):
    """What the chosen items are worth, or 0 if they are too heavy. No penalty term or slack wire is needed."""
    items = [item for item in WIRES if chosen >> (5 - item) & 1]
    return sum(VALUES[item] for item in items) if sum(WEIGHTS[item] for item in items) <= CAPACITY else 0


values = np.array(worth.table)


@fast_simulation
@qml.qnode(qml.device("default.qubit"))
def qaoa(angles, measure):
    for wire in WIRES:
        qml.Hadamard(wire)
    for cost, mixing in angles:
        worth.phase(cost / values.max(), wires=WIRES)
        for wire in WIRES:
            qml.RX(mixing, wire)
    return measure()


def mean_worth(angles):
    return qaoa(angles, lambda: qml.expval(worth.observable(WIRES)))


angles = qml.numpy.array([np.linspace(1, 3, LAYERS), np.linspace(0.8, 0.2, LAYERS)]).T
optimiser = qml.AdamOptimizer(0.1)
for _ in range(30):
    angles = optimiser.step(lambda angles: -mean_worth(angles), angles)

chances = qaoa(angles, lambda: qml.probs(wires=WIRES))
is_best = values == values.max()
print(f"The best knapsack is worth {values.max()}.")
print(f"At random: mean worth {values.mean():.1f}, and the best with chance {is_best.mean():.3f}")
print(f"After QAOA: mean worth {mean_worth(angles):.1f}, and the best with chance {chances[is_best].sum():.3f}")

if CAN_PLOT:
    title = f"A knapsack by QAOA with {LAYERS} layers"
    with picture(
        "qaoa.png", title=title, xlabel="worth of the sample (0: too heavy, or empty)", ylabel="chance"
    ) as axes:
        worths = np.arange(values.max() + 1)
        axes.bar(worths - 0.2, np.bincount(values) / len(values), 0.4, color="grey", label="at random")
        axes.bar(worths + 0.2, np.bincount(values, np.array(chances)), 0.4, label="after QAOA")
