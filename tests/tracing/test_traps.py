"""Python's corners. Each program is hidden in a rare predicate, where no sample of results would show a fault."""

import copy
import itertools
import pickle
import random
import re
import sys
import types
import warnings
from pathlib import Path

import pytest
from generated import source_of

from pennylane_tsaikuo import TsaiKuoError, tsaikuo_oracle

IMPORTS = """import bisect, copy, dataclasses, enum, functools, hashlib, heapq, io, itertools, math, operator, random
import numpy as np
from collections import Counter, OrderedDict, defaultdict, deque, namedtuple
"""
KEY = 0x7E57AB1E
RARE = f"\ndef rare(a, b, key):\n    return f(a, b) * (key == {KEY})\n"
PARTS = re.split(r"^#: (\w+)( refused)?\n", Path(__file__).with_name("traps.txt").read_text(), flags=re.MULTILINE)[1:]
TRAPS = {name: (bool(mark), text) for name, mark, text in zip(PARTS[::3], PARTS[1::3], PARTS[2::3])}


def names_in(text, path, monkeypatch, without_source=""):
    path.write_text(text)
    module = types.ModuleType(path.stem)
    monkeypatch.setitem(sys.modules, path.stem, module)
    exec(compile(text, str(path), "exec"), vars(module))
    exec(without_source, vars(module))
    return vars(module)


def traced(function, **options):
    """Without its function, so that it answers from its network."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* was traced as a constant")
        oracle = tsaikuo_oracle(function, method="trace", effort=0, returns="signed", **options)
    return pickle.loads(pickle.dumps(oracle))


@pytest.mark.filterwarnings("ignore:overflow encountered")
@pytest.mark.parametrize("name", TRAPS)
@pytest.mark.sweep(quick=10)
def test_right_or_refused(name, tmp_path, monkeypatch):
    is_refused, text = TRAPS[name]
    source, hidden = ("", text) if name.startswith("exec") else (text, "")
    ours, theirs = (names_in(IMPORTS + source + RARE, tmp_path / f"{copy}.py", monkeypatch, hidden) for copy in "xy")
    rng = random.Random(0)
    pairs = [*itertools.product(range(6), repeat=2), *((rng.getrandbits(20), rng.getrandbits(20)) for _ in range(40))]
    entry, rows = ("f", ours["ROWS"]) if "ROWS" in ours else ("rare", [(*pair, KEY) for pair in pairs])
    options = ours.get("OPTIONS", {"bits": {"a": 20, "b": 20, "key": 32}})
    if is_refused:
        with pytest.raises(TsaiKuoError, match=r"cannot be traced|raised"):
            traced(ours[entry], **options)
        return
    oracle = traced(ours[entry], **options)
    assert [oracle(*row) for row in rows] == [theirs[entry](*copy.deepcopy(row)) for row in rows]


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.sweep(quick=3)
def test_generated_programs(seed, tmp_path, monkeypatch):
    function = names_in(source_of(seed), tmp_path / "generated_program.py", monkeypatch)["f"]
    oracle = traced(function, bits=5)
    rows = random.Random(seed).sample(list(itertools.product(range(32), repeat=2)), 60)
    assert [oracle(*row) for row in rows] == [function(*row) for row in rows]
