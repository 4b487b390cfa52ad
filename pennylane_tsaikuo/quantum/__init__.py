"""Operations, transforms and Grover search: the only code that imports PennyLane."""
