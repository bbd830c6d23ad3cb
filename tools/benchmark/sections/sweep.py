"""What a screened sweep finds and saves, against confirming every point."""

import json
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from figures import Figure, at_least, at_most, plain
from timing import ROOT, Bench, timed

SWEEPS = ["bench/sweep", "bench/sweep-droptail", "bench/sweep-parking-lot", "scenarios/sweep"]


def sweep(bench: Bench, file: Path, *options: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        print(f"sweep {file.name} {' '.join(options)}", file=sys.stderr)
        return json.loads(timed(bench.program, "sweep", file, "--out", folder, "--json", *options)[1])


def recall(case: str, bench: Bench) -> Iterator[Figure]:
    screened, whole = (sweep(bench, ROOT / f"{case}.toml", *options) for options in ([], ["--exhaustive"]))
    found, true = ({kept["point"] for kept in outcome["kept"]} for outcome in (screened, whole))
    yield at_least(case, f"found, of {len(true)} good points", len(found & true) / len(true), 0.97, "{:.1%}")
    yield at_most(case, "other points kept", len(found - true), 0, "{:.0f}")
    allowed = 2 * len(true) + 0.08 * whole["points"]
    yield at_most(case, f"confirmed, of {whole['points']} points", screened["confirmed"], allowed, "{:.0f}")
    yield plain(case, "speed over --exhaustive", whole["run"]["wall_s"] / screened["run"]["wall_s"], "{:.1f}×")


def million(bench: Bench) -> Iterator[Figure]:
    """bench/sweep.toml on a finer grid, with conditions that few points meet."""
    finer = ["vary.rate.steps=400", "vary.detour.steps=250", 'keep=["flow.far.goodput_bps > 62Mbps"]']
    run = sweep(bench, ROOT / "bench/sweep.toml", *(word for change in finer for word in ("--set", f"sweep.{change}")))[
        "run"
    ]
    yield plain("a million points", "time to screen", run["screen_s"], "{:.0f} s")
    yield plain("a million points", "memory", run["peak_memory_bytes"] / 1e6, "{:.0f} MB")


SECTIONS = {**{case.replace("/", "-"): partial(recall, case) for case in SWEEPS}, "sweep-million": million}
