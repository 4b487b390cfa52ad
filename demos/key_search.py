"""A small cipher's key, found on the simulator. Then the cost of the same search for AES-128, in about a minute."""

import _aes
import pennylane as qml
from _pictures import CAN_PLOT, picture

from pennylane_tsaikuo import fast_simulation, grover, grover_rounds, tsaikuo_oracle

SBOX = [6, 4, 12, 5, 0, 7, 2, 14, 1, 15, 3, 13, 8, 10, 9, 11]
# The oracle of Jaques et al. (2020).
PUBLISHED_QUBITS, PUBLISHED_TOFFOLIS = 1665, 13727


def encrypt(key, block):
    """Four rounds on twelve bits."""
    for number in range(4):
        block = sum(SBOX[(block ^ key) >> place & 15] << place for place in (0, 4, 8))
        block = (block << 5 | block >> 7) & 0xFFF
        key = (key << 3 | key >> 9) & 0xFFF ^ number
    return block ^ key


KNOWN = {block: encrypt(0xA57, block) for block in (0x123, 0xFED)}


@tsaikuo_oracle(bits=12)
def fits(key):
    return all(encrypt(key, block) == secret for block, secret in KNOWN.items())


@fast_simulation
@qml.set_shots(20)
@qml.qnode(qml.device("default.qubit", seed=0))
def search():
    grover(fits, work_wires=range(12, 52))
    return qml.counts(wires=range(12))


found = fits.decode_inputs(search())
[key] = max(found, key=found.get)
print(f"After {grover_rounds(fits)} rounds, {found[key,]} of 20 shots give the key {key:#x}.")


@tsaikuo_oracle(bits=8, shape={"key": 16}, examples=[(_aes.KEY,)])
def fits_aes(key):
    return _aes.encrypt(key, _aes.PLAIN) == _aes.CIPHER


supplies = [fits_aes.min_work_wires, 300, 600, 1100, PUBLISHED_QUBITS - 128, 4000, 10000]
curve = [fits_aes.costs(supply, phase=True) for supply in supplies]
print(f"One call for AES-128. The published oracle has {PUBLISHED_TOFFOLIS:,} Toffolis on {PUBLISHED_QUBITS:,} qubits.")
for costs in curve:
    print(f"  {costs.measured_toffolis:,} Toffolis on {costs.qubits:,} qubits")
print(f"The whole search makes {grover_rounds(fits_aes, solutions=1):,} calls.")

if CAN_PLOT:
    labels = {"title": "One call of an AES-128 key oracle", "xlabel": "qubits", "ylabel": "Toffolis", "ylim": (0, None)}
    with picture("key_search.png", xlim=(0, None), **labels) as axes:
        qubits, toffolis = zip(*((costs.qubits, costs.measured_toffolis) for costs in curve))
        axes.plot(qubits, toffolis, "o-", label="from plain Python")
        axes.plot(PUBLISHED_QUBITS, PUBLISHED_TOFFOLIS, "D", label="Jaques et al. 2020")
