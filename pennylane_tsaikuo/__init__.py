"""Turn a plain Python function of any width into a checked PennyLane oracle.

The names below are the whole public interface; the modules behind them may change.
"""

from .decorator import tsaikuo_oracle
from .errors import TsaiKuoError
from .formats.aiger import read_aiger
from .formats.bristol import read_bristol
from .formats.dimacs import read_dimacs
from .formats.pickles import _unpickled  # noqa: F401  Every pickle calls it by this name.
from .formats.pla import read_pla
from .grover_search import grover, grover_rounds
from .logic.network import Network
from .logic.table import TruthTable
from .oracle import Oracle
from .quantum.hooks import allocation, controlled, default_qubit, estimator, graph_rules, matrices  # noqa: F401  Hooks.
from .quantum.transforms.decompose import decompose_oracles
from .quantum.transforms.fast import fast_simulation
from .quantum.transforms.resynthesis import resynthesize
from .values.results import DONT_CARE

__all__ = [
    "DONT_CARE",
    "Network",
    "Oracle",
    "TruthTable",
    "TsaiKuoError",
    "decompose_oracles",
    "fast_simulation",
    "grover",
    "grover_rounds",
    "read_aiger",
    "read_bristol",
    "read_dimacs",
    "read_pla",
    "resynthesize",
    "tsaikuo_oracle",
]
