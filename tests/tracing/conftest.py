import pytest
from traces import small_trace


@pytest.fixture
def trace():
    with small_trace() as running:
        yield running
