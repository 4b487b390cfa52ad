"""Turn a plain Python function of any width into a checked PennyLane oracle.

The names below are the whole public interface; the modules behind them may change.
"""

from .decorator import tsaikuo_oracle
from .errors import TsaiKuoError
from .formats.aiger import read_aiger
from .formats.bristol import read_bristol
from .formats.dimacs import read_dimacs
from .formats.pla import read_pla
from .grover_search import grover, grover_rounds
from .logic.network import Network
from .logic.results import DONT_CARE
from .logic.table import TruthTable
from .oracle import Oracle
from .quantum import allocation, controlled, default_qubit, estimator, graph_rules, matrices  # noqa: F401  Hooks.
from .quantum.decompose import decompose_oracles
from .quantum.fast import fast_simulation
from .quantum.resynthesis import resynthesize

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
