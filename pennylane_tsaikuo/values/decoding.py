"""From measured bits to the user's values: one sample, a batch of them, or counts."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import TsaiKuoError, brief
from .registers import from_bits, read_sample


def decoded(
    samples: Any, positions: Sequence[int], own: Callable[[], int], what: str, meaning: Callable[[int], Any]
) -> Any:
    """`meaning` of the bits at some positions. A sample has just those, or all the oracle's `own` wires."""

    def one(sample: Any) -> Any:
        bits = read_sample(sample)
        if len(bits) == len(positions):
            return meaning(from_bits(bits))
        if len(bits) != (count := own()):
            raise TsaiKuoError(
                f"The sample has {len(bits)} bits. Measure the {len(positions)} {what}, "
                f"or all its own {count}, without work wires."
            )
        return meaning(from_bits([bits[position] for position in positions]))

    def each(given: Any) -> Any:
        if isinstance(given, Mapping):
            counts: dict[Any, Any] = {}
            for key, count in given.items():
                value = one(key)
                counts[value] = counts.get(value, 0) + (
                    count.item() if isinstance(count, np.generic | np.ndarray) else count
                )
            return counts
        return list(map(each, given)) if _is_batch(given) else one(given)

    return each(samples)


def _is_batch(samples: Any) -> bool:
    if isinstance(samples, str):
        return False
    if isinstance(samples, list | tuple) and samples and isinstance(samples[0], str | Mapping):
        # A list of single characters is one sample.
        return not all(isinstance(sample, str) and len(sample) == 1 for sample in samples)
    try:
        return np.ndim(samples) > 1
    except ValueError as error:
        raise TsaiKuoError(f"The samples {brief(samples)} differ in length. Give rows of qml.sample.") from error
