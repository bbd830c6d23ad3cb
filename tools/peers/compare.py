#!/usr/bin/env python3
"""Holds one engine against what ns-2, ns-3 and Linux made of a set of reference scenarios (reference/sets.txt).

A figure's band runs from the lowest to the highest that any peer gave on any seed; its error is how far outside the
band the engine's mean over three seeds lies. Exits 0 where the engine meets its target.
"""

import argparse
import json
import statistics
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

REFERENCE = Path(__file__).resolve().parents[2] / "reference"
# An error may be this share of the band's edge, plus this amount.
TOLERANCES = {
    "goodput_bps": (0.05, 0), "fct_mean_s": (0.15, 0), "utilization": (0, 0.03),
    "queue_mean_packets": (0.15, 1), "drop_ratio": (0.30, 0.0005),
}  # fmt: skip
# For the approximate engines: the median and the worst goodput error, and the share of all figures within twice
# their tolerance.
TARGETS = {
    "estimate": (0.03, 0.25, 0.80),
    "window": (0.03, 0.10, 0.85),
    "fluid": (0.03, 0.15, 0.85),
    "meso": (0.05, 0.25, 0.70),
}

Figures = dict[tuple[str, str], list[float]]


@dataclass
class Check:
    case: str
    subject: str
    metric: str
    value: float | None
    low: float
    high: float

    def beyond(self, share: float, amount: float) -> float:
        """The distance to the band, in units of the given tolerance."""
        if self.value is None:
            return float("inf")
        edge = min(max(self.value, self.low), self.high)
        return abs(self.value - edge) / (share * edge + amount)

    @property
    def tolerances(self) -> float:
        return self.beyond(*TOLERANCES[self.metric])


def figures(summaries: list[dict[str, Any]]) -> Figures:
    found: Figures = defaultdict(list)
    for summary in summaries:
        for row in summary["flows"] + summary["links"]:
            for metric in TOLERANCES:
                if row.get(metric) is not None:
                    found[row.get("name") or f"{row['from']}>{row['to']}", metric].append(row[metric])
    return found


def simulate(program: str, engine: str, case: Path) -> Figures:
    summaries = []
    for seed in "123":
        done = subprocess.run(
            [program, "run", case, "--engine", engine, "--seed", seed, "--json"], capture_output=True, text=True
        )
        if done.returncode:
            print(f"{case.stem}: exit {done.returncode}: {done.stderr.strip()[:200]}")
            return {}
        summaries.append(json.loads(done.stdout))
    return figures(summaries)


def checks(case: Path, ours: Figures, theirs: Figures) -> list[Check]:
    # The goodput of short flows is only their random offered load: their completion time is the check.
    wanted = {
        key: band for key, band in theirs.items() if key[1] != "goodput_bps" or (key[0], "fct_mean_s") not in theirs
    }
    return [
        Check(case.stem, *key, statistics.mean(ours[key]) if key in ours else None, min(band), max(band))
        for key, band in wanted.items()
    ]


def cases(name: str, folder: Path) -> list[Path]:
    sets = dict(line.split(":") for line in (REFERENCE / "sets.txt").read_text().splitlines())
    return sorted({case for pattern in sets[name].split() for case in folder.glob(f"{pattern}.toml")})


def verdict(engine: str, results: list[Check]) -> tuple[bool, str]:
    def share_within(limit: float) -> float:
        return statistics.mean(c.tolerances <= limit for c in results)

    if engine == "packet":
        worst = max(c.tolerances for c in results)
        return share_within(1) >= 0.93 and worst <= 4, (
            f"{share_within(1):.0%} of {len(results)} figures within tolerance (target 93%), "
            f"worst {worst:.1f} tolerances (4)"
        )
    errors = [c.beyond(1, 0) for c in results if c.metric == "goodput_bps"]
    median, worst, share = TARGETS[engine]
    met = statistics.median(errors) <= median and max(errors) <= worst and share_within(2) >= share
    return met, (
        f"goodput error median {statistics.median(errors):.1%} (target {median:.0%}), "
        f"worst {max(errors):.1%} ({worst:.0%}); "
        f"{share_within(2):.0%} of {len(results)} figures within twice their tolerance ({share:.0%})"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the netladder binary")
    parser.add_argument("engine", choices=["packet", *TARGETS])
    parser.add_argument("set")
    parser.add_argument("--folder", type=Path, default=REFERENCE)
    options = parser.parse_args()
    results = []
    for case in cases(options.set, options.folder):
        theirs = figures(json.loads(case.with_suffix(".json").read_text()))
        results += checks(case, simulate(options.program, options.engine, case), theirs)
    for c in results:
        if c.tolerances > 1 and c.value is not None:
            band = f"peers {c.low:.4g} .. {c.high:.4g}  ({c.tolerances:.1f} tolerances)"
            print(f"{c.case:24} {c.subject:14} {c.metric:19} {c.value:10.4g}  {band}")
    met, words = verdict(options.engine, results)
    print(f"{options.engine} on {options.set}: {words}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
