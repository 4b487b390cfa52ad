"""What importing the package registers with PennyLane."""
