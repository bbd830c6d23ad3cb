#!/usr/bin/env python3
"""Writes cases that no model was built on: the reference cases with other numbers, and what ns-2 makes of them.

Hold an engine against them with `compare.py PROGRAM ENGINE SET --folder FOLDER`.
"""

import argparse
import json
import random
import re
from pathlib import Path
from typing import Any

from compare import REFERENCE, cases, figures
from run import run

# By key, the least and the greatest factor. A file's values of one key all change by the same factor.
FACTORS = {"rate": (0.6, 1.6), "delay": (0.6, 1.6), "buffer": (0.7, 1.5), "count": (0.7, 1.6)}
SEEDS = (1, 2, 3)


def varied(text: str, rng: random.Random) -> str:
    factors = {key: rng.uniform(*bounds) for key, bounds in FACTORS.items()}
    factors["arrivals"] = factors["rate"]

    def scaled(match: re.Match[str]) -> str:
        value = float(match["number"]) * factors[match["key"]]
        number = str(max(1, round(value))) if match["key"] in ("buffer", "count") else f"{value:.2f}"
        return match["before"] + number

    return re.sub(rf'(?P<before>\b(?P<key>{"|".join(factors)}) = "?)(?P<number>[\d.]+)', scaled, text)


def record(case: Path, original: Path) -> list[dict[str, Any]]:
    """The results of ns-2, for the links that the original case is judged on."""
    judged = {subject for subject, _ in figures(json.loads(original.with_suffix(".json").read_text()))}
    summaries = [run("ns2", case, seed) for seed in SEEDS]
    for summary in summaries:
        summary["links"] = [link for link in summary["links"] if f"{link['from']}>{link['to']}" in judged]
    return summaries


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for original in cases(options.set, REFERENCE):
        case = options.folder / original.name
        case.write_text(varied(original.read_text(), random.Random(f"{options.seed} {original.stem}")))
        case.with_suffix(".json").write_text(json.dumps(record(case, original)))


if __name__ == "__main__":
    main()
