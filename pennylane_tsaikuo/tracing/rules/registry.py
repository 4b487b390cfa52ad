"""Importing this fills the tables of handlers. A function's handlers are tried in the order of these imports."""

# ruff: noqa: F401, I001
from . import arithmetic, rounding, hints, messages
from .containers import lean, sequences, sets, dicts, copying
from .iterating import iterators, reductions, zipping
from . import arrays, binary, text, whole_texts
from ..library import arrays as array_models, contexts, heaps, mappings, numbers
from ..library.binary import buffers, packing
from ..library.hashes import checksums, objects
from ..library.text import encodings, formatting, methods
