"""Small NumPy arrays, as arrays of objects whose members keep NumPy's types, and so its wrapping round."""

from . import elementwise  # noqa: F401  It registers its rules.
from .members import attribute, updated

__all__ = ["attribute", "updated"]
