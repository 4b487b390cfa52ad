"""The transforms that a user applies to a QNode."""
