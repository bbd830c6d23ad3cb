#!/usr/bin/env python3
"""Times netladder beside ns-2 and a bare prototype, and prints each figure beside its target.

Whole processes are timed, in turn, and the median of the repeats counts. Exits 1 where a target is missed.
"""

import argparse
import importlib
import pkgutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import sections
from figures import Figure, markdown
from timing import ROOT, Bench, Failure

Section = Callable[[Bench], Iterator[Figure]]


def all_sections() -> dict[str, Section]:
    modules = [importlib.import_module(f"sections.{module.name}") for module in pkgutil.iter_modules(sections.__path__)]
    return {name: section for module in modules for name, section in module.SECTIONS.items()}


def release_build() -> Path:
    subprocess.run(["cargo", "build", "--release", "--locked", "--target-dir", "target"], cwd=ROOT, check=True)
    return ROOT / "target/release/netladder"


def main() -> int:
    known = all_sections()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(known)} (default: all)")
    parser.add_argument("--program", type=Path, help="the netladder binary (default: make a release build)")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each command (default: 3)")
    parser.add_argument("--att-map", type=Path, help="Rocketfuel's 7018.cch, without which `att` is skipped")
    options = parser.parse_args()
    if unknown := [name for name in options.sections if name not in known]:
        parser.error(f"there is no section {unknown[0]}; choose from {', '.join(known)}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")

    bench = Bench((options.program or release_build()).resolve(), options.repeats, options.att_map)
    figures: list[Figure] = []
    for name in options.sections or known:
        try:
            figures += known[name](bench)
        except Failure as failure:
            figures.append(Figure(name, "could not be measured", "", "", met=False))
            print(f"{name}: {failure}", file=sys.stderr)
    print(markdown(["case", "figure", "measured", "target", ""], [figure.cells() for figure in figures]))
    print(markdown(["run", "wall (range)", "CPU", "packet-hops", "memory"], [timing.cells() for timing in bench.log]))
    return 0 if all(figure.met for figure in figures) else 1


if __name__ == "__main__":
    sys.exit(main())
