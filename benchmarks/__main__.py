"""Runs this package and its peers side by side, checks the circuits, and prints Markdown tables."""

import argparse
from importlib.util import find_spec
from pathlib import Path


def main() -> None:
    if not find_spec("qiskit"):
        raise SystemExit('The benchmarks need Qiskit: pip install ".[peers]"')
    from . import cases, checks, ciphers, counts, speed, toffolis, tracing, wide

    sections = {
        "ciphers": ciphers.against_papers,
        "qualtran": lambda: toffolis.against_qualtran(args.seed),
        "modular": toffolis.modular_growth,
        "wide": lambda: wide.against_peers(args.seed),
        "wide-growth": wide.growth,
        "clauses": tracing.clauses_growth,
        "checks": lambda: checks.share(args.seed),
        "cnots": lambda: counts.cnots(chosen, args.tweedledum),
        "t-gates": lambda: counts.t_gates(chosen),
        "records": counts.records,
        "speed": lambda: speed.against_peers(args.tweedledum),
        "growth": speed.growth,
        "cores": speed.two_cores,
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"some of {', '.join(sections)}; all by default")
    parser.add_argument("--pla", type=Path, metavar="FOLDER", help="count gates on these PLA files instead")
    parser.add_argument("--tweedledum", metavar="PYTHON", help="a Python 3.10 that has tweedledum")
    parser.add_argument("--seed", type=int, default=0, help="for the generated functions")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(sections):
        parser.error(f"unknown sections: {', '.join(sorted(unknown))}")
    chosen = list(cases.from_folder(args.pla)) if args.pla else cases.generated(args.seed)
    if not chosen:
        parser.error(f"{args.pla} holds no PLA file that can be measured")
    for name in args.sections or (["cnots"] if args.pla else sections):
        sections[name]()


if __name__ == "__main__":
    main()
