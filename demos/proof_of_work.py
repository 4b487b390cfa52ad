"""A nonce that gives SHA-256 leading zeros: found on the simulator for a few bits, and costed at full size."""

import hashlib

import pennylane as qml

from pennylane_tsaikuo import grover, grover_rounds, tsaikuo_oracle

HEADER = b"block 17 follows block 16"


def has_zeros(nonce, count):
    digest = hashlib.sha256(HEADER + nonce.to_bytes(4, "little")).digest()
    return digest[:count] == bytes(count)


small = tsaikuo_oracle(lambda nonce: has_zeros(nonce, 1), bits=9)


@qml.set_shots(20)
@qml.qnode(qml.device("default.qubit", seed=0))
def search():
    grover(small)
    return qml.counts(wires=range(9))


found = small.decode_inputs(search())
[nonce] = max(found, key=found.get)
print(f"After {grover_rounds(small)} rounds on 9 bits, the commonest nonce is {nonce}. Its digest:")
print(hashlib.sha256(HEADER + nonce.to_bytes(4, "little")).hexdigest())

full = tsaikuo_oracle(lambda nonce: has_zeros(nonce, 2), bits=32, effort=0)
costs = full.costs(phase=True)
print(f"For two zero bytes and 32 bits, one call takes {costs.measured_toffolis:,} Toffolis.")
print(f"It has {costs.qubits:,} qubits, the fewest that were found.")
