"""Where the demos put their plots: in the present folder, if matplotlib is installed."""

from contextlib import contextmanager
from importlib.util import find_spec

CAN_PLOT = find_spec("matplotlib") is not None
if not CAN_PLOT:
    print('No plot is drawn without matplotlib: pip install ".[plot]"')


@contextmanager
def picture(name, **labels):
    """Yields the axes to draw on, then labels and saves them."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    yield axes
    axes.set(**labels)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(name, dpi=110)
    print(f"The plot is in {name}.")
