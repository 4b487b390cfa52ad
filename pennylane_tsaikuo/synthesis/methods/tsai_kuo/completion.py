"""Where the exact search is out of reach: a good completion under the same cost, and a lower bound."""

import random
from collections.abc import Iterable

import numpy as np

from ....bits.columns import bits_of, scatter
from ....circuits.embedding import Embedding
from .cycles import cycle_cost, cycles_of
from .digraph import Table


def lower_bound(table: Table, states: Iterable[int]) -> int:
    """A gate raises one wire on one state and lowers it on one, so each forced rise, or fall, takes a gate."""
    sources = np.array(list(states))
    changes = (sources ^ np.array(table.images)[sources]) & np.array(table.masks)[sources]
    return sum(
        int(max(((changes & ~sources) >> bit & 1).sum(), ((changes & sources) >> bit & 1).sum()))
        for bit in range(len(table.masks).bit_length() - 1)
    )


def nearest_completion(embedding: Embedding, outputs: int, garbage: int, t: int) -> list[int]:
    """Each row takes the nearest garbage that is free, and each chain is then closed on itself."""
    specified = embedding.masks & outputs != 0
    sources = embedding.sources[specified]
    wanted = embedding.images[specified] | sources & garbage
    images, taken = np.full(1 << t, -1), np.zeros(1 << t, bool)
    places = list(bits_of(garbage))
    for change in sorted(range(1 << len(places)), key=int.bit_count):
        if not len(sources):
            break
        ends = wanted ^ scatter(change, places)
        # Rows that would stay where they are choose first.
        order = np.argsort(ends != sources, kind="stable")
        winners = order[np.unique(ends[order], return_index=True)[1]]
        winners = winners[~taken[ends[winners]]]
        images[sources[winners]], taken[ends[winners]] = ends[winners], True
        sources, wanted = np.delete(sources, winners), np.delete(wanted, winners)
    result = images.tolist()
    for start in np.flatnonzero(~taken).tolist():
        end = start
        while result[end] >= 0:
            end = result[end]
        result[end] = start
    return result


def anneal(table: Table, images: list[int], floor: int, steps: int, rng: random.Random) -> list[int]:
    """Swaps the images of two rows, again and again. A step is one state of a cycle that is priced."""
    size = len(images)
    movable = [state for state, mask in enumerate(table.masks) if mask != size - 1]
    blank_bits = {mask: list(bits_of((size - 1) ^ mask)) for mask in set(table.masks)}
    images, sources = list(images), np.argsort(images).tolist()
    cost = sum(map(cycle_cost, cycles_of(images, range(size))))
    best, least, used = list(images), cost, 0
    while movable and used < steps and least > floor:
        first = rng.choice(movable)
        end = images[first]
        for _ in range(rng.choice((1, 1, 2, 3))):
            end ^= 1 << rng.choice(blank_bits[table.masks[first]])
        second = sources[end]
        used += 2
        if second == first or not table.allows(second, images[first]):
            continue
        before = list(cycles_of(images, (first, second)))
        images[first], images[second] = images[second], images[first]
        change = sum(map(cycle_cost, cycles_of(images, (first, second)))) - sum(map(cycle_cost, before))
        used += sum(map(len, before))
        # A large table has no time to cool, so it only goes downhill.
        warmth = min(steps / size / 2000, 1.4) * (1 - used / steps)
        if change <= 0 or change <= warmth * rng.expovariate(1):
            cost += change
            sources[images[first]], sources[images[second]] = first, second
            if cost < least:
                best, least = list(images), cost
                used += size // 256
        else:
            images[first], images[second] = images[second], images[first]
    return best
