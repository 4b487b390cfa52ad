"""What `contextlib.contextmanager` makes of a generator."""

import contextlib
from typing import Any

from ..dispatch.handlers import models


class Managed:
    """The block of the `with` runs at the generator's `yield`."""

    def __init__(self, generator: Any) -> None:
        self._generator = generator

    def __enter__(self) -> Any:
        for value in self._generator:
            return value
        raise RuntimeError("generator didn't yield")

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> bool:
        try:
            next(self._generator) if error is None else self._generator.throw(error)
        except StopIteration:
            return True
        except RuntimeError as raised:
            if isinstance(error, StopIteration) and raised.__cause__ is error:
                return False
            raise
        raise RuntimeError("generator didn't stop")


@models(contextlib._GeneratorContextManager, always=True)
def _managed(function: Any, args: Any, kwargs: Any) -> Managed:
    return Managed(function(*args, **kwargs))
