import gc
import os
from collections import defaultdict

# Before NumPy starts: the tests run two at a time, and would fight over threads.
for _variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(_variable, "1")

import pennylane as qml  # noqa: E402
import pytest  # noqa: E402

pytest.register_assert_rewrite("reference")


@pytest.fixture(params=["graph off", "graph on"])
def graph(request):
    """Runs a test under both of PennyLane's decomposition systems."""
    if request.param == "graph on":
        qml.decomposition.enable_graph()
    yield
    qml.decomposition.disable_graph()


@pytest.fixture
def write(tmp_path):
    """Writes text, where " / " is a line break, or bytes, and gives the path."""

    def write(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else (content.replace(" / ", "\n") + "\n").encode())
        return path

    return write


def pytest_collection_finish():
    """Each full collection would otherwise go through all of PennyLane again."""
    gc.freeze()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of a sweep's cases, a spread of `quick` stay in the quick run, and the others are slow."""
    sweeps = defaultdict(list)
    for item in items:
        if mark := item.get_closest_marker("sweep"):
            sweeps[item.function, mark.kwargs["quick"]].append(item)
    for (_, quick), cases in sweeps.items():
        kept = {index * len(cases) // quick for index in range(quick)}
        for index in set(range(len(cases))) - kept:
            cases[index].add_marker(pytest.mark.slow)
