"""Random programs on objects, sets, dicts and their views, aliases, generators and `try`."""

import random

HEADER = """
import dataclasses, itertools
from collections import Counter

class Tank:
    spare = 2
    def __init__(self, level): self.level, self.log = level, []
    def fill(self, amount):
        self.level += amount
        self.log.append(amount)
        return self
    def __len__(self): return len(self.log)
    def __lt__(self, other): return self.level < other.level

@dataclasses.dataclass
class Pair:
    first: int
    rest: list

def evens(values):
    for value in values:
        if value % 2 == 0:
            yield value

def f(a, b):
    c, tanks, row, other = 1, [Tank(0), Tank(b & 3)], [a & 7, 5], [b & 7]
    alias, tank, seen, counts = row, tanks[0], {1}, {0: 1}
    keys = counts.keys()
"""
FOOTER = """
    state = sum(row), len(other), sum(alias), tank.level, len(tanks[1]), len(seen), sum(counts.values()), len(keys)
    return (c, *state)
"""


def source_of(seed):
    rng = random.Random(seed)

    def small():
        return rng.choice(["(a & 3)", "(b >> 1 & 3)", "(a >> 3 & 1)", "(c & 3)", "2", "(a > b)"])

    def members():
        base = rng.choice(["row", "other", "alias", "tank.log", "counts", "keys", "counts.values()"])
        wrapped = ["evens({})", "map(abs, {})", "(v + 1 for v in {} if v)", "sorted({})", "filter(None, {})"]
        return rng.choice(["{}", "{}", *wrapped]).format(base)

    def number():
        return rng.choice(
            [
                small,
                small,
                lambda: f"sum({members()})",
                lambda: f"max({members()}, default=0)",
                lambda: f"next(iter({members()}), 9)",
                lambda: f"sum(i * v for i, v in enumerate({members()}))",
                lambda: f"sum(p - q for p, q in zip({members()}, row))",
                lambda: f"tanks[{small()} & 1].level",
                lambda: f"min(tanks).level + tank.spare",  # noqa: F541
                lambda: f"counts.get({small()}, 7)",
                lambda: f"len(seen & {{{small()}, 1}})",
                lambda: f"Counter([{small()}, {small()}])[1]",
                lambda: f"({test()} or {small()})",
            ]
        )()

    def test():
        return rng.choice(
            [
                lambda: f"({number()} {rng.choice(['<', '==', '>='])} {small()})",
                lambda: f"(a >> {rng.randrange(5)} & 1)",
                lambda: f"(b >> {rng.randrange(5)} & 1)",
                lambda: f"({small()} in {rng.choice(['seen', 'keys', members()])})",
                lambda: f"(keys == {rng.choice(['seen', '{0, 1}'])})",
                lambda: f"(Pair({small()}, row) == Pair(1, alias))",
                lambda: rng.choice(
                    ["(alias is row)", "(tank is tanks[1])", "bool(tank)", "(not other)", "(c is True)"]
                ),
            ]
        )()

    def statement():
        name = rng.choice(["row", "other", "alias"])
        return rng.choice(
            [
                lambda: f"c = {number()}",
                lambda: f"c += {number()}",
                lambda: f"{name}.append({small()})",
                lambda: f"{name} += [{small()}]",
                lambda: f"{name} = {rng.choice(['row', 'other', 'tank.log', f'[{small()}]', f'list({members()})'])}",
                lambda: f"alias = {name} = [{small()}, 3]",
                lambda: f"tank = {rng.choice([f'tanks[{small()} & 1]', f'Tank({small()})'])}",
                lambda: f"{rng.choice(['tank', f'tanks[{small()} & 1]'])}.fill({small()})",
                lambda: f"tank.spare = {small()}",
                lambda: f"seen.{rng.choice(['add', 'discard'])}({small()})",
                lambda: f"counts[int({small()})] = {small()}",
                lambda: f"counts.pop({small()}, None)",
            ]
        )()

    def risky():
        return rng.choice(
            [f"row[{small()}] = {small()}", f"c = counts[{small()}]", "c = other.pop()", f"c = 6 // {small()}"]
        )

    def block(depth):
        lines = []
        for _ in range(rng.randint(1, 3)):
            kind = rng.randrange(7 if depth else 3)
            if kind < 3:
                lines.append(statement())
            elif kind < 5:
                lines += [f"if {test()}:", *block(depth - 1), "else:", *block(depth - 1)]
            elif kind == 5:
                lines += ["try:", *block(0), "    " + risky(), "except (LookupError, ZeroDivisionError):", *block(0)]
            else:
                lines += [f"for w in list({members()})[:2]:", "    c += w", f"    if {test()}: break", *block(0)]
        return ["    " + line for line in lines]

    return HEADER + "\n".join(block(2) + block(1)) + FOOTER
