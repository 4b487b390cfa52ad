"""Every demo runs, and finds what it sets out to find."""

import runpy
from importlib.util import find_spec
from pathlib import Path

import pytest

DEMOS = Path(__file__).parents[1] / "demos"
CHECKS = {
    "grover_search": lambda names, text: "11 * 13 = 143" in text and "13 * 11 = 143" in text,
    "paper_walkthrough": lambda names, text: text.count("; optimal (the paper's cost)") >= 3 and "p = 3" in text,
    "puzzle": lambda names, text: names["success"][names["best"]] == max(names["success"]) > 0.99,
    "trained_search": lambda names, text: names["success"](names["angles"]) > names["plain_success"]() + 0.03,
    "qaoa": lambda names, text: names["mean_worth"](names["angles"]) > 1.5 * names["values"].mean(),
    "knapsack": lambda names, text: (
        sum(shots for (chosen,), shots in names["found"].items() if names["small"](chosen)) > 90
        and names["curves"][64][0].qubits > 64
    ),
    "minimum_finding": lambda names, text: names["discomfort"](names["best"]) == names["least"] and "After" in text,
    "proof_of_work": lambda names, text: "digest:\n00" in text and names["costs"].measured_toffolis > 20_000,
    "key_search": lambda names, text: (
        "the key 0xa57" in text
        and any(costs.qubits <= 1665 and costs.measured_toffolis < 13727 for costs in names["curve"])
    ),
    "order_finding": lambda names, text: "order 6, and 21 = 7 * 3" in text and names["costs"].qubits <= 129,
}


@pytest.mark.parametrize("path", sorted(DEMOS.glob("[a-z]*.py")), ids=lambda path: path.stem)
@pytest.mark.slow
def test_demo(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(DEMOS)
    names = runpy.run_path(str(path))
    assert CHECKS[path.stem](names, capsys.readouterr().out)
    if "picture" in names:
        assert (tmp_path / f"{path.stem}.png").exists() == bool(find_spec("matplotlib"))
