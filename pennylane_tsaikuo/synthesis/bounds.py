"""Lower bounds that hold for every circuit of a function on its layout. They are simple, and seldom tight."""

from ..bits.columns import all_rows, cofactors, degree, variable
from ..logic.table import cares
from .problem import Problem

_MAX_BITS = 1 << 24


def simple_bound(problem: Problem) -> int:
    """A cost under the problem's objective that no circuit goes below."""
    table, layout, m = problem.table, problem.layout, problem.table.num_inputs
    assert layout is not None
    outputs = list(zip(layout.outputs, table.columns, cares(table)))[: max(_MAX_BITS >> m, 1)]
    if problem.objective == "gates":
        # A wire that must change is the target of some gate.
        return sum(
            bool((column ^ (variable(m - 1 - wire, m) if wire < m else 0)) & care) for wire, column, care in outputs
        )
    if problem.objective == "toffolis":
        # A function of degree d takes d - 1 ANDs, and a gate with k controls holds k - 1 of them.
        return max([0, *(degree(column, m) - 1 for _, column, care in outputs if care == all_rows(m))])
    import networkx as nx

    # CNOTs must connect an output's wire with every input that it depends on.
    graph: nx.Graph = nx.Graph(
        [
            (wire, source)
            for wire, column, care in outputs
            for source in range(m)
            if _depends(column, care, m - 1 - source, m)
        ]
    )
    return len(graph) - nx.number_connected_components(graph)


def _depends(column: int, care: int, bit: int, width: int) -> bool:
    (low, high), (low_care, high_care) = cofactors(column, bit, width), cofactors(care, bit, width)
    return bool((low ^ high) & low_care & high_care)
