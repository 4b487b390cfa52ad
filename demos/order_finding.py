"""The quantum part of Shor's algorithm: run for 21 with no work qubits, and costed for a modulus of 32 bits."""

import math
from fractions import Fraction

import numpy as np
import pennylane as qml
from _pictures import CAN_PLOT, picture

from pennylane_tsaikuo import tsaikuo_oracle

MODULUS, BASE, LARGE = 21, 2, 57_503 * 61_403
COUNTER, NUMBER = range(7), range(7, 12)


def multiplier(factor, modulus=MODULUS):
    """Numbers from the modulus up never occur, so the synthesis may send them anywhere."""
    return tsaikuo_oracle(lambda x: x * factor % modulus, domain=range(modulus), preserve=0)


factors = [pow(BASE, 2**power, MODULUS) for power in reversed(COUNTER)]
multipliers = {factor: multiplier(factor) for factor in set(factors)}


@qml.qnode(qml.device("default.qubit"))
def estimate_phase():
    qml.BasisState(multipliers[BASE].encode(1), NUMBER)
    for wire, factor in zip(COUNTER, factors):
        qml.Hadamard(wire)
        qml.ctrl(multipliers[factor](wires=NUMBER), control=wire)
    qml.adjoint(qml.QFT(COUNTER))
    return qml.probs(wires=COUNTER)


for factor, oracle in sorted(multipliers.items()):
    print(f"x * {factor:2} mod {MODULUS}: {oracle.report.cnots} CNOTs on {oracle.num_wires} wires")
chances = estimate_phase()
peaks = sorted(np.flatnonzero(chances > 0.08).tolist())
phases = [Fraction(peak, len(chances)).limit_denominator(MODULUS // 2) for peak in peaks]
order = math.lcm(*(phase.denominator for phase in phases))
root = pow(BASE, order // 2, MODULUS)
print(f"The counter peaks at {peaks} of {len(chances)}, or {', '.join(map(str, phases))}.")
print(f"So {BASE} has order {order}, and {MODULUS} = {math.gcd(root - 1, MODULUS)} * {math.gcd(root + 1, MODULUS)}.")

# The same function, now too wide for a table. With its control inside, a step costs little more than without.
factor, steps = pow(BASE, 2**40, LARGE), 2 * LARGE.bit_length()
controlled = tsaikuo_oracle(lambda c, x: x * factor % LARGE if c else x, domain={"x": range(LARGE)}, preserve=["c"])
print(f"\nModulo {LARGE:,}, one of {steps} multiplications:")
for name, oracle in (("plain", multiplier(factor, LARGE)), ("controlled", controlled)):
    costs = oracle.costs(work_wires=96)
    print(f"  {name}: {costs.measured_toffolis:,} Toffolis on {costs.qubits} qubits")

if CAN_PLOT:
    title = f"The order of {BASE} modulo {MODULUS} is {order}"
    with picture("order_finding.png", title=title, xlabel="measured phase", ylabel="chance", ylim=(0, 0.2)) as axes:
        axes.bar(np.arange(len(chances)) / len(chances), chances, 1 / len(chances), label="7 counting wires")
        axes.set_xticks([step / order for step in range(order)], [f"{step}/{order}" for step in range(order)])
