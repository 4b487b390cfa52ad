import pennylane as qml
import pytest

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
        path.write_bytes(content if isinstance(content, bytes) else content.replace(" / ", "\n").encode())
        return path

    return write
