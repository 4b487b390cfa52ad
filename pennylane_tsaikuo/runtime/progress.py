"""Progress bars that stay out of sight for short work and outside terminals and notebooks."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

DELAY_SECONDS = 1.0


@contextmanager
def progress_bar(title: str, total: int | None, show: bool | None) -> Iterator[Callable[[int], object]]:
    """Yields a function to call with each amount of work done. `show=None` decides by itself."""
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not (watched if show is None else show):
        yield lambda done: None
        return
    # The text bar works in notebooks too, and needs no ipywidgets.
    from tqdm import tqdm

    with tqdm(desc=title, total=total, delay=0 if show else DELAY_SECONDS, leave=False) as bar:
        yield bar.update
